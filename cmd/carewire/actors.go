package main

import (
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/transport/admin"
	"github.com/carewire/carewire/transport/api"
)

// actorsFeature lets an operator see what the actors are doing.
var actorsFeature = feature{
	commands: func() []*cli.Command { return []*cli.Command{actorsCommand()} },
	start: func(s *server) error {
		admin.MountActors(s.router, s.node)
		return nil
	},
}

func actorsCommand() *cli.Command {
	return &cli.Command{
		Name:  "actors",
		Usage: "inspect actors",
		Subcommands: []*cli.Command{{
			Name:        "list",
			Usage:       "list the active actors",
			Description: "Example:\n   carewire actors list --kind user --data DIR",
			Flags: remoteFlags(
				&cli.StringFlag{Name: "kind", Usage: "only actors of this `KIND`"},
				&cli.StringFlag{Name: "node", Usage: "only actors on the node with this `NAME`"},
			),
			Action: withRemote(listActors),
		}, {
			Name:        "show",
			Usage:       "describe one actor, active or not",
			ArgsUsage:   "KIND/ID",
			Description: "Example:\n   carewire actors show user/1 --data DIR",
			Flags:       remoteFlags(),
			Action:      withRemote(showActor),
		}},
	}
}

func listActors(c *cli.Context, node *remote) error {
	query := url.Values{"kind": {c.String("kind")}, "node": {c.String("node")}}
	var all []api.Actor
	if err := node.call(http.MethodGet, adminPath("actors")+"?"+query.Encode(), nil, &all); err != nil {
		return err
	}
	return printList(c, all, "ACTOR\tNODE\tMAILBOX\tPROCESSED\tRESTARTS\tCURRENT", func(a api.Actor) []any {
		return []any{cluster.Address{Kind: a.Kind, ID: a.ID}, a.Node, a.Mailbox, a.Processed, a.Restarts, a.Current}
	})
}

func showActor(c *cli.Context, node *remote) error {
	address, ok := cluster.ParseAddress(c.Args().First())
	if !ok {
		return fmt.Errorf("%q is not KIND/ID; write it like user/1", c.Args().First())
	}
	var a api.ActorDetails
	if err := node.call(http.MethodGet, adminPath("actors", address.Kind, address.ID), nil, &a); err != nil {
		return err
	}
	pairs := []any{
		"ACTOR", address, "NODE", a.Node, "ACTIVE", a.Active, "MAILBOX", a.Mailbox, "CURRENT", a.Current,
		"PROCESSED", a.Processed, "RESTARTS", a.Restarts, "VERSION", a.Version, "OUTBOX", a.Outbox,
	}
	for _, timer := range a.Timers {
		pairs = append(pairs, "TIMER", cell(timer.Due)+" "+timer.Name)
	}
	for _, name := range slices.Sorted(maps.Keys(a.Facts)) {
		pairs = append(pairs, name, a.Facts[name])
	}
	if crash := a.LastCrash; crash.Stack != "" {
		pairs = append(pairs, "LAST CRASH", fmt.Sprintf("%s in %s: %s", cell(crash.At), crash.Message, crash.Reason))
		for line := range strings.Lines(crash.Stack) {
			pairs = append(pairs, " ", strings.ReplaceAll(strings.TrimSuffix(line, "\n"), "\t", "    "))
		}
	}
	return printRecord(c, a, pairs...)
}
