package cluster

import (
	"cmp"
	"context"
	"strings"

	"google.golang.org/protobuf/proto"

	"github.com/carewire/carewire/cluster/wire"
	"github.com/carewire/carewire/internal/requestid"
)

// ShowActor describes an actor without activating it. It answers even when the
// actor is stuck.
func (n *Node) ShowActor(ctx context.Context, address Address) (*wire.ActorInfo, error) {
	return askOwner[*wire.ActorInfo](ctx, n, address, &wire.ShowActor{Kind: address.Kind, Id: address.ID})
}

// ReportSockets tells the node how to count an actor's sockets of one type on
// this node. Actors themselves know nothing of sockets.
func (n *Node) ReportSockets(socketType string, count func(Address) int) {
	n.sockets.Store(socketType, count)
}

// Sockets counts an actor's sockets on every node that answers.
func (n *Node) Sockets(ctx context.Context, address Address) (counts []*wire.Sockets, unreachable []string) {
	return askNodes[*wire.Sockets](ctx, n, n.Members(), nodePatience, &wire.CountSockets{Kind: address.Kind, Id: address.ID})
}

func (n *Node) countSockets(_ context.Context, m *wire.CountSockets) (*wire.Sockets, error) {
	sockets := &wire.Sockets{Node: n.Name(), ByType: map[string]uint32{}}
	for socketType, count := range n.sockets.Range {
		if open := count.(func(Address) int)(Address{Kind: m.Kind, ID: m.Id}); open > 0 {
			sockets.ByType[socketType.(string)] = uint32(open)
		}
	}
	return sockets, nil
}

func (n *Node) showActor(ctx context.Context, m *wire.ShowActor) (_ *wire.ActorInfo, err error) {
	address := Address{Kind: m.Kind, ID: m.Id}
	if err := n.checkExists(address); err != nil {
		return nil, err
	}
	info := &wire.ActorInfo{Kind: m.Kind, Id: m.Id, Node: n.Name()}
	if a := n.activations.find(address); a != nil {
		info = a.sample(n.Now()).info()
		a.addMailbox(info)
		// A question that a stuck actor cannot take would only lengthen its mailbox.
		if info.CurrentAge.AsDuration() < patience {
			info.Facts = a.describe(ctx)
		}
	}
	info.Restarts, info.LastCrash = n.restarts.of(address)
	if info.Version, err = n.replica.Version(address.String()); err != nil {
		return nil, err
	}
	if err := n.addTimers(address, info); err != nil {
		return nil, err
	}
	err = n.Scan(Range{Prefix: outboxPrefix(address)}, func(string, []byte) bool {
		info.Outbox++
		return true
	})
	return info, err
}

func (a *activation) addMailbox(info *wire.ActorInfo) {
	a.mu.Lock()
	defer a.mu.Unlock()
	info.Waiting, info.Awaiting = map[string]uint32{}, uint32(a.detached)
	for _, r := range a.queue {
		info.Waiting[r.name]++
	}
	if a.current != nil {
		info.CurrentRequest = requestid.From(a.current.ctx)
	}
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

func (n *Node) addTimers(address Address, info *wire.ActorInfo) error {
	const most = 100
	var decodeErr error
	prefix := timerKey(address, "")
	err := n.Scan(Range{Prefix: prefix}, func(key string, value []byte) bool {
		if info.TimerCount++; info.TimerCount > most {
			return true
		}
		var timer *wire.Timer
		timer, decodeErr = Decode[*wire.Timer](value)
		name := unescapePart(key[len(prefix):])
		if strings.HasPrefix(name, expiryTimer) {
			name, _, _ = strings.Cut(name, "/") // the rest of the key may be the hash of a secret
		}
		info.Timers = append(info.Timers, &wire.TimerInfo{Name: name, Due: timer.GetDue(), Message: packedName(timer.GetMessage())})
		return decodeErr == nil
	})
	return cmp.Or(err, decodeErr)
}

// EachRow visits the rows that are known to be an actor's: those under its
// address, and those elsewhere that it has stored with [Turn.PutUntil].
func (n *Node) EachRow(address Address, visit func(key string, value []byte)) error {
	own := address.Key("")
	err := n.Scan(Range{Prefix: own}, func(key string, value []byte) bool {
		visit(key, value)
		return true
	})
	if err != nil {
		return err
	}
	var getErr error
	expiries := timerKey(address, expiryTimer)
	err = n.Scan(Range{Prefix: expiries}, func(timer string, _ []byte) bool {
		key := unescapePart(timer[len(expiries):])
		if strings.HasPrefix(key, own) {
			return true
		}
		value, found, err := n.Get(key)
		if found {
			visit(key, value)
		}
		getErr = err
		return err == nil
	})
	return cmp.Or(err, getErr)
}
