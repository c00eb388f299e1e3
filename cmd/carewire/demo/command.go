package demo

import (
	"fmt"
	"net"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/carewire/carewire/cmd/carewire/internal/cmdline"
	"github.com/carewire/carewire/cmd/carewire/internal/folder"
	"github.com/carewire/carewire/cmd/carewire/internal/remote"
	"github.com/carewire/carewire/cmd/carewire/node"
	officecmd "github.com/carewire/carewire/cmd/carewire/office"
)

// Command returns `carewire demo`.
func Command(release string) *cli.Command {
	flags, readConfig := node.Flags(defaults(), "warn", "text")
	return &cli.Command{
		Name:        "demo",
		Usage:       "run a node with fictional sample people, on this machine only",
		Description: "Example:\n   carewire demo",
		Flags: append(flags, &cli.StringFlag{
			Name: "office-listen", Value: officecmd.DefaultAddress, Usage: "`ADDR` for Care Office, the sample agency's own system, or off",
		}),
		Action: func(c *cli.Context) error {
			if err := keepToLoopback(c); err != nil {
				return err
			}
			if err := folder.ClaimForDemo(c.String("data")); err != nil {
				return err
			}
			cfg, err := readConfig(c)
			if err != nil {
				return err
			}
			cfg.Cluster.Release = release
			return node.Run(c.Context, cfg, func(running *node.Node) error {
				d := &demo{node: running, cfg: cfg, officeListen: c.String("office-listen")}
				return d.open(c.Context, c.App.Writer)
			})
		},
	}
}

// defaults are serve's, on loopback and with plain HTTP.
func defaults() node.Config {
	const loopback = "127.0.0.1"
	cfg := node.DefaultConfig("carewire-demo")
	cfg.Demo = true
	cfg.Edge.HTTP = loopback + ":8080"
	cfg.Edge.HTTPS = []string{loopback + ":8443"}
	cfg.Calls.SIPListen = loopback + cfg.Calls.SIPListen
	cfg.TURN.Listen = loopback + cfg.TURN.Listen
	return cfg
}

// keepToLoopback refuses a listener that another machine could reach, because
// the sample people's password is public.
func keepToLoopback(c *cli.Context) error {
	for _, flag := range c.Command.Flags {
		name := flag.Names()[0]
		if !strings.HasSuffix(name, "listen") {
			continue
		}
		addresses := []string{c.String(name)}
		if _, many := flag.(*cli.StringSliceFlag); many {
			addresses = c.StringSlice(name)
		}
		for _, address := range addresses {
			host, port, _ := net.SplitHostPort(address)
			if address != cmdline.Off && address != "" && !remote.IsLoopback(host) {
				return fmt.Errorf("the demo listens on loopback only; give --%s 127.0.0.1:%s, or use `carewire serve`", name, port)
			}
		}
	}
	return nil
}
