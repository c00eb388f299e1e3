package main

import (
	"context"
	"errors"
	"log/slog"
	"net/http"
	"slices"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/carewire/carewire/actors/auth"
	"github.com/carewire/carewire/actors/auth/app"
	"github.com/carewire/carewire/actors/mission/records"
	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/actors/org"
	"github.com/carewire/carewire/actors/org/broker"
	"github.com/carewire/carewire/actors/user"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/internal/fault"
	"github.com/carewire/carewire/persistence"
	"github.com/carewire/carewire/persistence/backup"
	"github.com/carewire/carewire/transport/edge"
	"github.com/carewire/carewire/transport/endpoint"
	"github.com/carewire/carewire/transport/orgapi"
	"github.com/carewire/carewire/transport/push"
	"github.com/carewire/carewire/transport/rest"
)

const shutdownGrace = 15 * time.Second

// server is a running node, and what its features share.
type server struct {
	flags  *cli.Context
	dir    string
	log    *slog.Logger
	limits model.Limits
	edge   *edge.Edge
	demo   *demo // nil in serve

	// These are set as the node and its features start.
	node    *cluster.Node
	router  *endpoint.Router
	auth    *auth.Service
	clients *app.Service
	orgs    *org.Service
	users   *user.Service
	hooks   *orgapi.Client
	care    *records.Service
	broker  *broker.Service
	sockets *push.Server
	backups *backup.Schedule // nil without --backup-dir

	closers []func(context.Context) error
}

// onClose adds a step to the shutdown. The last one added runs first.
func (s *server) onClose(step func(context.Context) error) { s.closers = append(s.closers, step) }

// runServer runs a node until it is told to stop, or fails.
func runServer(c *cli.Context, sample *demo) (err error) {
	s := &server{flags: c, dir: c.String("data"), demo: sample}
	if s.log, err = newLogger(c); err != nil {
		return err
	}
	if s.limits, err = readLimits(c); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, s.close()) }()

	go keepHeadroom(c.Context)
	if err := s.start(c.Context); err != nil {
		return err
	}
	s.onClose(s.node.Drain)
	s.log.Info("serving", "node", s.node.Name(), "url", s.edge.URL().String())
	if sample != nil {
		if err := sample.open(c.Context, s); err != nil {
			return err
		}
	}
	select {
	case <-c.Done():
		s.log.Info("stopping")
		return nil
	case err := <-s.node.Failed():
		return err
	}
}

func (s *server) start(ctx context.Context) error {
	listeners, err := edgeConfig(s.flags, s.log)
	if err != nil {
		return err
	}
	folder, err := persistence.OpenFolder(s.dir)
	if err != nil {
		return err
	}
	s.onClose(func(context.Context) error { return folder.Close() })

	// Listening comes first: a busy port is refused before anything is stored,
	// and /healthz answers while a large store opens.
	if s.edge, err = edge.Open(listeners, s.whileStarting()); err != nil {
		return err
	}
	defer s.onClose(s.edge.Close) // added last, so that requests stop first
	if err := s.startNode(ctx); err != nil {
		return err
	}
	if err := s.startFeatures(); err != nil {
		return err
	}
	s.edge.Serve(s.router)
	return nil
}

func (s *server) whileStarting() http.Handler {
	starting := fault.New(fault.Unavailable, "the node is starting; try again shortly")
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path == "/healthz" {
			_ = rest.Healthy(w, nil)
		} else {
			endpoint.WriteFault(w, starting)
		}
	})
}

func (s *server) startNode(ctx context.Context) error {
	var kinds []*cluster.Kind
	for _, f := range features {
		if f.kinds == nil {
			continue
		}
		more, err := f.kinds(s)
		if err != nil {
			return err
		}
		kinds = append(kinds, more...)
	}
	cfg, err := nodeConfig(s, kinds)
	if err != nil {
		return err
	}
	if s.node, err = cluster.Start(ctx, cfg); err != nil {
		return err
	}
	s.onClose(s.node.Close)
	return nil
}

func (s *server) startFeatures() error {
	s.auth = &auth.Service{Node: s.node}
	s.clients = &app.Service{Node: s.node}
	s.orgs = &org.Service{Node: s.node, Clients: s.clients}
	s.users = &user.Service{Node: s.node, Limits: s.limits}
	s.backups = backupSchedule(s)
	s.router = endpoint.NewRouter(s.auth, s.limits, s.log)
	rest.MountHealth(s.router, s.node.Ready)
	for _, f := range features {
		if f.start == nil {
			continue
		}
		if err := f.start(s); err != nil {
			return err
		}
	}
	return nil
}

func (s *server) close() (err error) {
	ctx, cancel := context.WithTimeout(context.Background(), shutdownGrace)
	defer cancel()
	for _, step := range slices.Backward(s.closers) {
		err = errors.Join(err, step(ctx))
	}
	return err
}
