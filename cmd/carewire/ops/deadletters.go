package ops

import (
	"net/url"

	"github.com/urfave/cli/v2"

	"github.com/carewire/carewire/cmd/carewire/internal/output"
	"github.com/carewire/carewire/cmd/carewire/internal/remote"
	"github.com/carewire/carewire/transport/api"
)

// DeadLetters returns `carewire deadletters`.
func DeadLetters() *cli.Command {
	return &cli.Command{
		Name:  "deadletters",
		Usage: "list the letters, timers and messages that were never handled",
		Description: "Each node remembers its last 1,000 until it stops, without their content.\n\nExample:\n" +
			"   carewire deadletters --limit 20 --data DIR",
		Flags:  remote.Flags(&cli.IntFlag{Name: "limit", Value: 100, Usage: "list the newest `N`"}),
		Action: remote.Action(listDeadLetters),
	}
}

func listDeadLetters(c *cli.Context, node *remote.Node) error {
	var letters []api.DeadLetter
	header, err := readList(c, node, remote.AdminPath("deadletters"), url.Values{"limit": {c.String("limit")}}, &letters)
	if err != nil {
		return err
	}
	defer noteLimit(c, len(letters), header)
	return output.List(c, letters, "TIME\tNODE\tTYPE\tFROM\tTO\tMESSAGE\tREASON", func(l api.DeadLetter) []any {
		return []any{l.At, l.Node, l.Type, l.From, l.To, l.Message, l.Reason}
	})
}
