package main

import (
	"context"

	"github.com/urfave/cli/v2"

	"github.com/carewire/carewire/actors/call"
	"github.com/carewire/carewire/transport/edge"
	"github.com/carewire/carewire/transport/metrics"
)

// metricsFeature is Prometheus metrics and Go's profiles.
var metricsFeature = feature{
	flags: func() []cli.Flag {
		return []cli.Flag{
			&cli.StringFlag{Name: "metrics-listen", Value: off, Usage: "`ADDR` on a private network for /metrics and /debug/pprof/ without a token, or off"},
		}
	},
	start: startMetrics,
}

func startMetrics(s *server) error {
	registry := metrics.New(metrics.Config{Node: s.node, Calls: &call.Service{Node: s.node}, Dir: s.dir})
	s.node.SetMeter(registry)
	s.router.Meter = registry
	s.sockets.Delivered = registry.Delivery
	s.hooks.SetMeter(registry.Webhook)
	registry.Storage(s.node, s.backups)
	registry.Mount(s.router)

	address := s.flags.String("metrics-listen")
	if address == off {
		return nil
	}
	listener, err := edge.Listen("metrics-listen", address)
	if err != nil {
		return err
	}
	stop := registry.Serve(listener, s.log)
	s.onClose(func(context.Context) error { return stop() })
	return nil
}
