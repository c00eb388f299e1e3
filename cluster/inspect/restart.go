package inspect

import (
	"context"
	"sync"

	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/cluster/wire"
)

// StopActor takes an actor out of memory, even a stuck one. Requests that wait
// for it go to its next activation.
func (in *Inspector) StopActor(ctx context.Context, address cluster.Address) error {
	_, err := askOwner[*cluster.Done](ctx, in, address, &wire.StopActor{Kind: address.Kind, Id: address.ID})
	return err
}

// RestartActor is [Inspector.StopActor], followed by a load from the stored rows.
// Messages from [cluster.Node.Tell] keep their place too.
func (in *Inspector) RestartActor(ctx context.Context, address cluster.Address) error {
	_, err := askOwner[*cluster.Done](ctx, in, address, &wire.StopActor{Kind: address.Kind, Id: address.ID, Restart: true})
	return err
}

func (in *Inspector) stopActor(ctx context.Context, m *wire.StopActor) (*cluster.Done, error) {
	address := cluster.Address{Kind: m.Kind, ID: m.Id}
	if err := in.checkExists(address); err != nil {
		return nil, err
	}
	if a, active := in.node.Find(address); active {
		orderly, cancel := context.WithTimeout(ctx, patience)
		defer cancel()
		if m.Restart {
			a.Replace(orderly)
		} else {
			a.Stop(orderly)
		}
	}
	if !m.Restart {
		return &cluster.Done{}, nil
	}
	in.restarts.record(address, nil)
	in.node.LogFor(ctx).Info("an actor was restarted on request", "actor", address.String())
	return &cluster.Done{}, in.node.Load(ctx, address)
}

// Crashed implements [cluster.Observer].
func (in *Inspector) Crashed(address cluster.Address, crash *wire.Crash) {
	in.restarts.record(address, crash)
}

// restartLog remembers restarts beyond the life of an activation, for a
// bounded number of actors.
type restartLog struct {
	mu      sync.Mutex
	byActor map[cluster.Address]restartRecord
	byKind  map[string]uint64
}

type restartRecord struct {
	count uint32
	last  *wire.Crash
}

// record counts a restart. crash is nil if an operator asked for it.
func (l *restartLog) record(address cluster.Address, crash *wire.Crash) {
	const maxActors = 1000
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.byActor == nil {
		l.byActor, l.byKind = map[cluster.Address]restartRecord{}, map[string]uint64{}
	}
	l.byKind[address.Kind]++
	record, known := l.byActor[address]
	if !known && len(l.byActor) >= maxActors {
		for other := range l.byActor {
			delete(l.byActor, other)
			break
		}
	}
	record.count++
	if crash != nil {
		record.last = crash
	}
	l.byActor[address] = record
}

func (l *restartLog) of(address cluster.Address) (uint32, *wire.Crash) {
	l.mu.Lock()
	defer l.mu.Unlock()
	record := l.byActor[address]
	return record.count, record.last
}

func (l *restartLog) ofKind(kind string) uint64 {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.byKind[kind]
}
