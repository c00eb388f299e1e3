package main

import (
	"errors"
	"log/slog"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/transport/edge"
)

func serveCommand() *cli.Command {
	return &cli.Command{
		Name:  "serve",
		Usage: "run a node",
		Description: "Examples:\n" +
			"   carewire serve --data /var/lib/carewire\n" +
			"   carewire serve --data /var/lib/carewire --listen :443 --public-url https://care.example \\\n" +
			"       --tls-cert fullchain.pem --tls-key key.pem",
		Flags: serveFlags(),
		Action: func(c *cli.Context) error {
			if err := need(c, "data"); err != nil {
				return err
			}
			if isDemoFolder(c.String("data")) {
				return errors.New("this folder holds the demo's sample people, whose password is public; give serve a folder of its own with --data")
			}
			if _, err := os.Stat(filepath.Join(c.String("data"), "office.db")); err == nil {
				return errors.New("this folder holds a Care Office's data; give serve a folder of its own with --data")
			}
			return runServer(c, nil)
		},
	}
}

func serveFlags() []cli.Flag {
	flags := []cli.Flag{
		&cli.StringFlag{Name: "data", Usage: "the `DIR` that holds everything the node stores"},
		&cli.StringSliceFlag{Name: "listen", Value: cli.NewStringSlice(":8443"), Usage: "`ADDR` for HTTPS, or off"},
		&cli.StringFlag{Name: "http-listen", Value: off, Usage: "`ADDR` for plain HTTP from a TLS-terminating proxy, or off"},
		&cli.StringFlag{Name: "public-url", Usage: "the `URL` under which people reach Carewire"},
		&cli.StringFlag{Name: "tls-cert", Usage: "certificate chain `FILE`; without it the node makes its own authority, DIR/tls/ca.pem"},
		&cli.StringFlag{Name: "tls-key", Usage: "private key `FILE`"},
		&cli.StringSliceFlag{Name: "trusted-proxy", Usage: "network, as `CIDR`, whose X-Forwarded headers are believed"},
		logLevelFlag(),
		logFormatFlag(),
	}
	flags = append(flags, nodeFlags()...)
	for _, f := range features {
		if f.flags != nil {
			flags = append(flags, f.flags()...)
		}
	}
	return append(flags, limitFlags()...)
}

func edgeConfig(c *cli.Context, log *slog.Logger) (cfg edge.Config, err error) {
	cfg = edge.Config{
		Dir:      c.String("data"),
		HTTPS:    slices.DeleteFunc(slices.Clone(c.StringSlice("listen")), func(address string) bool { return address == off }),
		CertFile: c.String("tls-cert"),
		KeyFile:  c.String("tls-key"),
		Log:      log,
	}
	if address := c.String("http-listen"); address != off {
		cfg.HTTP = address
	}
	if text := strings.TrimRight(c.String("public-url"), "/"); text != "" {
		if cfg.PublicURL, _ = url.Parse(text); !model.IsWebURL(text) || text != cfg.PublicURL.Scheme+"://"+cfg.PublicURL.Host {
			return cfg, errors.New("--public-url must be a scheme and a host with no path, such as https://care.example")
		}
	}
	cfg.TrustedProxies, err = networks(c, "trusted-proxy")
	return cfg, err
}
