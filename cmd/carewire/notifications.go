package main

import (
	"cmp"
	"errors"
	"net/http"
	"time"

	"github.com/google/uuid"
	"github.com/urfave/cli/v2"

	"github.com/carewire/carewire/transport/api"
	"github.com/carewire/carewire/transport/push"
	"github.com/carewire/carewire/transport/rest"
)

// notificationsFeature takes notifications from organisations to people.
var notificationsFeature = feature{
	commands: func() []*cli.Command { return []*cli.Command{notifyCommand(), listenCommand()} },
	flags: func() []cli.Flag {
		return []cli.Flag{
			&cli.DurationFlag{Name: "ping-interval", Value: 25 * time.Second, Usage: "how long a socket may be silent before it is pinged"},
			&cli.IntFlag{Name: "max-socket-rate", Category: limitsCategory, Value: 2000, Usage: "notification sockets opened a second on one node"},
		}
	},
	start: func(s *server) error {
		cfg := push.Config{
			Node:          s.node,
			Users:         s.users,
			Auth:          s.auth,
			PingInterval:  s.flags.Duration("ping-interval"),
			AdmissionRate: s.flags.Int("max-socket-rate"),
		}
		if cfg.PingInterval <= 0 || cfg.AdmissionRate < 1 {
			return errors.New("--ping-interval and --max-socket-rate must be more than zero")
		}
		rest.MountNotifications(s.router, s.users)
		s.sockets = push.Mount(s.router, cfg)
		s.onClose(s.sockets.Close)
		return nil
	},
}

func notifyCommand() *cli.Command {
	return &cli.Command{
		Name:      "notify",
		Usage:     "send a notification in an organisation's name",
		ArgsUsage: "ORG USERID SUBJECT",
		Description: "USERID is the organisation's own id for the person; `carewire user list` shows it.\n\nExample:\n" +
			"   carewire notify sunrise c-1001 'Your visit moved to 10:30' --data carewire-demo",
		Flags: remoteFlags(
			&cli.StringFlag{Name: "id", Usage: "the notification's `ID`, if not a random one; the same id is delivered once"},
			&cli.StringFlag{Name: "description", Usage: "more `TEXT`"},
			&cli.StringFlag{Name: "priority", Usage: "`PRIORITY`: low, medium or high"},
		),
		Action: withRemote(notify),
	}
}

func notify(c *cli.Context, node *remote) error {
	notification := api.Notification{
		ID:          cmp.Or(c.String("id"), uuid.NewString()),
		UserID:      c.Args().Get(1),
		Subject:     c.Args().Get(2),
		Description: c.String("description"),
		Priority:    api.Priority(c.String("priority")),
	}
	path := adminPath("organizations", c.Args().First(), "users", notification.UserID, "notification")
	if err := node.call(http.MethodPost, path, notification, nil); err != nil {
		return err
	}
	return printRecord(c, notification, "STORED", notification.ID)
}
