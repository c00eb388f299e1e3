package main

import (
	"context"
	"errors"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/carewire/carewire/actors/mission"
	"github.com/carewire/carewire/actors/mission/records"
	"github.com/carewire/carewire/actors/mission/task"
	"github.com/carewire/carewire/actors/org/broker"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/transport/admin"
	"github.com/carewire/carewire/transport/orgapi"
	"github.com/carewire/carewire/transport/rest"
)

// careFeature is visits, tasks, rights and the Broker.
var careFeature = feature{
	flags: func() []cli.Flag {
		return []cli.Flag{
			&cli.DurationFlag{Name: "reminder-lead", Value: time.Hour, Usage: "how long before a visit its client is reminded; 0 for never"},
		}
	},
	kinds: func(s *server) ([]*cluster.Kind, error) {
		lead := s.flags.Duration("reminder-lead")
		if lead < 0 || lead > 7*24*time.Hour {
			return nil, errors.New("--reminder-lead must be between 0 and 168h")
		}
		hooks := &orgapi.Client{Limits: s.limits}
		s.hooks = hooks
		s.onClose(func(context.Context) error { hooks.Close(); return nil })
		return []*cluster.Kind{records.Kind(hooks), mission.Kind(hooks, lead), task.Kind(hooks)}, nil
	},
	start: func(s *server) error {
		s.care = &records.Service{Node: s.node, Users: s.users, Hooks: s.hooks, Limits: s.limits}
		s.broker = &broker.Service{Users: s.users, Care: s.care}
		admin.MountWebhookCheck(s.router, s.orgs, s.hooks)
		rest.MountRights(s.router, s.users)
		rest.MountCare(s.router, s.care)
		rest.MountInvitations(s.router, s.care)
		rest.MountCalendar(s.router, s.care)
		rest.MountBroker(s.router, s.broker)
		return nil
	},
}
