package replica

import (
	"slices"
	"sync"
	"time"

	"github.com/hashicorp/raft"

	"github.com/carewire/carewire/cluster/peer"
	"github.com/carewire/carewire/cluster/wire"
	"github.com/carewire/carewire/internal/routine"
)

// All writes share one log, so a file's chunks would queue up before the
// notifications that follow them. They therefore enter it one at a time, and at
// the pace of the slowest live follower. After each the links rest for as long as
// it took, because a notification crosses them several times, and would otherwise
// wait for another chunk each time.
const (
	bulkBatch = 128 << 10
	// bulkPatience is how long a chunk waits for a follower. A slower one falls behind, and out of the roster.
	bulkPatience = 250 * time.Millisecond
)

type bulk struct {
	caller  *peer.Caller  // a connection of its own, so that reports do not wait either
	sending chan struct{} // holds a token while this node has a chunk under way

	entering sync.Mutex // on the leader
	last     uint64     // the log's end after the last chunk
	began    time.Time  // when that chunk entered it
}

func newBulk(cfg Config) *bulk {
	return &bulk{caller: peer.NewCaller(cfg.Network, commitTimeout), sending: make(chan struct{}, 1)}
}

func isBulk(batches [][]byte) bool { return len(batches) == 1 && len(batches[0]) >= bulkBatch }

func (r *Replica) proposeBulk(batches [][]byte) ([]Outcome, error) {
	select {
	case r.bulk.sending <- struct{}{}:
		defer func() { <-r.bulk.sending }()
		return r.send(batches)
	case <-time.After(commitTimeout):
		return nil, errNotLeader // which says that nothing was sent
	}
}

// paceBulk returns when the next chunk may enter the log.
func (r *Replica) paceBulk() (entered func()) {
	r.bulk.entering.Lock()
	roster, _ := r.Roster() // without it, nobody is waited for
	live := func(id raft.ServerID) bool {
		return slices.ContainsFunc(roster.GetMembers(), func(m *wire.Member) bool { return m.Name == ID(id).Name() })
	}
	for began := time.Now(); r.transport.slowest(live) < r.bulk.last && time.Since(began) < bulkPatience; {
		if !routine.Sleep(r.ctx, time.Millisecond) {
			break
		}
	}
	if took := time.Since(r.bulk.began); took < time.Second { // else there has been a rest already
		routine.Sleep(r.ctx, min(took, bulkPatience))
	}
	r.bulk.began = time.Now()
	return func() {
		r.bulk.last = r.Applied()
		r.bulk.entering.Unlock()
	}
}
