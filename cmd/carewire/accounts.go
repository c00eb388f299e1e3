package main

import (
	"github.com/urfave/cli/v2"

	"github.com/carewire/carewire/actors/auth/app"
	"github.com/carewire/carewire/actors/org"
	"github.com/carewire/carewire/actors/user"
	"github.com/carewire/carewire/actors/user/sequence"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/transport/admin"
	"github.com/carewire/carewire/transport/rest"
)

// accountsFeature is organisations, clients and people.
var accountsFeature = feature{
	commands: func() []*cli.Command { return []*cli.Command{orgCommand(), clientCommand(), userCommand()} },
	kinds: func(s *server) ([]*cluster.Kind, error) {
		return []*cluster.Kind{sequence.Kind(), org.Kind(), app.Kind(), user.Kind(s.limits)}, nil
	},
	start: func(s *server) error {
		admin.MountOrganizations(s.router, s.orgs)
		admin.MountClients(s.router, s.clients)
		admin.MountAccounts(s.router, s.users)
		rest.MountRegistration(s.router, s.users)
		return nil
	},
}
