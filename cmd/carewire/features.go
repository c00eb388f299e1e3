package main

import (
	"context"

	"github.com/urfave/cli/v2"

	"github.com/carewire/carewire/cluster"
)

// A feature is one part of the product, with all that it adds to the binary.
// Each field may be nil.
type feature struct {
	// commands are merged by name, so a feature can add to another's group.
	commands func() []*cli.Command
	// flags are those it adds to serve and demo.
	flags func() []cli.Flag
	// kinds returns its actors. It runs before the node starts.
	kinds func(*server) ([]*cluster.Kind, error)
	// start adds its routes and listeners. The cluster may have no leader yet.
	start func(*server) error
	// seed adds its sample data to the demo, each time that starts.
	seed func(context.Context, *demo) error
}

// features are started in this order, and stopped in the reverse. Each may use
// what an earlier one has put in the server, or in the demo.
var features = []feature{
	accountsFeature,
	authFeature,
	notificationsFeature,
	careFeature,
	callsFeature(),
	webPushFeature(),
	researchFeature(),
	privacyFeature,
	officeFeature,
	pagesFeature(),
	actorsFeature,
	clusterFeature,
	backupFeature,
	metricsFeature,
	doctorFeature,
}
