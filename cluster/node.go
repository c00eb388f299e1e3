package cluster

import (
	"cmp"
	"context"
	"log/slog"
	"sync"
	"sync/atomic"
	"time"

	"github.com/asynkron/protoactor-go/actor"
	protocluster "github.com/asynkron/protoactor-go/cluster"

	"github.com/carewire/carewire/cluster/replica"
	"github.com/carewire/carewire/cluster/wire"
)

// Config says how a node runs. Dir and Log are required.
type Config struct {
	Dir   string
	Name  string
	Kinds []*Kind
	Log   *slog.Logger
	Now   func() time.Time // the clock of actors and durable timers

	IdleAfter    time.Duration // an actor stops after this long without a message
	MailboxLimit int           // requests that may wait for one actor
	QueueLimit   int           // requests that may wait on the whole node
}

// Node is this process's part of the cluster.
type Node struct {
	cfg     Config
	log     *slog.Logger
	replica *replica.Replica
	kinds   map[string]*Kind

	system     *actor.ActorSystem
	supervised *actor.RootContext
	proto      *protocluster.Cluster
	topology   atomic.Pointer[topology]
	services   sync.Map // message name → service

	spawning    sync.Mutex
	activations sync.Map // Address → *activation
	queued      atomic.Int64
	restarts    restartLog

	ctx    context.Context // ends when the node begins to close
	cancel context.CancelFunc
	tasks  sync.WaitGroup
	failed chan error
}

// Start starts a node, and returns when it can serve.
func Start(ctx context.Context, cfg Config) (*Node, error) {
	cfg.Name = cmp.Or(cfg.Name, "node1")
	cfg.IdleAfter = cmp.Or(cfg.IdleAfter, 2*time.Minute)
	cfg.MailboxLimit = cmp.Or(cfg.MailboxLimit, 1024)
	cfg.QueueLimit = cmp.Or(cfg.QueueLimit, 16384)
	if cfg.Now == nil {
		cfg.Now = time.Now
	}
	n := &Node{cfg: cfg, log: cfg.Log, kinds: map[string]*Kind{}, failed: make(chan error, 1)}
	n.ctx, n.cancel = context.WithCancel(context.Background())
	for _, kind := range cfg.Kinds {
		n.kinds[kind.name] = kind
	}

	var err error
	n.replica, err = replica.Open(ctx, replica.Config{Dir: cfg.Dir, Name: cfg.Name, Log: cfg.Log, Halt: func(err error) { panic(err) }})
	if err != nil {
		return nil, err
	}
	if err := n.startSystem(); err != nil {
		_ = n.replica.Close()
		return nil, err
	}
	n.serveInspection()
	n.tasks.Go(n.runScheduler)
	n.tasks.Go(n.stopIdleActors)
	return n, nil
}

// Close stops the actors in good order, as far as ctx allows, and then the node.
func (n *Node) Close(ctx context.Context) error {
	n.spawning.Lock()
	n.cancel()
	n.spawning.Unlock()

	var stopping sync.WaitGroup
	n.eachActivation(func(a *activation) { stopping.Go(func() { a.stop(ctx) }) })
	stopping.Wait()
	n.tasks.Wait()
	n.stopSystem()
	return n.replica.Close()
}

func (n *Node) stopIdleActors() {
	for Sleep(n.ctx, min(n.cfg.IdleAfter/4, 5*time.Second)) {
		idleSince := n.Now().Add(-n.cfg.IdleAfter)
		n.eachActivation(func(a *activation) { a.retire(false, idleSince) })
	}
}

// Name is the node's name in the cluster.
func (n *Node) Name() string { return n.cfg.Name }

// Now reads the node's clock.
func (n *Node) Now() time.Time { return n.cfg.Now() }

// Log is the node's logger.
func (n *Node) Log() *slog.Logger { return n.log }

// Failed delivers the reason when the node cannot go on, and must be closed.
func (n *Node) Failed() <-chan error { return n.failed }

// Get implements [Reader].
func (n *Node) Get(key string) ([]byte, bool, error) { return n.replica.Get(key) }

// Scan implements [Reader].
func (n *Node) Scan(r Range, visit func(string, []byte) bool) error { return n.replica.Scan(r, visit) }

// Fresh returns nil if the local replica is at most two seconds behind, which
// is what a check of tokens or rights needs. It costs no network round trip.
func (n *Node) Fresh() error { return n.replica.Fresh() }

// Ready returns nil if the node can commit.
func (n *Node) Ready() error { return n.replica.Fresh() }

// CatchUp returns once every write acknowledged before the call, on any node,
// can be read here.
func (n *Node) CatchUp(ctx context.Context) error {
	ctx, cancel := withDeadline(ctx)
	defer cancel()
	return n.replica.CatchUp(ctx)
}

// Write is one changed row.
type Write = wire.Write

// Watch follows an actor's commits on the local replica, whichever node the
// actor lives on and whether or not it is active. See [replica.Replica.Watch].
func (n *Node) Watch(owner Address, changed func([]*Write)) (stop func()) {
	return n.replica.Watch(owner.String(), changed)
}
