package replica

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/carewire/carewire/internal/fault"
	"github.com/carewire/carewire/internal/routine"
	"github.com/carewire/carewire/persistence"
)

// Staleness is how far the replica may be behind the cluster.
func (r *Replica) Staleness() time.Duration {
	if r.leadsAlone() {
		return 0
	}
	return time.Since(*r.freshAt.Load())
}

// Fresh returns nil if the replica holds every write older than two seconds.
func (r *Replica) Fresh() error {
	if r.Staleness() <= freshnessLimit && !r.machine.halted.Load() {
		return nil
	}
	if r.healing.Load() {
		return errHealing
	}
	return cmp.Or(r.trouble.Load(), ErrNoQuorum)
}

var errHealing = fault.New(fault.Unavailable, "this node repairs its data from the others; use another").After(time.Second)

// CatchUp returns once every write acknowledged before the call can be read
// here. Concurrent callers share one round trip.
func (r *Replica) CatchUp(ctx context.Context) error {
	for !r.leadsAlone() {
		if index, err := r.catchUps.join(ctx); err == nil && r.reachSoon(ctx, index) == nil {
			return nil
		}
		if err := r.Fresh(); err != nil {
			return err
		}
		if !routine.Sleep(ctx, retryPause) {
			return ErrNoQuorum
		}
	}
	return nil
}

func (r *Replica) reachSoon(ctx context.Context, index uint64) error {
	if r.Applied() >= index {
		return nil
	}
	ctx, cancel := context.WithTimeout(ctx, freshnessLimit)
	defer cancel()
	return r.machine.reach(ctx, index)
}

// keepFresh catches up a few times a second. Raft's heartbeats would not do:
// they also reach a follower that is far behind.
func (r *Replica) keepFresh() {
	var told error = ErrNoQuorum
	for {
		r.checkDisk()
		r.noteMembers()
		wait := reportInterval
		if _, err := r.catchUps.join(r.ctx); err != nil && r.trouble.Load() == nil {
			wait = 2 * retryPause
		}
		if now := r.Fresh(); !errors.Is(now, told) && r.ctx.Err() == nil {
			if told = now; now == nil {
				r.cfg.Log.Info("this node has quorum")
			} else {
				r.cfg.Log.Warn("this node has no quorum, and refuses requests until it has", "reason", now.Error())
			}
		}
		if !routine.Sleep(r.ctx, wait) {
			return
		}
	}
}

// catchUp reports, and returns the index that the replica must reach. It does not
// wait for that, or a node that is behind would also seem to be dead.
func (r *Replica) catchUp() (uint64, error) {
	ctx, cancel := context.WithTimeout(r.ctx, r.cfg.Timeout)
	defer cancel()
	asked := time.Now()
	reply, err := r.report(ctx)
	if r.trouble.Store(nil); err != nil {
		return 0, err
	}
	r.refusing.Store(reply.Refusing)
	switch {
	case reply.Removed && reply.Index >= r.Applied(): // a leader that knows less than this node is no judge
		r.machine.halt(errors.New("this node was removed from its cluster, says the leader. To bring it back, join with a new folder; " +
			"keep this one until `carewire cluster status` on the others shows that they are whole"))
		fallthrough
	case reply.Removed || r.healing.Load():
		return 0, ErrNoQuorum
	case reply.NoTime:
		return 0, r.turnStale(errClocks)
	case reply.Excused && r.leading() == nil:
		return 0, r.turnStale(errExcused)
	}
	r.setClock(reply.Time)
	becomeFresh := func() {
		if r.reachSoon(r.ctx, reply.Index) == nil && r.freshAt.Load().Before(asked) {
			r.freshAt.Store(&asked)
		}
	}
	if r.Applied() >= reply.Index {
		becomeFresh()
	} else if r.reaching.CompareAndSwap(false, true) {
		go func() { becomeFresh(); r.reaching.Store(false) }()
	}
	return reply.Index, nil
}

func (r *Replica) turnStale(why *fault.Error) error {
	r.trouble.Store(why)
	r.freshAt.Store(&time.Time{})
	return why
}

func (r *Replica) report(ctx context.Context) (*Reported, error) {
	report := Report{
		ID:       r.cfg.ID,
		Address:  r.cfg.Network.Address,
		Boot:     r.boot,
		Applied:  r.Applied(),
		NonVoter: r.cfg.NonVoter,
		Fresh:    time.Since(*r.freshAt.Load()) <= freshnessLimit && !r.stalled() && !r.machine.halted.Load(),
		Leaving:  r.leaving.Load(),
		LowDisk:  r.lowDisk.Load(),
		Healing:  r.healing.Load(),
		Release:  r.cfg.Release,
		Format:   persistence.Format,
		Clock:    r.cfg.Clock.own().UnixNano(),
	}
	if l := r.leading(); l != nil {
		reply := &Reported{}
		return reply, l.hear(report, reply)
	}
	if r.reign.Load().id != "" && r.Fresh() == nil {
		return callLeader[Reported](ctx, r, r.caller, "Report", report)
	}
	return r.reportToAll(ctx, report)
}

// reportToAll finds a leader that does not call this node: because the node's
// address has changed, or it was removed while it was away.
func (r *Replica) reportToAll(ctx context.Context, report Report) (*Reported, error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	defer context.AfterFunc(r.reign.Load().ctx, cancel)()

	addresses := map[string]bool{r.reign.Load().address: true}
	for _, server := range slices.Concat(r.memo.read().Members, r.servers()) {
		addresses[string(server.Address)] = ID(server.ID) != r.cfg.ID
	}
	replies, asked := make(chan *Reported, len(addresses)), 0
	for address, other := range addresses {
		if other && address != "" {
			asked++
			go func() {
				reply, err := call[Reported](ctx, r.caller, address, "Report", report)
				if err != nil {
					reply = nil
				}
				replies <- reply
			}()
		}
	}
	for range asked {
		if reply := <-replies; reply != nil {
			return reply, nil
		}
	}
	return nil, ErrNoQuorum
}
