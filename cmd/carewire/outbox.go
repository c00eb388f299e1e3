package main

import (
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strconv"

	"github.com/urfave/cli/v2"

	"github.com/carewire/carewire/transport/admin"
	"github.com/carewire/carewire/transport/api"
)

func deadLettersCommand() *cli.Command {
	return &cli.Command{
		Name:  "deadletters",
		Usage: "list the letters, timers and messages that were never handled",
		Description: "Each node remembers its last 1,000 until it stops, without their content.\n\nExample:\n" +
			"   carewire deadletters --limit 20 --data DIR",
		Flags:  remoteFlags(&cli.IntFlag{Name: "limit", Value: 100, Usage: "list the newest `N`"}),
		Action: withRemote(listDeadLetters),
	}
}

func outboxCommand() *cli.Command {
	return &cli.Command{
		Name:  "outbox",
		Usage: "see and mend what actors have yet to deliver",
		Subcommands: []*cli.Command{{
			Name:        "list",
			Usage:       "list the letters that wait, in all outboxes or in one",
			ArgsUsage:   "[KIND/ID]",
			Description: "Example:\n   carewire outbox list --stuck --data DIR",
			Flags: remoteFlags(
				&cli.BoolFlag{Name: "stuck", Usage: "only the letters that hold up a lane"},
				&cli.IntFlag{Name: "limit", Value: 100, Usage: "list at most `N`"},
			),
			Action: withRemote(listOutbox),
		}, {
			Name:        "retry",
			Usage:       "send an actor's letters now, without waiting for the next try",
			ArgsUsage:   "[KIND/ID]",
			Description: "Examples:\n   carewire outbox retry user/1 --data DIR\n   carewire outbox retry --all --data DIR",
			Flags:       remoteFlags(&cli.BoolFlag{Name: "all", Usage: "every actor that has a stuck letter"}),
			Action:      withRemote(retryOutbox),
		}, {
			Name:      "drop",
			Usage:     "give up one letter for good, so that those behind it can go",
			ArgsUsage: "KIND/ID LETTER",
			Description: "What the letter was to do is then never done. `carewire outbox list` shows LETTER.\n\nExample:\n" +
				"   carewire outbox drop user/1 4711-2 --data DIR",
			Flags:  remoteFlags(),
			Action: withRemote(dropLetter),
		}},
	}
}

func noteLimit(c *cli.Context, listed int, header http.Header) {
	if total, _ := strconv.Atoi(header.Get(admin.TotalHeader)); total > listed {
		fmt.Fprintf(c.App.ErrWriter, "%d of %d. Raise --limit for more.\n", listed, total)
	}
}

func listDeadLetters(c *cli.Context, node *remote) error {
	var letters []api.DeadLetter
	header, err := readList(c, node, adminPath("deadletters"), url.Values{"limit": {c.String("limit")}}, &letters)
	if err != nil {
		return err
	}
	defer noteLimit(c, len(letters), header)
	return printList(c, letters, "TIME\tNODE\tTYPE\tFROM\tTO\tMESSAGE\tREASON", func(l api.DeadLetter) []any {
		return []any{l.At, l.Node, l.Type, l.From, l.To, l.Message, l.Reason}
	})
}

func listOutbox(c *cli.Context, node *remote) error {
	var letters []api.OutboxLetter
	query := url.Values{"actor": {c.Args().First()}, "stuck": {strconv.FormatBool(c.Bool("stuck"))}, "limit": {c.String("limit")}}
	header, err := node.get(adminPath("outbox"), query, &letters)
	if err != nil {
		return err
	}
	defer noteLimit(c, len(letters), header)
	return printList(c, letters, "ACTOR\tLETTER\tMESSAGE\tTO\tPOSTED\tATTEMPTS\tBEHIND\tNEXT TRY\tLAST ERROR", func(l api.OutboxLetter) []any {
		return []any{l.Actor, l.ID, l.Message, l.To, l.PostedAt, l.Attempts, l.Behind, l.NextTryAt, l.LastError}
	})
}

func retryOutbox(c *cli.Context, node *remote) error {
	if c.Bool("all") == c.Args().Present() {
		return usageError(c, errors.New("give either KIND/ID or --all"))
	}
	owners := c.Args().Slice()
	if c.Bool("all") {
		var stuck []api.OutboxLetter
		if _, err := node.get(adminPath("outbox"), url.Values{"stuck": {"true"}, "limit": {strconv.Itoa(admin.MaxLetters)}}, &stuck); err != nil {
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
		if err := node.call(http.MethodPost, adminPath("outbox", address.Kind, address.ID, "retry"), nil, &reply); err != nil {
			failures = errors.Join(failures, fmt.Errorf("%s: %w", owner, err))
			continue
		}
		retried = append(retried, reply)
	}
	if failures != nil && len(retried) == 0 {
		return failures
	}
	return errors.Join(failures, printList(c, retried, "ACTOR\tRETRIED", func(r api.OutboxRetry) []any { return []any{r.Actor, r.Letters} }))
}

func dropLetter(c *cli.Context, node *remote) error {
	address, err := parseActor(c.Args().First())
	if err != nil {
		return err
	}
	letter := c.Args().Get(1)
	if err := node.call(http.MethodDelete, adminPath("outbox", address.Kind, address.ID, "letters", letter), nil, nil); err != nil {
		return err
	}
	return printRecord(c, map[string]string{"actor": address.String(), "dropped": letter}, "DROPPED", letter)
}
