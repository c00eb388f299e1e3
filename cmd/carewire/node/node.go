// Package node builds and runs a Carewire node from a [Config]. It is wiring, and
// holds no rules of care:
//
//	config.go, validate.go   what can be set, its defaults, and what is refused
//	node.go                  the order in which a node starts and stops
//	kinds.go                 its actors, and the outside systems that they call
//	routes.go                its services, and the routes that lead to them
//	calls.go, media.go       SIP and presence; the bridge and the TURN server
//	signin.go                its mail server, and who needs a passkey
//	backups.go, doctor.go    its backups, and what `carewire doctor` checks
//	installation.go          its certificates, its Care Office, and its first administrator
//	flags*.go                `carewire serve`; no other file knows of a command line
package node

import (
	"context"
	"errors"
	"net"
	"net/http"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/carewire/carewire/actors/auth"
	"github.com/carewire/carewire/actors/auth/app"
	"github.com/carewire/carewire/actors/call/device"
	"github.com/carewire/carewire/actors/org"
	"github.com/carewire/carewire/actors/org/broker"
	"github.com/carewire/carewire/actors/privacy/usage"
	"github.com/carewire/carewire/actors/user/account"
	"github.com/carewire/carewire/actors/user/inbox"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/cluster/inspect"
	"github.com/carewire/carewire/cmd/carewire/hosted"
	"github.com/carewire/carewire/internal/fault"
	"github.com/carewire/carewire/internal/routine"
	"github.com/carewire/carewire/persistence"
	"github.com/carewire/carewire/persistence/backup"
	"github.com/carewire/carewire/transport/acme"
	"github.com/carewire/carewire/transport/edge"
	"github.com/carewire/carewire/transport/endpoint"
	"github.com/carewire/carewire/transport/media"
	"github.com/carewire/carewire/transport/media/bridge"
	"github.com/carewire/carewire/transport/orgapi"
	"github.com/carewire/carewire/transport/push"
	"github.com/carewire/carewire/transport/pushservice"
	"github.com/carewire/carewire/transport/rest"
	"github.com/carewire/carewire/transport/smtp"
	"github.com/carewire/carewire/transport/web"
)

const shutdownGrace = 15 * time.Second

// Node is a running node.
type Node struct {
	Cluster *cluster.Node
	Edge    *edge.Edge
	SIP     net.Addr // of SIP over TLS; nil if that is off
	Home    web.Home

	Orgs     *org.Service
	Clients  *app.Service
	Accounts *account.Service

	cfg Config

	// The actors share these with the routes.
	hooks    *orgapi.Client
	devices  *device.Directory
	network  *media.Network
	bridge   *bridge.Bridge
	pusher   *pushservice.Client
	smtp     *smtp.Client // nil without a mail server
	research usage.Settings
	office   *hosted.Office
	acme     *acme.Certificates // nil unless an authority is to be asked

	// The routes share these with each other.
	router  *endpoint.Router
	inboxes *inbox.Service
	auth    *auth.Service
	broker  *broker.Service
	sockets *push.Server
	backups *backup.Schedule // nil without a folder for them

	leaving atomic.Bool
	closers []func(context.Context) error
}

// Run makes a node the work of this process, until ctx ends or the node fails.
// It calls started, unless that is nil, once the node serves.
func Run(ctx context.Context, cfg Config, started func(*Node) error) (err error) {
	go keepHeadroom(ctx)
	n, err := Start(ctx, cfg)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, n.Close()) }()
	if started != nil {
		if err := started(n); err != nil {
			return err
		}
	}
	select {
	case <-ctx.Done():
		cfg.Log.Info("stopping")
		n.leaving.Store(true)
		time.Sleep(cfg.ShutdownDelay)
		return nil
	case err := <-n.Cluster.Failed():
		return err
	}
}

