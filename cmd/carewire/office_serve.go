package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/netip"
	"strings"
	"sync"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/carewire/carewire/actors/auth/password"
	"github.com/carewire/carewire/internal/routine"
	"github.com/carewire/carewire/office"
	"github.com/carewire/carewire/office/courier"
	"github.com/carewire/carewire/office/desk"
	"github.com/carewire/carewire/office/webhooks"
	"github.com/carewire/carewire/transport/edge"
)

const (
	officeAddress     = "127.0.0.1:8090"
	minOrgTokenLength = 16
)

func officeServeCommand() *cli.Command {
	const reaching = "Reaching Carewire:"
	return &cli.Command{
		Name:  "serve",
		Usage: "serve the desk and the webhooks, and keep Carewire informed",
		Description: "The client's id and secret are those that `carewire org add` printed. Give that command\n" +
			"the same --org-token, and this office's address with " + webhooks.Base + " as --url.\n\nExample:\n" +
			"   CAREWIRE_CLIENT_SECRET=… CAREWIRE_ORG_TOKEN=… carewire office serve --data DIR \\\n" +
			"       --name 'Sunrise Home Care' --server https://care.example --client-id ID",
		Flags: []cli.Flag{
			officeDataFlag(),
			&cli.StringFlag{Name: "name", Usage: "the agency's `NAME`, for the desk and its letters"},
			&cli.StringFlag{Name: "time-zone", Usage: "the agency's `ZONE`, which is remembered; at first " + office.DefaultTimeZone},
			&cli.StringFlag{Name: "language", Usage: "the `LANGUAGE` of notifications and letters, en or de, which is remembered; at first en"},
			&cli.StringFlag{Name: "org-token", Usage: "the bearer `TOKEN` that Carewire sends to the webhooks"},
			&cli.StringFlag{Name: "app-url", Usage: "the `URL` that letters send people to; by default --server with /app/"},
			&cli.StringFlag{Name: "http-listen", Value: officeAddress, Usage: "`ADDR` for plain HTTP from this machine or a TLS-terminating proxy, or off"},
			&cli.StringSliceFlag{Name: "listen", Value: cli.NewStringSlice(off), Usage: "`ADDR` for HTTPS, or off"},
			&cli.StringFlag{Name: "tls-cert", Usage: "certificate chain `FILE`; without it the office makes its own authority, DIR/tls/ca.pem"},
			&cli.StringFlag{Name: "tls-key", Usage: "private key `FILE`"},
			&cli.StringSliceFlag{Name: "trusted-proxy", Usage: "network, as `CIDR`, whose X-Forwarded headers are believed"},
			logLevelFlag(),
			logFormatFlag(),
			&cli.StringFlag{Name: "server", Category: reaching, Usage: "Carewire's `URL`"},
			&cli.StringFlag{Name: "client-id", Category: reaching, Usage: "the organisation's client `ID`"},
			&cli.StringFlag{Name: "client-secret", Category: reaching, Usage: "that client's `SECRET`"},
			&cli.StringFlag{Name: "ca", Category: reaching, Usage: "`FILE` with the authority that signed Carewire's certificate"},
		},
		Action: serveOffice,
	}
}

func serveOffice(c *cli.Context) error {
	cfg, err := readOfficeConfig(c)
	if err != nil {
		return err
	}
	running, err := startOffice(c.Context, cfg)
	if err != nil {
		return err
	}
	cfg.edge.Log.Info("serving", "desk", running.url(), "webhooks", running.url()+webhooks.Base)
	<-c.Done()
	ctx, cancel := context.WithTimeout(context.Background(), shutdownGrace)
	defer cancel()
	return running.close(ctx)
}

type officeConfig struct {
	edge         edge.Config
	name, appURL string
	orgToken     string
	zone         *time.Location // nil keeps the stored one
	language     string         // as does an empty one
	carewire     *courier.Client
}

