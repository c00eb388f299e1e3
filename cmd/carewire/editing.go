package main

import (
	"github.com/carewire/carewire/actors/client"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/transport/admin"
)

func init() { features = append(features, editingFeature) }

// editingFeature finds and changes people and clients. Its kind of client takes
// the place of accountsFeature's, which comes earlier.
var editingFeature = feature{
	kinds: func(*server) ([]*cluster.Kind, error) { return []*cluster.Kind{client.ChangeableKind()}, nil },
	start: func(s *server) error {
		admin.MountEditing(s.router, s.users, s.clients)
		return nil
	},
}
