package ops

import (
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strconv"

	"github.com/urfave/cli/v2"

	"github.com/carewire/carewire/cmd/carewire/internal/cmdline"
	"github.com/carewire/carewire/cmd/carewire/internal/output"
	"github.com/carewire/carewire/cmd/carewire/internal/remote"
	"github.com/carewire/carewire/transport/admin"
	"github.com/carewire/carewire/transport/api"
)

// Outbox returns `carewire outbox`.
func Outbox() *cli.Command {
	return &cli.Command{
		Name:  "outbox",
		Usage: "see and mend what actors have yet to deliver",
		Subcommands: []*cli.Command{{
			Name:        "list",
			Usage:       "list the letters that wait, in all outboxes or in one",
			ArgsUsage:   "[KIND/ID]",
			Description: "Example:\n   carewire outbox list --stuck --data DIR",
			Flags: remote.Flags(
				&cli.BoolFlag{Name: "stuck", Usage: "only the letters that hold up a lane"},
				&cli.IntFlag{Name: "limit", Value: 100, Usage: "list at most `N`"},
			),
			Action: remote.Action(listOutbox),
		}, {
			Name:        "retry",
			Usage:       "send an actor's letters now, without waiting for the next try",
			ArgsUsage:   "[KIND/ID]",
			Description: "Examples:\n   carewire outbox retry user/1 --data DIR\n   carewire outbox retry --all --data DIR",
			Flags:       remote.Flags(&cli.BoolFlag{Name: "all", Usage: "every actor that has a stuck letter"}),
			Action:      remote.Action(retryOutbox),
		}, {
			Name:      "drop",
			Usage:     "give up one letter for good, so that those behind it can go",
			ArgsUsage: "KIND/ID LETTER",
			Description: "What the letter was to do is then never done. `carewire outbox list` shows LETTER.\n\nExample:\n" +
				"   carewire outbox drop user/1 4711-2 --data DIR",
			Flags:  remote.Flags(),
			Action: remote.Action(dropLetter),
		}},
	}
}

func noteLimit(c *cli.Context, listed int, header http.Header) {
	if total, _ := strconv.Atoi(header.Get(admin.TotalHeader)); total > listed {
		fmt.Fprintf(c.App.ErrWriter, "%d of %d. Raise --limit for more.\n", listed, total)
	}
}

func listOutbox(c *cli.Context, node *remote.Node) error {
	var letters []api.OutboxLetter
	query := url.Values{"actor": {c.Args().First()}, "stuck": {strconv.FormatBool(c.Bool("stuck"))}, "limit": {c.String("limit")}}
	header, err := node.Get(remote.AdminPath("outbox"), query, &letters)
	if err != nil {
		return err
	}
	defer noteLimit(c, len(letters), header)
	return output.List(c, letters, "ACTOR\tLETTER\tMESSAGE\tTO\tPOSTED\tATTEMPTS\tBEHIND\tNEXT TRY\tLAST ERROR", func(l api.OutboxLetter) []any {
		return []any{l.Actor, l.ID, l.Message, l.To, l.PostedAt, l.Attempts, l.Behind, l.NextTryAt, l.LastError}
	})
}

func retryOutbox(c *cli.Context, node *remote.Node) error {
	if c.Bool("all") == c.Args().Present() {
		return cmdline.UsageError(c, errors.New("give either KIND/ID or --all"))
	}
	owners := c.Args().Slice()
	if c.Bool("all") {
		var stuck []api.OutboxLetter
		if _, err := node.Get(remote.AdminPath("outbox"), url.Values{"stuck": {"true"}, "limit": {strconv.Itoa(admin.MaxLetters)}}, &stuck); err != nil {
			return err
		}
		owners = slices.Compact(api.Each(stuck, func(l api.OutboxLetter) string { return l.Actor }))
	}
	var retried []api.OutboxRetry
	var failures error // one actor that is stuck itself must not hold up the others
	for _, owner := range owners {
		address, err := parseActor(owner)
		if err != nil {
			return err
		}
		var reply api.OutboxRetry
		if err := node.Call(http.MethodPost, remote.AdminPath("outbox", address.Kind, address.ID, "retry"), nil, &reply); err != nil {
			failures = errors.Join(failures, fmt.Errorf("%s: %w", owner, err))
			continue
		}
		retried = append(retried, reply)
	}
	if failures != nil && len(retried) == 0 {
		return failures
	}
	return errors.Join(failures, output.List(c, retried, "ACTOR\tRETRIED", func(r api.OutboxRetry) []any { return []any{r.Actor, r.Letters} }))
}

func dropLetter(c *cli.Context, node *remote.Node) error {
	address, err := parseActor(c.Args().First())
	if err != nil {
		return err
	}
	letter := c.Args().Get(1)
	if err := node.Call(http.MethodDelete, remote.AdminPath("outbox", address.Kind, address.ID, "letters", letter), nil, nil); err != nil {
		return err
	}
	return output.Record(c, map[string]string{"actor": address.String(), "dropped": letter}, "DROPPED", letter)
}
