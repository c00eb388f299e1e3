package cluster

import (
	"context"
	"errors"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"google.golang.org/protobuf/types/known/durationpb"

	"github.com/carewire/carewire/cluster/wire"
	"github.com/carewire/carewire/internal/fault"
	"github.com/carewire/carewire/internal/requestid"
)

const (
	maxTraces   = 16
	traceLength = 4096
	// traceLease is how long a trace outlives its last reader. Nobody has to end
	// one, so a reader that is killed leaves nothing behind.
	traceLease = 10 * time.Second
)

// ReadTrace returns the turns of an actor, or of a whole kind if the id is
// empty, since the positions of the last call. The first call starts the trace.
// Every node takes part, so a trace follows an actor that moves.
func (n *Node) ReadTrace(ctx context.Context, address Address, after map[string]uint64) (parts []*wire.Trace, unreachable []string, err error) {
	if err := n.checkKind(address.Kind); err != nil {
		return nil, nil, err
	}
	// Asked alone first, this node's refusal is an error and not just a silence.
	if _, err := n.traces.read(address, 0); err != nil {
		return nil, nil, err
	}
	parts, unreachable = askNodes[*wire.Trace](ctx, n, n.Members(), nodePatience, &wire.ReadTrace{Kind: address.Kind, Id: address.ID, After: after})
	return parts, unreachable, nil
}

func (n *Node) readTrace(_ context.Context, m *wire.ReadTrace) (*wire.Trace, error) {
	part, err := n.traces.read(Address{Kind: m.Kind, ID: m.Id}, m.After[n.Name()])
	if err == nil {
		part.Node = n.Name()
	}
	return part, err
}

// traces are the recent turns of the actors that someone follows.
type traces struct {
	running atomic.Int32 // all that a message looks at while nobody traces

	mu        sync.Mutex
	byAddress map[Address]*trace
}

type trace struct {
	turns ring[*wire.TracedTurn]
	// Positions start at the time, so that none of an earlier trace means anything in this one.
	start, position uint64
	lease           *time.Timer
}

func (t *traces) covers(address Address) bool {
	if t.running.Load() == 0 {
		return false
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.byAddress[address] != nil || t.byAddress[Address{Kind: address.Kind}] != nil
}

func (t *traces) add(address Address, turn *wire.TracedTurn) {
	t.mu.Lock()
	defer t.mu.Unlock()
	for _, followed := range []Address{address, {Kind: address.Kind}} {
		if trace := t.byAddress[followed]; trace != nil {
			trace.turns.add(turn, traceLength)
			trace.position++
		}
	}
}

func (t *traces) read(address Address, after uint64) (*wire.Trace, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	trace := t.byAddress[address]
	if trace == nil {
		if len(t.byAddress) == maxTraces {
			return nil, fault.New(fault.TooMany, "%d traces are running; end one, and try again in %v", maxTraces, traceLease)
		}
		trace = t.begin(address)
	}
	trace.lease.Reset(traceLease)

	part := &wire.Trace{Position: trace.position}
	if after > 0 && after < trace.position {
		unread := trace.position - max(after, trace.start)
		part.Turns = trace.turns.last(int(min(unread, traceLength)))
		part.Missed = unread - uint64(len(part.Turns))
	}
	return part, nil
}

func (t *traces) begin(address Address) *trace {
	if t.byAddress == nil {
		t.byAddress = map[Address]*trace{}
	}
	start := uint64(time.Now().UnixNano())
	begun := &trace{start: start, position: start, lease: time.AfterFunc(traceLease, func() {
		t.mu.Lock()
		defer t.mu.Unlock()
		delete(t.byAddress, address)
		t.running.Store(int32(len(t.byAddress)))
	})}
	t.byAddress[address] = begun
	t.running.Store(int32(len(t.byAddress)))
	return begun
}

func (a *activation) trace(r *request, took time.Duration, err error) {
	turn := &wire.TracedTurn{
		At:         timestamp(a.since),
		Actor:      a.name,
		Node:       a.node.Name(),
		Message:    r.name,
		Waited:     durationpb.New(a.since.Sub(r.tracedSince)),
		Took:       durationpb.New(took),
		Committing: durationpb.New(r.committing),
		Outcome:    "ok",
		RequestId:  requestid.From(r.ctx),
	}
	switch {
	case errors.Is(err, errPanicked):
		turn.Outcome = "panic"
	case err != nil:
		turn.Outcome = codeName(err)
	case r.awaiting:
		turn.Outcome = "awaiting"
	}
	a.node.traces.add(a.address, turn)
}

// ring keeps the last items that were added.
type ring[T any] struct {
	items  []T
	oldest int
}

func (r *ring[T]) add(item T, capacity int) {
	if len(r.items) < capacity {
		r.items = append(r.items, item)
		return
	}
	r.items[r.oldest] = item
	r.oldest = (r.oldest + 1) % capacity
}

// last returns up to n of the newest items, oldest first.
func (r *ring[T]) last(n int) []T {
	return slices.Concat(r.items[r.oldest:], r.items[:r.oldest])[max(len(r.items)-n, 0):]
}
