package cluster

import (
	"context"
	"log/slog"
	"maps"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/carewire/carewire/cluster/wire"
	"github.com/carewire/carewire/internal/fault"
	"github.com/carewire/carewire/internal/requestid"
)

const (
	// patience is how long an operator's request waits for an actor that may be stuck.
	patience = 500 * time.Millisecond
	// nodePatience is how long it waits for one node of several.
	nodePatience = 3 * time.Second
)

// inspection is what a node keeps for its operator.
type inspection struct {
	restarts    restartLog
	deadLetters deadLetters
	traces      traces
	shed        atomic.Uint64
	metered     atomic.Pointer[Meter]
	sockets     sync.Map // type of socket → func(Address) int
}

func (n *Node) serveInspection() {
	Serve(n, n.listActors)
	Serve(n, n.takeCensus)
	Serve(n, n.showActor)
	Serve(n, n.countSockets)
	Serve(n, n.stopActor)
	Serve(n, n.readTrace)
	Serve(n, n.listDeadLetters)
	Serve(n, n.changeOutbox)
	n.system.EventStream.Subscribe(n.noticeLostEnvelope)
}

// LogFor is [Node.Log] for a line about the request in ctx.
func (n *Node) LogFor(ctx context.Context) *slog.Logger { return requestid.Log(ctx, n.log) }

// Kinds returns the names of all kinds of actor, in order.
func (n *Node) Kinds() []string { return slices.Sorted(maps.Keys(n.kinds)) }

func (n *Node) checkKind(kind string) error {
	if n.kinds[kind] != nil {
		return nil
	}
	return fault.New(fault.NotFound, "kind: there are no actors of kind %q; the kinds are %s", kind, strings.Join(n.Kinds(), ", "))
}

// askOwner sends an operator's message to the node that an actor belongs to.
func askOwner[R proto.Message](ctx context.Context, n *Node, address Address, msg proto.Message) (none R, _ error) {
	if err := n.checkKind(address.Kind); err != nil {
		return none, err
	}
	return AskNode[R](ctx, n, n.Owner(address), msg)
}

// StopActor takes an actor out of memory, even a stuck one. Requests that wait
// for it go to its next activation.
func (n *Node) StopActor(ctx context.Context, address Address) error {
	_, err := askOwner[*Done](ctx, n, address, &wire.StopActor{Kind: address.Kind, Id: address.ID})
	return err
}

// RestartActor is [Node.StopActor], followed by a load from the stored rows.
// Messages from [Node.Tell] keep their place too.
func (n *Node) RestartActor(ctx context.Context, address Address) error {
	_, err := askOwner[*Done](ctx, n, address, &wire.StopActor{Kind: address.Kind, Id: address.ID, Restart: true})
	return err
}

// checkExists keeps a mistyped address from passing for an actor at rest.
func (n *Node) checkExists(address Address) error {
	restarts, _ := n.restarts.of(address)
	version, err := n.replica.Version(address.String())
	if err != nil || version > 0 || restarts > 0 || n.activations.find(address) != nil {
		return err
	}
	return fault.New(fault.NotFound, "there is no actor %s; `carewire actors list` shows the active ones", address)
}

func (n *Node) stopActor(ctx context.Context, m *wire.StopActor) (*Done, error) {
	address := Address{Kind: m.Kind, ID: m.Id}
	if err := n.checkExists(address); err != nil {
		return nil, err
	}
	if a := n.activations.find(address); a != nil {
		orderly, cancel := context.WithTimeout(ctx, patience)
		defer cancel()
		if a.flush(orderly); m.Restart {
			a.replace()
		} else {
			a.retire(true, time.Time{})
		}
	}
	if !m.Restart {
		return &Done{}, nil
	}
	n.restarts.record(address, nil)
	n.LogFor(ctx).Info("an actor was restarted on request", "actor", address.String())
	a, err := n.activate(address)
	if err != nil {
		return nil, err
	}
	_, err = a.run(ctx, "load", func(*Turn) (proto.Message, error) { return nil, nil })
	return &Done{}, err
}
