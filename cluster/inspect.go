package cluster

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/carewire/carewire/cluster/fault"
	"github.com/carewire/carewire/cluster/wire"
)

// patience is how long an operator's request waits for an actor that may be stuck.
const patience = 500 * time.Millisecond

func (n *Node) serveInspection() {
	Serve(n, n.listActors)
	Serve(n, n.showActor)
	Serve(n, n.stopActor)
}

// ListActors returns the active actors of one kind on one node. An empty
// filter selects all.
func (n *Node) ListActors(ctx context.Context, kind, node string) ([]*wire.ActorInfo, error) {
	if kind != "" {
		if err := n.checkKind(kind); err != nil {
			return nil, err
		}
	}
	nodes := n.Members()
	if node != "" {
		if !slices.Contains(nodes, node) {
			return nil, fault.New(fault.NotFound, "node: no live node is named %q; there are %s", node, strings.Join(nodes, ", "))
		}
		nodes = []string{node}
	}
	var actors []*wire.ActorInfo
	for _, name := range nodes {
		list, err := AskNode[*wire.ActorList](ctx, n, name, &wire.ListActors{Kind: kind})
		if err != nil {
			return nil, err
		}
		actors = append(actors, list.Actors...)
	}
	slices.SortFunc(actors, func(a, b *wire.ActorInfo) int {
		return cmp.Or(cmp.Compare(a.Kind, b.Kind), cmp.Compare(len(a.Id), len(b.Id)), cmp.Compare(a.Id, b.Id))
	})
	return actors, nil
}

// ShowActor describes an actor without activating it. It answers even when the
// actor is stuck.
func (n *Node) ShowActor(ctx context.Context, address Address) (*wire.ActorInfo, error) {
	if err := n.checkKind(address.Kind); err != nil {
		return nil, err
	}
	return AskNode[*wire.ActorInfo](ctx, n, n.Owner(address), &wire.ShowActor{Kind: address.Kind, Id: address.ID})
}

// StopActor takes an actor out of memory, even a stuck one. Requests that wait
// for it go to its next activation.
func (n *Node) StopActor(ctx context.Context, address Address) error {
	_, err := AskNode[*Done](ctx, n, n.Owner(address), &wire.StopActor{Kind: address.Kind, Id: address.ID})
	return err
}

// RestartActor is [Node.StopActor], followed by a load from the stored rows.
func (n *Node) RestartActor(ctx context.Context, address Address) error {
	_, err := AskNode[*Done](ctx, n, n.Owner(address), &wire.StopActor{Kind: address.Kind, Id: address.ID, Restart: true})
	return err
}

func (n *Node) checkKind(kind string) error {
	if n.kinds[kind] != nil {
		return nil
	}
	var known []string
	for name := range n.kinds {
		known = append(known, name)
	}
	slices.Sort(known)
	return fault.New(fault.NotFound, "kind: there are no actors of kind %q; the kinds are %s", kind, strings.Join(known, ", "))
}

func (n *Node) listActors(_ context.Context, m *wire.ListActors) (*wire.ActorList, error) {
	list := &wire.ActorList{}
	n.eachActivation(func(a *activation) {
		if m.Kind == "" || m.Kind == a.address.Kind {
			list.Actors = append(list.Actors, a.info())
		}
	})
	return list, nil
}

func (n *Node) showActor(ctx context.Context, m *wire.ShowActor) (*wire.ActorInfo, error) {
	address := Address{Kind: m.Kind, ID: m.Id}
	info := &wire.ActorInfo{Kind: m.Kind, Id: m.Id, Node: n.Name()}
	if a := n.activation(address); a != nil {
		info = a.info()
		info.Facts = a.describe(ctx)
	}
	info.Restarts, info.LastCrash = n.restarts.of(address)
	info.Watchers = uint32(n.replica.Watchers(address.String()))

	var err error
	if info.Version, err = n.replica.Version(address.String()); err != nil {
		return nil, err
	}
	if !info.Active && info.Version == 0 && info.Restarts == 0 {
		return nil, fault.New(fault.NotFound, "there is no actor %s; `carewire actors list` shows the active ones", address)
	}
	if info.Timers, err = n.timersOf(address); err != nil {
		return nil, err
	}
	err = n.Scan(Range{Prefix: Key(outboxTable, m.Kind, m.Id, "")}, func(string, []byte) bool {
		info.Outbox++
		return true
	})
	return info, err
}

// describe asks the actor for its facts, and does without if it is busy.
func (a *activation) describe(ctx context.Context) map[string]string {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	reply, _ := a.run(ctx, "describe", func(*Turn) (proto.Message, error) {
		described := &wire.ActorInfo{}
		if describer, ok := a.state.(Describer); ok {
			described.Facts = describer.Describe()
		}
		return described, nil
	})
	described, _ := reply.(*wire.ActorInfo)
	return described.GetFacts()
}

func (n *Node) timersOf(address Address) ([]*wire.TimerInfo, error) {
	const most = 100
	var timers []*wire.TimerInfo
	var decodeErr error
	prefix := timerKey(address, "")
	err := n.Scan(Range{Prefix: prefix}, func(key string, value []byte) bool {
		var timer *wire.Timer
		timer, decodeErr = Decode[*wire.Timer](value)
		name := unescapePart(key[len(prefix):])
		if strings.HasPrefix(name, expiryTimer) {
			name, _, _ = strings.Cut(name, "/") // the rest of the key may be the hash of a secret
		}
		timers = append(timers, &wire.TimerInfo{Name: name, Due: timer.GetDue()})
		return decodeErr == nil && len(timers) < most
	})
	return timers, cmp.Or(err, decodeErr)
}

func (n *Node) stopActor(ctx context.Context, m *wire.StopActor) (*Done, error) {
	address := Address{Kind: m.Kind, ID: m.Id}
	if a := n.activation(address); a != nil {
		orderly, cancel := context.WithTimeout(ctx, patience)
		defer cancel()
		a.stop(orderly)
	}
	if !m.Restart {
		return &Done{}, nil
	}
	n.restarts.record(address, nil)
	a, err := n.activate(address)
	if err != nil {
		return nil, err
	}
	_, err = a.run(ctx, "load", func(*Turn) (proto.Message, error) { return nil, nil })
	return &Done{}, err
}
