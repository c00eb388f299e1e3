// Carewire is a realtime platform for home care. This package is its commands,
// their flags, and the wiring of a node. It holds no rules.
package main

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"slices"
	"syscall"

	"github.com/urfave/cli/v2"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second signal ends the process at once

	app := newApp()
	if len(os.Args) > 1 && os.Args[1] == completeWord {
		complete(ctx, app, os.Args[2:])
		return
	}
	if err := app.RunContext(ctx, flagsFirst(app, os.Args)); err != nil {
		fmt.Fprintln(os.Stderr, "carewire:", printableLines(err.Error()))
		os.Exit(1)
	}
}

func newApp() *cli.App {
	commands := []*cli.Command{serveCommand(), demoCommand()}
	for _, f := range features {
		if f.commands != nil {
			commands = mergeCommands(commands, f.commands())
		}
	}
	commands = append(commands, completionCommand())
	prepare(commands)
	return &cli.App{
		Name:  "carewire",
		Usage: "a realtime platform for home care",
		Description: "Start with `carewire demo`. Every flag is also an environment variable,\n" +
			"CAREWIRE_<FLAG>, and may stand before or after the arguments.",
		Commands:       commands,
		Action:         chooseCommand,
		OnUsageError:   onUsageError,
		HideVersion:    true,
		ExitErrHandler: func(*cli.Context, error) {}, // main reports it
	}
}

// mergeCommands joins command trees, so that several features can add to one group.
func mergeCommands(into, more []*cli.Command) []*cli.Command {
	for _, command := range more {
		if i := slices.IndexFunc(into, func(c *cli.Command) bool { return c.Name == command.Name }); i >= 0 {
			into[i].Subcommands = mergeCommands(into[i].Subcommands, command.Subcommands)
		} else {
			into = append(into, command)
		}
	}
	return into
}
