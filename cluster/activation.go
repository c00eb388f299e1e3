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

	"github.com/carewire/carewire/cluster/fault"
	"github.com/carewire/carewire/cluster/wire"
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
	streak  int // panics since the last turn without one

	sending sync.Map // the outbox lanes that have a letter under way

	mu        sync.Mutex
	queue     []*request
	detached  int
	holding   bool
	retired   bool
	current   string
	since     time.Time // when the current or last turn began
	processed uint64
}

// activate returns the local activation of an actor, and starts one if needed.
func (n *Node) activate(address Address) (*activation, error) {
	if a := n.activation(address); a != nil {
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
	if a := n.activation(address); a != nil {
		return a, nil
	}
	now := n.Now()
	a := &activation{node: n, kind: kind, address: address, name: address.String(), activated: now, since: now}
	a.ctx, a.cancel = context.WithCancel(context.Background())
	a.pid = n.supervised.Spawn(actor.PropsFromProducer(func() actor.Actor { return a }))
	n.activations.Store(address, a)
	return a, nil
}

func (n *Node) activation(address Address) *activation {
	found, _ := n.activations.Load(address)
	a, _ := found.(*activation)
	return a
}

func (n *Node) eachActivation(visit func(*activation)) {
	n.activations.Range(func(_, a any) bool {
		visit(a.(*activation))
		return true
	})
}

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
			a.recordCrash(r.name, reason)
			a.unload()
		}
		a.endTurn()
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
	t := &Turn{actor: a, request: r, now: a.node.Now()}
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

func (a *activation) endTurn() {
	holder, ok := a.state.(Holder)
	holding := len(a.soon) > 0 || ok && holder.Holding()

	a.mu.Lock()
	defer a.mu.Unlock()
	a.current, a.holding = "", holding
	a.processed++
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
	a.state = nil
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

func (a *activation) log() *slog.Logger { return a.node.log.With("actor", a.name) }

// logFailure is the reply function of a request that nobody waits for.
func (a *activation) logFailure(_ proto.Message, err error) {
	if fault.Has(err, fault.Internal) {
		a.log().Error("a message failed", "error", err)
	}
}

func (a *activation) info() *wire.ActorInfo {
	a.mu.Lock()
	defer a.mu.Unlock()
	info := &wire.ActorInfo{
		Kind:      a.address.Kind,
		Id:        a.address.ID,
		Node:      a.node.Name(),
		Active:    true,
		Mailbox:   uint32(len(a.queue)),
		Processed: a.processed,
		Activated: timestamp(a.activated),
		Current:   a.current,
	}
	if a.current != "" {
		info.CurrentSince = timestamp(a.since)
	}
	info.Restarts, _ = a.node.restarts.of(a.address)
	return info
}

func messageName(msg proto.Message) string { return string(proto.MessageName(msg).Name()) }
