package main

import (
	"github.com/urfave/cli/v2"

	"github.com/carewire/carewire/cluster"
)

func nodeFlags() []cli.Flag {
	return []cli.Flag{
		&cli.StringFlag{Name: "node", Usage: "the node's `NAME` in its cluster"},
	}
}

func nodeConfig(s *server, kinds []*cluster.Kind) (cluster.Config, error) {
	return cluster.Config{Dir: s.dir, Name: s.flags.String("node"), Kinds: kinds, Log: s.log}, nil
}
