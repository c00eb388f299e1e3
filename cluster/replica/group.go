package replica

import (
	"cmp"
	"context"
	"errors"
	"runtime"
	"slices"
	"sync"

	"github.com/hashicorp/raft"
)

// A node has one group of batches under way at a time, and the next gathers
// meanwhile. A group shares its call to the leader, its log entry, its fsync and its update of
// the store, so a batch costs the less the busier the node is. No timer is
// involved: on a quiet node a batch leaves at once.

// largeBatch is the size from which a batch travels alone, so that it
// neither holds up a group nor makes it huge.
const largeBatch = 16 << 10

// proposal is encoded batches, and what has become of them.
type proposal struct {
	batches  [][]byte
	outcomes []Outcome
	err      error
}

// gathered is the next group.
type gathered struct {
	mu        sync.Mutex
	proposals []*proposal
}

func (g *gathered) add(p *proposal) {
	g.mu.Lock()
	defer g.mu.Unlock()
	g.proposals = append(g.proposals, p)
}

func (g *gathered) take() []*proposal {
	g.mu.Lock()
	defer g.mu.Unlock()
	taken := g.proposals
	g.proposals = nil
	return taken
}

// proposeOnce makes one attempt to get batches applied here: one of this node's,
// or on the leader a follower's group. The wait is bounded by that of the group which they join.
func (r *Replica) proposeOnce(batches ...[]byte) ([]Outcome, error) {
	switch {
	case isBulk(batches):
		return r.proposeBulk(batches)
	case len(batches) == 1 && len(batches[0]) >= largeBatch:
		return r.send(batches)
	}
	p := &proposal{batches: batches}
	r.gathered.add(p)
	_, _ = r.commits.join(context.Background())
	return p.outcomes, p.err
}

func (r *Replica) proposeGathered() (uint64, error) {
	runtime.Gosched() // whoever can run now may be about to join
	group := r.gathered.take()
	batches := make([][]byte, 0, len(group))
	for _, p := range group {
		batches = append(batches, p.batches...)
	}
	if len(batches) == 0 {
		return 0, nil
	}
	outcomes, err := r.send(batches)
	for _, p := range group {
		if p.err = err; err == nil {
			p.outcomes, outcomes = outcomes[:len(p.batches)], outcomes[len(p.batches):]
		}
	}
	return 0, nil
}

func (r *Replica) send(batches [][]byte) ([]Outcome, error) {
	if r.leading() != nil {
		return r.append(batches)
	}
	return r.forward(batches)
}

// forward has the leader append batches, and waits until they can be read here.
func (r *Replica) forward(batches [][]byte) ([]Outcome, error) {
	ctx, cancel := context.WithTimeout(r.ctx, commitTimeout)
	defer cancel()
	caller := r.caller
	if isBulk(batches) {
		caller = r.bulk.caller
	}
	reply, err := callLeader[Proposed](ctx, r, caller, "Propose", batches)
	if err != nil {
		return nil, err
	}
	var last uint64
	for _, outcome := range reply.Outcomes {
		last = max(last, outcome.Index)
	}
	return reply.Outcomes, r.machine.reach(ctx, last)
}

// append puts batches into the log, on the leader. After an error their outcomes are unknown.
func (r *Replica) append(batches [][]byte) ([]Outcome, error) {
	if isBulk(batches) {
		defer r.paceBulk()()
	}
	entries := pack(batches, r.Level())
	futures := make(applying, len(entries))
	r.proposing.Add(1)
	err := r.await(func() raft.Future {
		for i, data := range entries {
			futures[i] = r.raft.Apply(data, 0)
		}
		return futures
	})
	if r.proposing.Add(-1) == 0 {
		r.transport.announceToAll()
	}
	if err != nil && futures.refused() {
		return nil, errNotLeader
	}
	if err != nil {
		return nil, ErrNoQuorum
	}
	outcomes := make([]Outcome, 0, len(batches))
	for _, future := range futures {
		its, applied := future.Response().([]Outcome)
		if !applied {
			return nil, ErrNoQuorum
		}
		outcomes = append(outcomes, its...)
	}
	return outcomes, nil
}

// applying is the future of a whole group.
type applying []raft.ApplyFuture

func (futures applying) Error() error {
	var first error
	for _, future := range futures {
		first = cmp.Or(first, future.Error())
	}
	return first
}

// refused reports whether it is certain that nothing has entered the log.
func (futures applying) refused() bool {
	return !slices.ContainsFunc(futures, func(f raft.ApplyFuture) bool {
		return f != nil && !errors.Is(f.Error(), raft.ErrNotLeader) && !errors.Is(f.Error(), raft.ErrLeadershipTransferInProgress)
	})
}
