package replica

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/carewire/carewire/internal/fault"
	"github.com/carewire/carewire/internal/routine"
	"github.com/carewire/carewire/persistence"
)

var errLowDisk = fault.New(fault.Unavailable, "the server is short of disk space, and stores nothing new until the operator frees some").After(30 * time.Second)

// Staleness is how far the replica may be behind the cluster.
func (r *Replica) Staleness() time.Duration {
	if l := r.leading(); l != nil && l.alone.Load() {
		return 0
	}
	return time.Since(*r.freshAt.Load())
}

// Fresh returns nil if the replica holds every write older than two seconds.
func (r *Replica) Fresh() error {
	if r.Staleness() > freshnessLimit || r.machine.halted.Load() {
		return ErrNoQuorum
	}
	return nil
}

// Writable returns nil unless a node of the cluster is short of disk. Every
// node stores every write, and a full disk would kill Badger.
func (r *Replica) Writable() error {
	if r.lowDisk.Load() || r.refusing.Load() {
		return errLowDisk
	}
	return nil
}

// CatchUp returns once every write acknowledged before the call can be read
// here. Concurrent callers share one round trip.
func (r *Replica) CatchUp(ctx context.Context) error {
	for {
		if r.Staleness() == 0 {
			return nil
		}
		if _, err := r.catchUps.join(ctx); err == nil {
			return nil
		}
		if r.Fresh() != nil || !routine.Sleep(ctx, retryPause) {
			return ErrNoQuorum
		}
	}
}

// keepFresh catches up a few times a second. Raft's heartbeats would not do:
// they also reach a follower that is far behind.
func (r *Replica) keepFresh() {
	wasFresh := false
	for {
		r.checkDisk()
		wait := reportInterval
		if _, err := r.catchUps.join(r.ctx); err != nil {
			wait = 2 * retryPause
		}
		if fresh := r.Fresh() == nil; fresh != wasFresh && r.ctx.Err() == nil {
			if wasFresh = fresh; fresh {
				r.cfg.Log.Info("this node has quorum")
			} else {
				r.cfg.Log.Warn("this node has no quorum, and refuses requests until it has")
			}
		}
		if !routine.Sleep(r.ctx, wait) {
			return
		}
	}
}

func (r *Replica) catchUp() (uint64, error) {
	ctx, cancel := context.WithTimeout(r.ctx, livenessLimit)
	defer cancel()
	asked := time.Now()
	reply, err := r.report(ctx)
	if err != nil {
		return 0, err
	}
	if reply.Removed {
		r.machine.halt(errors.New("this node was removed from its cluster; delete its data folder, and join again if it is to come back"))
		return 0, ErrNoQuorum
	}
	r.refusing.Store(reply.Refusing)
	if err := r.machine.reach(ctx, reply.Index); err != nil {
		return 0, err
	}
	r.freshAt.Store(&asked)
	return reply.Index, nil
}

func (r *Replica) report(ctx context.Context) (*Reported, error) {
	report := Report{
		ID:       r.cfg.ID,
		Address:  r.cfg.Network.Address,
		Boot:     r.boot,
		Applied:  r.Applied(),
		NonVoter: r.cfg.NonVoter,
		Fresh:    time.Since(*r.freshAt.Load()) <= freshnessLimit,
		Leaving:  r.leaving.Load(),
		LowDisk:  r.lowDisk.Load(),
	}
	if l := r.leading(); l != nil {
		reply := &Reported{}
		return reply, l.hear(report, reply)
	}
	if r.reign.Load().id != "" && r.Fresh() == nil {
		return callLeader[Reported](ctx, r, "Report", report)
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
	for _, server := range r.servers() {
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

func (r *Replica) checkDisk() {
	free, err := persistence.FreeBytes(r.cfg.Dir)
	low := err == nil && free < r.cfg.MinFreeBytes
	if err := r.journal.Err(); err != nil {
		r.machine.halt(fmt.Errorf("write the log: %w; check the disk, and start the node again", err))
	}
	if was := r.lowDisk.Swap(low); low && !was {
		r.cfg.Log.Error("the disk is nearly full; writes are refused until there is room", "freeBytes", free, "neededBytes", r.cfg.MinFreeBytes)
	}
}
