package main

import (
	"errors"

	"github.com/urfave/cli/v2"

	"github.com/carewire/carewire/actors/audit"
	"github.com/carewire/carewire/cluster"
)

func init() { features = append(features, privacyFeature) }

// privacyFeature is the audit trail, export and erasure.
var privacyFeature = feature{
	flags: func() []cli.Flag {
		return []cli.Flag{&cli.DurationFlag{
			Name: "audit-retention", Category: limitsCategory, Value: audit.DefaultRetention, Usage: "how long audit records are kept",
		}}
	},
	kinds: func(s *server) ([]*cluster.Kind, error) {
		retention := s.flags.Duration("audit-retention")
		if retention <= 0 {
			return nil, errors.New("--audit-retention must be a time such as 8760h")
		}
		return []*cluster.Kind{audit.Kind(retention)}, nil
	},
}
