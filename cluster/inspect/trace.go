package inspect

import (
	"context"
	"sync"
	"time"

	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/cluster/wire"
	"github.com/carewire/carewire/internal/fault"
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
func (in *Inspector) ReadTrace(ctx context.Context, address cluster.Address, after map[string]uint64) (parts []*wire.Trace, unreachable []string, err error) {
	if err := in.node.CheckKind(address.Kind); err != nil {
		return nil, nil, err
	}
	// Asked alone first, this node's refusal is an error and not just a silence.
	if _, err := in.traces.read(address, 0); err != nil {
		return nil, nil, err
	}
	parts, unreachable = askAll[*wire.Trace](ctx, in, &wire.ReadTrace{Kind: address.Kind, Id: address.ID, After: after})
	return parts, unreachable, nil
}

func (in *Inspector) readTrace(_ context.Context, m *wire.ReadTrace) (*wire.Trace, error) {
	part, err := in.traces.read(cluster.Address{Kind: m.Kind, ID: m.Id}, m.After[in.node.Name()])
	if err == nil {
		part.Node = in.node.Name()
	}
	return part, err
}

// Follows implements [cluster.Observer].
func (in *Inspector) Follows(address cluster.Address) bool { return in.traces.covers(address) }

// Traced implements [cluster.Observer].
func (in *Inspector) Traced(address cluster.Address, turn *wire.TracedTurn) {
	in.traces.add(address, turn)
}

// traces are the recent turns of the actors that someone follows.
type traces struct {
	setRunning func(bool) // spares messages the question while nobody traces

	mu        sync.Mutex
	byAddress map[cluster.Address]*trace
}

type trace struct {
	turns ring[*wire.TracedTurn]
	// Positions start at the time, so that none of an earlier trace means anything in this one.
	start, position uint64
	lease           *time.Timer
}

func (t *traces) covers(address cluster.Address) bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.byAddress[address] != nil || t.byAddress[cluster.Address{Kind: address.Kind}] != nil
}

func (t *traces) add(address cluster.Address, turn *wire.TracedTurn) {
	t.mu.Lock()
	defer t.mu.Unlock()
	for _, followed := range []cluster.Address{address, {Kind: address.Kind}} {
		if trace := t.byAddress[followed]; trace != nil {
			trace.turns.add(turn, traceLength)
			trace.position++
		}
	}
}

func (t *traces) read(address cluster.Address, after uint64) (*wire.Trace, error) {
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

func (t *traces) begin(address cluster.Address) *trace {
	if t.byAddress == nil {
		t.byAddress = map[cluster.Address]*trace{}
	}
	start := uint64(time.Now().UnixNano())
	begun := &trace{start: start, position: start, lease: time.AfterFunc(traceLease, func() {
		t.mu.Lock()
		defer t.mu.Unlock()
		delete(t.byAddress, address)
		t.setRunning(len(t.byAddress) > 0)
	})}
	t.byAddress[address] = begun
	t.setRunning(true)
	return begun
}
