package main

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/carewire/carewire/actors/broker"
	"github.com/carewire/carewire/actors/care"
	"github.com/carewire/carewire/actors/mission"
	"github.com/carewire/carewire/actors/task"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/transport/admin"
	"github.com/carewire/carewire/transport/orgapi"
	"github.com/carewire/carewire/transport/rest"
)

func init() { features = slices.Insert(features, 1, careFeature) }

// careServices is what careFeature gives the features after it.
var careServices struct {
	hooks  *orgapi.Client
	care   *care.Service
	broker *broker.Service
}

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
		careServices.hooks = hooks
		s.onClose(func(context.Context) error { hooks.Close(); return nil })
		return []*cluster.Kind{care.Kind(hooks), mission.Kind(hooks, lead), task.Kind(hooks)}, nil
	},
	start: func(s *server) error {
		services := &careServices
		services.care = &care.Service{Node: s.node, Users: s.users, Hooks: services.hooks, Limits: s.limits}
		services.broker = &broker.Service{Users: s.users, Care: services.care}
		admin.MountWebhookCheck(s.router, s.orgs, services.hooks)
		rest.MountRights(s.router, s.users)
		rest.MountCare(s.router, services.care)
		rest.MountInvitations(s.router, services.care)
		rest.MountCalendar(s.router, services.care)
		rest.MountBroker(s.router, services.broker)
		return nil
	},
}
