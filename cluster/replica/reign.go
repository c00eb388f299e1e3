package replica

import (
	"context"
	"errors"
	"sync/atomic"

	"github.com/hashicorp/raft"

	"github.com/carewire/carewire/cluster/peer"
)

// reign is the time during which this node knows of one leader, or of none.
type reign struct {
	id      ID
	address string
	ctx     context.Context // ends with the reign
	end     context.CancelFunc
	// leadership is nil unless the reign is this node's. It lies here so that a
	// reign that is over, but slow to notice, cannot undo the next one's.
	leadership atomic.Pointer[leadership]
}

// leading returns nil unless this node leads.
func (r *Replica) leading() *leadership { return r.reign.Load().leadership.Load() }

// leadsAlone reports whether no other node can lead, so that this one is never behind.
func (r *Replica) leadsAlone() bool {
	l := r.leading()
	return l != nil && l.alone.Load()
}

// followLeaders keeps r.reign current, and leads when it is this node's turn.
func (r *Replica) followLeaders() {
	changes := make(chan raft.Observation, 1)
	r.raft.RegisterObserver(raft.NewObserver(changes, false, func(o *raft.Observation) bool {
		_, ok := o.Data.(raft.LeaderObservation)
		return ok
	}))
	var predecessor ID
	next := func() *reign {
		address, id := r.raft.LeaderWithID()
		current := &reign{id: ID(id), address: string(address)}
		current.ctx, current.end = context.WithCancel(r.ctx)
		r.reign.Store(current)
		if current.id == r.cfg.ID {
			before := predecessor
			r.tasks.Go(func() { r.lead(current, before) })
		}
		if current.id != "" {
			predecessor = current.id
			r.cfg.Log.Info("the cluster has a leader", "leader", current.id.Name())
		}
		return current
	}
	current := next()
	r.tasks.Go(func() {
		for {
			select {
			case <-r.ctx.Done():
				return
			case <-changes:
				current.end()
				current = next()
			}
		}
	})
}

type answered[R any] interface {
	*R
	err() error
}

// callLeader makes one call to the leader, if that is another node, and gives
// up when there is a new one.
func callLeader[R any, P answered[R]](ctx context.Context, r *Replica, caller *peer.Caller, method string, args any) (*R, error) {
	current := r.reign.Load()
	if current.id == "" || current.id == r.cfg.ID {
		return nil, errNotLeader
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	defer context.AfterFunc(current.ctx, cancel)()
	return call[R, P](ctx, caller, current.address, method, args)
}

func call[R any, P answered[R]](ctx context.Context, caller *peer.Caller, address, method string, args any) (*R, error) {
	reply, err := peer.Call[R](ctx, caller, address, serviceName+"."+method, args)
	if err != nil {
		return nil, errors.Join(ErrNoQuorum, err)
	}
	return reply, P(reply).err()
}
