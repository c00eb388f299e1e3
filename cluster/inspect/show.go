package inspect

import (
	"cmp"
	"context"
	"strings"

	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/cluster/wire"
)

// ShowActor describes an actor without activating it. It answers even when the
// actor is stuck.
func (in *Inspector) ShowActor(ctx context.Context, address cluster.Address) (*wire.ActorInfo, error) {
	return askOwner[*wire.ActorInfo](ctx, in, address, &wire.ShowActor{Kind: address.Kind, Id: address.ID})
}

// ReportSockets tells the node how to count an actor's sockets of one type on
// this node. Actors themselves know nothing of sockets.
func (in *Inspector) ReportSockets(socketType string, count func(cluster.Address) int) {
	in.sockets.Store(socketType, count)
}

// Sockets counts an actor's sockets on every node that answers.
func (in *Inspector) Sockets(ctx context.Context, address cluster.Address) (counts []*wire.Sockets, unreachable []string) {
	return askAll[*wire.Sockets](ctx, in, &wire.CountSockets{Kind: address.Kind, Id: address.ID})
}

func (in *Inspector) countSockets(_ context.Context, m *wire.CountSockets) (*wire.Sockets, error) {
	sockets := &wire.Sockets{Node: in.node.Name(), ByType: map[string]uint32{}}
	for socketType, count := range in.sockets.Range {
		if open := count.(func(cluster.Address) int)(cluster.Address{Kind: m.Kind, ID: m.Id}); open > 0 {
			sockets.ByType[socketType.(string)] = uint32(open)
		}
	}
	return sockets, nil
}

func (in *Inspector) showActor(ctx context.Context, m *wire.ShowActor) (_ *wire.ActorInfo, err error) {
	address := cluster.Address{Kind: m.Kind, ID: m.Id}
	if err := in.checkExists(address); err != nil {
		return nil, err
	}
	info := &wire.ActorInfo{Kind: m.Kind, Id: m.Id, Node: in.node.Name()}
	if a, active := in.node.Find(address); active {
		info = in.info(new(sampleOf(a, in.node.Now())))
		info.Waiting, info.Awaiting, info.CurrentRequest = a.Backlog()
		// A question that a stuck actor cannot take would only lengthen its mailbox.
		if info.CurrentAge.AsDuration() < patience {
			brief, cancel := context.WithTimeout(ctx, patience)
			defer cancel()
			info.Facts = a.Describe(brief)
		}
	}
	info.Restarts, info.LastCrash = in.restarts.of(address)
	if info.Version, err = in.node.Version(address); err != nil {
		return nil, err
	}
	if err := in.addTimers(address, info); err != nil {
		return nil, err
	}
	err = in.node.EachLetter(address, func(cluster.StoredLetter) bool {
		info.Outbox++
		return true
	})
	return info, err
}

func (in *Inspector) addTimers(address cluster.Address, info *wire.ActorInfo) error {
	const most = 100
	var decodeErr error
	err := in.node.EachTimer(address, func(stored cluster.StoredTimer) bool {
		if info.TimerCount++; info.TimerCount > most {
			return true
		}
		var timer *wire.Timer
		timer, decodeErr = cluster.Decode[*wire.Timer](stored.Row)
		name := stored.Name
		if stored.Expires != "" {
			name, _, _ = strings.Cut(name, "/") // the rest of the key may be the hash of a secret
		}
		info.Timers = append(info.Timers, &wire.TimerInfo{Name: name, Due: timer.GetDue(), Message: packedName(timer.GetMessage())})
		return decodeErr == nil
	})
	return cmp.Or(err, decodeErr)
}

// EachRow visits the rows that are known to be an actor's: those under its
// address, and those elsewhere that it has stored with [cluster.Turn.PutUntil].
func (in *Inspector) EachRow(address cluster.Address, visit func(key string, value []byte)) error {
	own := address.Key("")
	err := in.node.Scan(cluster.Range{Prefix: own}, func(key string, value []byte) bool {
		visit(key, value)
		return true
	})
	if err != nil {
		return err
	}
	var getErr error
	err = in.node.EachTimer(address, func(timer cluster.StoredTimer) bool {
		key := timer.Expires
		if key == "" || strings.HasPrefix(key, own) {
			return true
		}
		value, found, err := in.node.Get(key)
		if found {
			visit(key, value)
		}
		getErr = err
		return err == nil
	})
	return cmp.Or(err, getErr)
}
