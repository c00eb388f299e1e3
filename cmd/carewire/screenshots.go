package main

import (
	"context"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/carewire/carewire/actors/call/screenshot"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/transport/rest"
)

func screenshotFlags() []cli.Flag {
	return []cli.Flag{
		&cli.IntFlag{Name: "max-screenshots", Category: limitsCategory, Value: 200, Usage: "screenshots that a person has stored"},
		&cli.IntFlag{Name: "max-screenshots-total-bytes", Category: limitsCategory, Value: 200 << 20, Usage: "all of a person's screenshots"},
	}
}

// screenshotKind declares the actor that keeps screenshots.
func screenshotKind(s *server) (*cluster.Kind, error) {
	quota := screenshot.Quota{Count: s.flags.Int("max-screenshots"), Bytes: s.flags.Int("max-screenshots-total-bytes")}
	return screenshot.Kind(quota), positive(s.flags, "max-screenshots", "max-screenshots-total-bytes")
}

// startScreenshots adds the Data API.
func startScreenshots(s *server, reached func(ctx context.Context, from, to uint64, since time.Time) (bool, error)) {
	rest.MountScreenshots(s.router, &screenshot.Service{Node: s.node, Limits: s.limits, Reached: reached})
}
