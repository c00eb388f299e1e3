package main

import (
	"cmp"
	"errors"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/carewire/carewire/actors/user/webpush"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/transport/media"
	"github.com/carewire/carewire/transport/pushservice"
	"github.com/carewire/carewire/transport/rest"
)

// webPushFeature reaches apps that are closed.
func webPushFeature() feature {
	var sender *pushservice.Client
	return feature{
		flags: func() []cli.Flag {
			const category = "Web Push:"
			return []cli.Flag{
				&cli.StringSliceFlag{Name: "push-allow", Category: category, Usage: "network, as `CIDR`, to which pushes may go although it is not public, also by plain HTTP"},
				&cli.StringFlag{Name: "push-contact", Category: category, Usage: "mailto: or https: `URL` at which push services reach the operator, if not the public URL"},
			}
		},
		kinds: func(s *server) (_ []*cluster.Kind, err error) {
			sender, err = pushSender(s)
			return webpush.Kinds(sender), err
		},
		start: func(s *server) error {
			rest.MountWebPush(s.router, &webpush.Service{Node: s.node, Sender: sender})
			return nil
		},
	}
}

func pushSender(s *server) (_ *pushservice.Client, err error) {
	contact := cmp.Or(s.flags.String("push-contact"), "https://"+s.edge.URL().Host)
	if !strings.HasPrefix(contact, "https://") && !strings.HasPrefix(contact, "mailto:") {
		return nil, errors.New("--push-contact must be an address such as mailto:it@care.example or https://care.example")
	}
	var guard media.Guard
	if guard.Allowed, err = networks(s.flags, "push-allow"); err != nil {
		return nil, err
	}
	if guard.Host, err = media.HostAddresses(); err != nil {
		return nil, err
	}
	return pushservice.New(contact, guard), nil
}