func readOfficeConfig(c *cli.Context) (cfg officeConfig, err error) {
	if _, err := officeFolder(c); err != nil {
		return cfg, err
	}
	server := strings.TrimRight(c.String("server"), "/")
	if err := cmp.Or(need(c, "name", "server", "client-id", "client-secret", "org-token"), checkServer(server)); err != nil {
		return cfg, err
	}
	cfg = officeConfig{name: c.String("name"), appURL: cmp.Or(c.String("app-url"), server+"/app/"), orgToken: c.String("org-token")}
	cfg.language = strings.ToLower(c.String("language"))
	if len(cfg.orgToken) < minOrgTokenLength {
		return cfg, fmt.Errorf("--org-token opens all care data, so it must have at least %d characters; make one with `openssl rand -hex 24`", minOrgTokenLength)
	}
	if c.IsSet("time-zone") {
		if cfg.zone, err = office.LoadZone(c.String("time-zone")); err != nil {
			return cfg, err
		}
	}
	roots, err := trustedRoots(c)
	if err != nil {
		return cfg, err
	}
	cfg.carewire = courier.NewClient(server, c.String("client-id"), c.String("client-secret"), roots)
	log, err := newLogger(c)
	if err == nil {
		cfg.edge, err = edgeConfig(c, log)
	}
	if err == nil && cfg.edge.HTTP == "" && len(cfg.edge.HTTPS) == 0 {
		err = errors.New("both listeners are off; give --http-listen or --listen an address")
	}
	return cfg, err
}

// runningOffice is Care Office with its listeners and what it does in the background.
type runningOffice struct {
	*office.Office
	edge    *edge.Edge
	courier *courier.Courier
	stop    context.CancelFunc
	work    sync.WaitGroup
}

func startOffice(ctx context.Context, cfg officeConfig) (*runningOffice, error) {
	o, err := holdOffice(ctx, cfg.edge.Dir)
	if err != nil {
		return nil, err
	}
	log := cfg.edge.Log
	r := &runningOffice{Office: o, courier: &courier.Courier{Office: o, Carewire: cfg.carewire, Log: log}}
	if cfg.zone != nil {
		err = o.SetZone(cfg.zone)
	}
	if err == nil && cfg.language != "" {
		err = o.SetLanguage(cfg.language)
	}
	if err == nil {
		r.edge, err = edge.Open(cfg.edge, r.routes(cfg))
	}
	if err != nil {
		return nil, errors.Join(err, o.Close())
	}
	ctx, r.stop = context.WithCancel(ctx)
	r.work.Go(func() { r.courier.Run(ctx) })
	r.work.Go(func() {
		for again := true; again; again = routine.Sleep(ctx, 24*time.Hour) {
			if err := o.Prune(); err != nil {
				log.Error("old tasks and messages could not be removed", "error", err)
			}
		}
	})
	return r, nil
}

// holdOffice waits for a command that has the folder, but not for another server.
func holdOffice(ctx context.Context, dir string) (*office.Office, error) {
	for giveUp := time.Now().Add(officePatience); ; {
		o, err := office.Open(dir, time.Now)
		if !errors.Is(err, office.ErrBusy) {
			return o, err
		}
		if officeIsServing(ctx, dir) || time.Now().After(giveUp) || !routine.Sleep(ctx, 100*time.Millisecond) {
			return nil, fmt.Errorf("%w; stop that one, or use another --data", err)
		}
	}
}

func (r *runningOffice) routes(cfg officeConfig) http.Handler {
	mux := http.NewServeMux()
	mux.Handle(webhooks.Base+"/", webhooks.New(r.Office, cfg.orgToken, cfg.edge.Log))
	mux.Handle("/", desk.New(desk.Config{
		Office:          r.Office,
		Name:            cfg.name,
		AppURL:          cfg.appURL,
		Trouble:         r.courier.Trouble,
		PasswordMatches: password.Matches,
		Caller: func(request *http.Request) (netip.Addr, bool) {
			return edge.ClientAddress(request), edge.BaseURL(request).Scheme == "https"
		},
		Log: cfg.edge.Log,
	}))
	return http.HandlerFunc(func(w http.ResponseWriter, request *http.Request) {
		if edge.Local(request) {
			r.ServeOrder(w, request)
		} else {
			mux.ServeHTTP(w, request)
		}
	})
}

func (r *runningOffice) url() string { return r.edge.URL().String() }

func (r *runningOffice) close(ctx context.Context) error {
	err := r.edge.Close(ctx)
	r.stop()
	r.work.Wait()
	r.courier.Carewire.Close()
	return errors.Join(err, r.Close())
}