// Start returns a node that serves until [Node.Close]. Its cluster may have no leader yet.
func Start(ctx context.Context, cfg Config) (*Node, error) {
	cfg = cfg.withEmptyOff()
	if err := cfg.Validate(); err != nil {
		return nil, err
	}
	n := &Node{cfg: cfg}
	if err := n.start(ctx); err != nil {
		return nil, errors.Join(err, n.Close())
	}
	n.OnClose(n.Cluster.Drain)
	cfg.Log.Info("serving", "node", n.Cluster.Name(), "url", n.Edge.URL().String())
	return n, nil
}

func (n *Node) start(ctx context.Context) error {
	folder, err := persistence.OpenFolder(n.cfg.Dir)
	if err != nil {
		return err
	}
	n.OnClose(func(context.Context) error { return folder.Close() })
	if err := folder.AwaitRoom(ctx, n.cfg.Log); err != nil {
		return err
	}

	// Listening comes first: a busy port is refused before anything is stored,
	// and /healthz answers while a large store opens.
	listeners := n.cfg.Edge
	listeners.Dir, listeners.Log = n.cfg.Dir, n.cfg.Log
	if n.cfg.ACME.Email != "" {
		n.acme = acme.New(n.cfg.ACME, n.cfg.Log, listeners.PublicURL.Hostname(), n.cfg.TURN.TLSHost)
		listeners.Issued = n.acme.Get
	}
	if n.Edge, err = edge.Open(listeners, http.HandlerFunc(whileStarting)); err != nil {
		return err
	}
	defer n.OnClose(n.Edge.Close) // added last, so that requests stop first
	if err := n.startCluster(ctx); err != nil {
		return err
	}
	if err := n.mount(); err != nil {
		return err
	}
	n.Edge.Serve(n.router)
	n.office.Serve()
	return nil
}

// ready says whether the node should be sent requests.
func (n *Node) ready() error {
	if n.leaving.Load() {
		return fault.New(fault.Unavailable, "the node is stopping; use another")
	}
	if err := n.Cluster.Ready(); err != nil || n.acme == nil || n.acme.Loaded() {
		return err
	}
	return fault.New(fault.Unavailable, "the node is reading its certificate; try again shortly")
}

func whileStarting(w http.ResponseWriter, r *http.Request) {
	if r.URL.Path == "/healthz" {
		_ = rest.Healthy(w, nil)
	} else {
		endpoint.WriteFault(w, fault.New(fault.Unavailable, "the node is starting; try again shortly, and if that lasts, its log says what it waits for"))
	}
}

func (n *Node) startCluster(ctx context.Context) (err error) {
	cfg := n.cfg.Cluster
	cfg.Dir, cfg.Log = n.cfg.Dir, n.cfg.Log
	if cfg.Listen == Off {
		cfg.Listen = ""
	}
	cfg.Observe = inspect.Observe
	if cfg.Kinds, err = n.kinds(); err != nil {
		return err
	}
	if n.Cluster, err = cluster.Start(ctx, cfg); err != nil {
		return err
	}
	n.OnClose(n.Cluster.Close)
	return nil
}

// OnClose adds a step to the shutdown. The last one added runs first.
func (n *Node) OnClose(step func(context.Context) error) { n.closers = append(n.closers, step) }

// Background runs work from when the node has found its cluster until it stops.
func (n *Node) Background(work func(context.Context)) {
	ctx, cancel := context.WithCancel(context.Background())
	var running sync.WaitGroup
	running.Go(func() {
		for n.Cluster.Fresh() != nil { // a node that looks for its leader has not failed yet
			if !routine.Sleep(ctx, 100*time.Millisecond) {
				return
			}
		}
		work(ctx)
	})
	n.OnClose(func(context.Context) error {
		cancel()
		running.Wait()
		return nil
	})
}

// Close stops the node. Work under way has 15 seconds to finish.
func (n *Node) Close() (err error) {
	ctx, cancel := context.WithTimeout(context.Background(), shutdownGrace)
	defer cancel()
	for _, step := range slices.Backward(n.closers) {
		err = errors.Join(err, step(ctx))
	}
	return err
}
