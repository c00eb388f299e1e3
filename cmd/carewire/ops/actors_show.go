package ops

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/carewire/carewire/cmd/carewire/internal/output"
	"github.com/carewire/carewire/cmd/carewire/internal/remote"
	"github.com/carewire/carewire/transport/api"
)

func showActorCommand() *cli.Command {
	return &cli.Command{
		Name:      "show",
		Usage:     "describe one actor, whether it is active, at rest or stuck",
		ArgsUsage: "KIND/ID",
		Description: "Personal data is hidden unless --reveal is given. Secrets are always hidden.\n\nExamples:\n" +
			"   carewire actors show user/1 --data DIR\n   carewire actors show user/1 --reveal --rows 10 --data DIR",
		Flags: remote.Flags(
			&cli.BoolFlag{Name: "reveal", Usage: "show care data, and record that in the audit trail"},
			&cli.IntFlag{Name: "rows", Value: 3, Usage: "list the last `N` stored rows of each table"},
		),
		Action: remote.Action(showActor),
	}
}

func showActor(c *cli.Context, node *remote.Node) error {
	address, err := parseActor(c.Args().First())
	if err != nil {
		return err
	}
	var a api.ActorDetails
	query := url.Values{"rows": {c.String("rows")}, "reveal": {strconv.FormatBool(c.Bool("reveal"))}}
	if _, err := node.Get(remote.AdminPath("actors", address.Kind, address.ID), query, &a); err != nil {
		return err
	}
	pairs := []any{"ACTOR", address, "NODE", a.Node, "ACTIVE", a.Active, "CURRENT", currentOf(a.Current, a.CurrentMs)}
	if a.CurrentRequest != "" {
		pairs = append(pairs, "REQUEST", a.CurrentRequest)
	}
	pairs = append(pairs,
		"MAILBOX", mailboxOf(a), "PROCESSED", a.Processed, "BUSY", age(a.BusyMs), "AWAITING", a.Awaiting,
		"RESTARTS", a.Restarts, "VERSION", a.Version, "OUTBOX", a.Outbox, "SOCKETS", socketsOf(a), "TIMERS", a.TimerCount)
	const timersShown = 10
	for _, timer := range a.Timers[:min(len(a.Timers), timersShown)] {
		pairs = append(pairs, " ", strings.TrimSpace(output.Cell(timer.Due)+"  "+timer.Name+"  "+timer.Message))
	}
	for _, name := range slices.Sorted(maps.Keys(a.Facts)) {
		pairs = append(pairs, name, a.Facts[name])
	}
	if crash := a.LastCrash; crash.Stack != "" {
		pairs = append(pairs, "LAST CRASH", fmt.Sprintf("%s in %s: %s", output.Cell(crash.At), crash.Message, crash.Reason))
		for line := range strings.Lines(crash.Stack) {
			pairs = append(pairs, " ", strings.ReplaceAll(strings.TrimSuffix(line, "\n"), "\t", "    "))
		}
	}
	if err := output.Record(c, a, pairs...); err != nil || c.Bool("json") || len(a.State) == 0 {
		return err
	}
	return printState(c, a.State)
}

// withParts writes a total, and then what it consists of.
func withParts(total int, parts []string) string {
	if len(parts) == 0 {
		return strconv.Itoa(total)
	}
	return fmt.Sprintf("%d (%s)", total, strings.Join(parts, ", "))
}

func mailboxOf(a api.ActorDetails) string {
	var parts []string
	for _, message := range slices.Sorted(maps.Keys(a.Waiting)) {
		parts = append(parts, fmt.Sprintf("%d %s", a.Waiting[message], message))
	}
	return withParts(a.Mailbox, parts)
}

func socketsOf(a api.ActorDetails) string {
	parts := api.Each(a.SocketsByNode, func(s api.ActorSockets) string { return fmt.Sprintf("%d for %s on %s", s.Count, s.Type, s.Node) })
	for _, node := range a.Unreachable {
		parts = append(parts, node+" did not answer")
	}
	return withParts(a.Sockets, parts)
}

func printState(c *cli.Context, tables []api.StoredTable) error {
	out := output.NewTable(c.App.Writer)
	fmt.Fprintln(out, "\nSTORED\tTYPE\tBYTES\tVALUE")
	for _, table := range tables {
		earlierBytes := table.Bytes
		for _, row := range table.Rows {
			earlierBytes -= row.Bytes
		}
		if earlier := table.Count - len(table.Rows); earlier > 0 {
			output.Row(out, table.Keys, table.Type, earlierBytes, fmt.Sprintf("(%d not listed)", earlier))
		}
		for _, row := range table.Rows {
			var value bytes.Buffer
			if json.Compact(&value, row.Value) != nil {
				value.WriteString("(hidden)")
			}
			output.Row(out, row.Key, table.Type, row.Bytes, value.String())
		}
	}
	return out.Flush()
}
