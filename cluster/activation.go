package cluster

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"sync"
	"time"

	"github.com/asynkron/protoactor-go/actor"
	"google.golang.org/protobuf/proto"

	"github.com/carewire/carewire/internal/fault"
	"github.com/carewire/carewire/internal/routine"
)

// activation is an actor while it is in memory on this node.
type activation struct {
	node      *Node
	kind      *Kind
	address   Address
	name      string
	pid       *actor.PID
	activated time.Time
	ctx       context.Context // ends when the activation is retired
	cancel    context.CancelFunc

	// Only the actor's own turns touch these.
	state   any // nil until loaded
	version uint64
	loads   int
	soon    map[string]*time.Timer
	sole    map[string]string // by lane, the key of a letter that is known to be its only one
	streak  int               // panics since the last turn without one

	lanes lanes

	mu        sync.Mutex
	queue     []*request
	detached  int
	holding   bool
	finished  bool // it stops as soon as it is idle
	retired   bool
	current   *request  // nil between turns
	since     time.Time // when the current or last turn began
	processed uint64
	busy      time.Duration // spent in the turns that have ended
}

// activate returns the local activation of an actor, and starts one if needed.
func (n *Node) activate(address Address) (*activation, error) {
	if a := n.activations.find(address); a != nil {
		return a, nil
	}
	kind := n.kinds[address.Kind]
	if kind == nil {
		return nil, fault.New(fault.Unavailable, "node %s has no actors of kind %q", n.Name(), address.Kind)
	}

	n.spawning.Lock()
	defer n.spawning.Unlock()
	if n.ctx.Err() != nil {
		return nil, errNotHandled
	}
	if a := n.activations.find(address); a != nil {
		return a, nil
	}
	return n.spawn(kind, address, nil), nil
}

// spawn starts an activation with some requests already waiting. It needs n.spawning.
func (n *Node) spawn(kind *Kind, address Address, waiting []*request) *activation {
	now := n.Now()
	a := &activation{node: n, kind: kind, address: address, name: address.String(), activated: now, since: now}
	a.ctx, a.cancel = context.WithCancel(context.Background())
	a.pid = n.supervised.Spawn(actor.PropsFromProducer(func() actor.Actor { return a }, actor.WithDispatcher(dispatcher{})))
	for _, r := range waiting {
		_ = a.enqueue(r, false) // nobody can have retired it yet
	}
	n.activations.add(a)
	return a
}

// dispatcher is a Proto.Actor Dispatcher that reuses goroutines.
type dispatcher struct{}

func (dispatcher) Schedule(turns func()) { routine.Go(turns) }
func (dispatcher) Throughput() int       { return 300 }

// Receive implements Proto.Actor's actor.Actor.
func (a *activation) Receive(c actor.Context) {
	switch c.Message().(type) {
	case wake:
		if r := a.take(); r != nil {
			a.serve(r)
		}
	case *actor.Restarting, *actor.Stopped:
		a.unload()
	}
}

func (a *activation) serve(r *request) {
	var reply proto.Message
	err := errPanicked
	defer func() {
		reason := recover()
		if reason != nil {
			a.recordCrash(r.ctx, r.name, reason)
			a.unload()
		}
		a.endTurn(r, err)
		if !r.awaiting {
			r.reply(reply, err)
		}
		if reason != nil {
			a.streak++
			panic(crashed{streak: a.streak})
		}
		a.streak = 0
	}()
	reply, err = a.turn(r)
}

func (a *activation) turn(r *request) (proto.Message, error) {
	if err := r.ctx.Err(); err != nil {
		return nil, err
	}
	if !r.deadline.IsZero() && time.Until(r.deadline) <= 0 {
		return nil, context.DeadlineExceeded
	}
	t := &Turn{actor: a, request: r, now: a.since}
	if err := a.load(t); err != nil {
		return nil, err
	}
	reply, err := r.handle(t)
	if err != nil && !errors.Is(err, errAwaiting) {
		return nil, err
	}
	if err == nil && r.finish != nil {
		r.finish(t)
	}
	if err := t.Commit(); err != nil {
		return nil, err
	}
	return reply, nil
}

func (a *activation) endTurn(r *request, err error) {
	holder, ok := a.state.(Holder)
	holding := len(a.soon) > 0 || ok && holder.Holding()
	took := a.node.Now().Sub(a.since) // only this goroutine changes since

	a.mu.Lock()
	a.current, a.holding = nil, holding
	a.processed++
	a.busy += took
	finished := a.finished
	a.mu.Unlock()
	a.node.queued.Add(-1)
	if finished {
		a.retire(false, time.Time{})
	}

	a.node.meter().Turn(a.address.Kind, took, err)
	if !r.tracedSince.IsZero() {
		a.trace(r, took, err)
	}
}

// load makes sure that memory mirrors the stored rows. They differ after
// another activation of the same actor has written.
func (a *activation) load(t *Turn) error {
	if a.state == nil {
		if err := a.node.CatchUp(t.Context()); err != nil {
			return err
		}
	}
	version, err := a.node.replica.Version(a.name)
	if err != nil || a.state != nil && version == a.version {
		return err
	}
	a.unload()
	a.version = version
	state, err := a.kind.load(t)
	if err != nil {
		return fmt.Errorf("load %s: %w", a.name, err)
	}
	a.state = state
	return t.Commit()
}

// unload drops the actor's memory. The next turn loads it again.
func (a *activation) unload() {
	a.state, a.sole = nil, nil
	a.loads++
	for name := range a.soon {
		a.cancelSoon(name)
	}
}

// dispatch gives a message to its handler.
func (a *activation) dispatch(t *Turn, msg proto.Message) (proto.Message, error) {
	handle := a.kind.handlers[proto.MessageName(msg)]
	if handle == nil {
		return nil, fmt.Errorf("a %s actor has no handler for %s", a.address.Kind, messageName(msg))
	}
	return handle(a.state, t, msg)
}

func (a *activation) log(ctx context.Context) *slog.Logger {
	return a.node.LogFor(ctx).With("actor", a.name)
}

// logFailure is the reply function of a request that nobody waits for.
func (a *activation) logFailure(_ proto.Message, err error) {
	if fault.Has(err, fault.Internal) {
		a.log(a.ctx).Error("a message failed", "error", err)
	}
}

func messageName(msg proto.Message) string { return string(proto.MessageName(msg).Name()) }
