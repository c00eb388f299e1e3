package ops

import (
	"cmp"
	"net/http"

	"github.com/google/uuid"
	"github.com/urfave/cli/v2"

	"github.com/carewire/carewire/cmd/carewire/internal/output"
	"github.com/carewire/carewire/cmd/carewire/internal/remote"
	"github.com/carewire/carewire/transport/api"
)

// Notify returns `carewire notify`.
func Notify() *cli.Command {
	return &cli.Command{
		Name:      "notify",
		Usage:     "send a notification in an organisation's name",
		ArgsUsage: "ORG USERID SUBJECT",
		Description: "USERID is the organisation's own id for the person; `carewire user list` shows it.\n\nExample:\n" +
			"   carewire notify sunrise c-1001 'Your visit moved to 10:30' --data carewire-demo",
		Flags: remote.Flags(
			&cli.StringFlag{Name: "id", Usage: "the notification's `ID`, if not a random one; the same id is delivered once"},
			&cli.StringFlag{Name: "description", Usage: "more `TEXT`"},
			&cli.StringFlag{Name: "priority", Usage: "`PRIORITY`: low, medium or high"},
		),
		Action: remote.Action(notify),
	}
}

func notify(c *cli.Context, node *remote.Node) error {
	notification := api.Notification{
		ID:          cmp.Or(c.String("id"), uuid.NewString()),
		UserID:      c.Args().Get(1),
		Subject:     c.Args().Get(2),
		Description: c.String("description"),
		Priority:    api.Priority(c.String("priority")),
	}
	path := remote.AdminPath("organizations", c.Args().First(), "users", notification.UserID, "notification")
	if err := node.Call(http.MethodPost, path, notification, nil); err != nil {
		return err
	}
	return output.Record(c, notification, "STORED", notification.ID)
}
