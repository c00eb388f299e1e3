package ops

import (
	"context"
	"errors"
	"fmt"
	"net/url"
	"os"
	"strconv"
	"time"

	"github.com/urfave/cli/v2"
	"golang.org/x/term"

	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/cmd/carewire/internal/cmdline"
	"github.com/carewire/carewire/cmd/carewire/internal/output"
	"github.com/carewire/carewire/cmd/carewire/internal/remote"
	"github.com/carewire/carewire/internal/routine"
	"github.com/carewire/carewire/transport/admin"
	"github.com/carewire/carewire/transport/api"
)

const tracePoll = 200 * time.Millisecond

func liveFlags(counted string) []cli.Flag {
	return []cli.Flag{
		&cli.IntFlag{Name: "count", Usage: "stop after `N` " + counted, DefaultText: "never"},
		&cli.DurationFlag{Name: "for", Usage: "stop after this `TIME`, such as 30s", DefaultText: "never"},
	}
}

func topCommand() *cli.Command {
	return &cli.Command{
		Name:  "top",
		Usage: "watch the busiest actors",
		Description: "LOAD is the share of the interval that an actor spent on messages, so a stuck one has 100%.\n" +
			"With --json, each screen is one line.\n\nExamples:\n" +
			"   carewire actors top --data DIR\n   carewire actors top --sort mailbox --count 1 --json --data DIR",
		Flags: actorFilters(append(liveFlags("screens"),
			&cli.StringFlag{Name: "sort", Value: "busy", Usage: "`ORDER`: busy, processed, mailbox, current or restarts"},
			&cli.IntFlag{Name: "limit", Value: 20, Usage: "show `N` actors"},
			&cli.DurationFlag{Name: "interval", Value: time.Second, Usage: "the `TIME` that one screen measures"},
		)...),
		Action: live(watchTop),
	}
}

func traceCommand() *cli.Command {
	return &cli.Command{
		Name:      "trace",
		Usage:     "watch the messages of one actor or of a whole kind: their types and timings",
		ArgsUsage: "KIND[/ID]",
		Description: "A message is shown when it has been handled, and its content never is. With --json, each is one line.\n\nExamples:\n" +
			"   carewire actors trace user/1 --data DIR\n   carewire actors trace call --for 30s --json --data DIR",
		Flags:  remote.Flags(liveFlags("messages")...),
		Action: live(watchTrace),
	}
}

// live makes the action of a command that ends, without an error, at Ctrl-C or after --for.
func live(watch func(*cli.Context, *remote.Node) error) cli.ActionFunc {
	return remote.Action(func(c *cli.Context, node *remote.Node) error {
		if c.Int("count") < 0 || c.Duration("for") < 0 {
			return cmdline.UsageError(c, errors.New("--count and --for must not be negative"))
		}
		if limit := c.Duration("for"); limit > 0 {
			var cancel context.CancelFunc
			node.Context, cancel = context.WithTimeout(node.Context, limit)
			defer cancel()
		}
		if err := watch(c, node); node.Context.Err() == nil {
			return err
		}
		return nil
	})
}

func reached(c *cli.Context, shown int) bool { return c.Int("count") > 0 && shown >= c.Int("count") }

// topScreen is one line of `actors top --json`.
type topScreen struct {
	At     time.Time   `json:"at"`
	Active int         `json:"active"`
	Actors []api.Actor `json:"actors"`
}

func watchTop(c *cli.Context, node *remote.Node) error {
	interval := c.Duration("interval")
	if interval < 100*time.Millisecond || interval > time.Minute {
		return cmdline.UsageError(c, errors.New("--interval must be from 100ms to 1m"))
	}
	if limit := c.Duration("for"); limit > 0 {
		interval = max(min(interval, limit/2), 100*time.Millisecond) // or it would end before its first screen
	}
	query := url.Values{"windowMs": {fmt.Sprint(interval.Milliseconds())}}
	for _, name := range []string{"kind", "node", "sort", "limit"} {
		query.Set(name, c.String(name))
	}
	for shown := 0; !reached(c, shown); shown++ {
		var screen topScreen
		header, err := node.Get(remote.AdminPath("actors"), query, &screen.Actors)
		if err != nil {
			return err
		}
		screen.At = time.Now().Truncate(time.Millisecond)
		screen.Active, _ = strconv.Atoi(header.Get(admin.TotalHeader))
		if err := printTop(c, screen); err != nil {
			return err
		}
		warnOfUnreachable(c, header)
	}
	return nil
}

func printTop(c *cli.Context, screen topScreen) error {
	if c.Bool("json") {
		return output.JSONLine(c, screen)
	}
	if term.IsTerminal(int(os.Stdout.Fd())) && c.Int("count") != 1 {
		const clearScreen = "\x1b[H\x1b[J"
		fmt.Fprint(c.App.Writer, clearScreen)
	}
	fmt.Fprintf(c.App.Writer, "%s  %d active\n", output.Cell(screen.At), screen.Active)
	return output.List(c, screen.Actors, "ACTOR\tNODE\tLOAD\tMSG/S\tMAILBOX\tPROCESSED\tRESTARTS\tCURRENT", func(a api.Actor) []any {
		load, rate := fmt.Sprintf("%.1f%%", 100*a.Load), fmt.Sprintf("%.1f", a.Rate)
		return []any{addressOf(a), a.Node, load, rate, a.Mailbox, a.Processed, a.Restarts, currentOf(a.Current, a.CurrentMs)}
	})
}

// traceLine has fixed columns, because the lines are printed as they come.
const traceLine = "%-12s  %-16s  %-8s  %-22s  %8s  %8s  %8s  %-11s  %s"

func watchTrace(c *cli.Context, node *remote.Node) error {
	address, _ := cluster.ParseAddress(c.Args().First())
	query := url.Values{"kind": {address.Kind}, "id": {address.ID}}
	for shown := 0; ; {
		var trace api.ActorTrace
		if _, err := readList(c, node, remote.AdminPath("trace"), query, &trace); err != nil {
			return err
		}
		if !query.Has("after") {
			fmt.Fprintln(c.App.ErrWriter, "Tracing. Press Ctrl-C to stop.")
			if !c.Bool("json") {
				fmt.Fprintf(c.App.Writer, traceLine+"\n", "TIME", "ACTOR", "NODE", "MESSAGE", "WAITED", "TOOK", "COMMIT", "OUTCOME", "REQUEST")
			}
		}
		query.Set("after", trace.Next)
		if trace.Missed > 0 {
			fmt.Fprintf(c.App.ErrWriter, "%d messages came too fast to be shown.\n", trace.Missed)
		}
		for _, turn := range trace.Turns {
			shown++
			if err := printTurn(c, turn); err != nil || reached(c, shown) {
				return err
			}
		}
		if !routine.Sleep(node.Context, tracePoll) {
			return nil
		}
	}
}

func printTurn(c *cli.Context, turn api.TracedTurn) error {
	if c.Bool("json") {
		return output.JSONLine(c, turn)
	}
	line := fmt.Sprintf(traceLine, turn.At.Local().Format("15:04:05.000"), turn.Actor, turn.Node, turn.Message,
		age(turn.WaitedMs), age(turn.TookMs), age(turn.CommitMs), turn.Outcome, output.Cell(turn.RequestID))
	_, err := fmt.Fprintln(c.App.Writer, output.Printable(line))
	return err
}
