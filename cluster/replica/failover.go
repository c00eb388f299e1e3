package replica

import (
	"cmp"
	"context"
	"strings"
	"sync"
	"time"

	"github.com/hashicorp/raft"

	"github.com/carewire/carewire/cluster/peer"
	"github.com/carewire/carewire/internal/routine"
)

// Raft finds a new leader by random timers, which takes two to three timeouts.
// Here the followers compare notes instead. When a majority has missed the leader
// for one timeout, or knows that it is gone, the one with the best log stands at
// once. This only chooses the moment: the election is Raft's, and its timers remain.

// Opinion is a voter's view of the leader, and its claim to succeed it.
type Opinion struct {
	ID              ID
	Leads, Stands   bool
	Able            bool // to vote
	Leaving         bool // and so no successor
	Silence         time.Duration
	LastTerm, Index uint64
}

func (o Opinion) outranks(other Opinion) bool {
	if o.Leaving != other.Leaving && o.LastTerm == other.LastTerm && o.Index == other.Index {
		return other.Leaving
	}
	return cmp.Or(cmp.Compare(o.LastTerm, other.LastTerm), cmp.Compare(o.Index, other.Index), strings.Compare(string(other.ID), string(o.ID))) > 0
}

func (r *Replica) opinion() Opinion {
	o := Opinion{ID: r.cfg.ID}
	if r.stalled() || r.healing.Load() || r.machine.halted.Load() {
		return o
	}
	state := r.raft.State()
	o.Leads, o.Stands = state == raft.Leader, state == raft.Candidate
	o.Able, o.Leaving, o.Silence = true, r.leaving.Load() || r.full.Load(), r.silence()
	o.Index, o.LastTerm = r.lastEntry()
	return o
}

func (r *Replica) silence() time.Duration {
	return min(time.Since(r.raft.LastContact()), time.Since(r.started))
}

func (r *Replica) watchLeader() {
	for routine.Sleep(r.ctx, r.cfg.Timeout/20) {
		// A release of format 1 drops the link over a call that it does not know.
		if r.Needs(2) == nil && r.raft.State() == raft.Follower && r.silence() > r.cfg.Timeout/8 && r.shouldStand() {
			r.cfg.Log.Info("the leader is gone; this node stands for election")
			r.transport.stand()
			routine.Sleep(r.ctx, r.cfg.Timeout/2)
		}
	}
}

func (r *Replica) shouldStand() bool {
	voters, own, leader := votersAmong(r.servers()), r.opinion(), r.reign.Load()
	ctx, cancel := context.WithTimeout(r.ctx, r.cfg.Timeout/8)
	defer cancel()

	asked, opinions, votes := time.Now(), make([]Opinion, len(voters)), false
	var asking sync.WaitGroup
	for i, voter := range voters {
		switch id := ID(voter.ID); {
		case id == r.cfg.ID:
			opinions[i], votes = own, true
		case id != leader.id || own.Silence < r.cfg.Timeout: // by then its answer would change nothing
			asking.Go(func() {
				if opinion, err := peer.Call[Opinion](ctx, r.caller, string(voter.Address), serviceName+".Opinion", true); err == nil {
					opinions[i] = *opinion
				}
			})
		}
	}
	asking.Wait()

	needed := r.cfg.Timeout
	if isGone(leader.id, r.caller.RefusedSince(leader.address, asked), opinions) {
		needed /= 10
	}
	return votes && r.silence() >= needed && r.raft.State() == raft.Follower && wins(own, opinions, needed, majorityOf(voters))
}

// isGone reports whether there is no need to wait for the timeout: the leader's
// port refuses calls, or it says that it no longer leads, and nobody else does or is about to.
func isGone(leader ID, refused bool, opinions []Opinion) bool {
	answers, resigned := 0, false
	for _, o := range opinions {
		if o.Leads || o.Stands {
			return false
		}
		if o.ID != "" {
			answers, resigned = answers+1, resigned || o.ID == leader
		}
	}
	// In the middle of a handover no leader is known, and the successor may be slow to answer.
	return refused || resigned || leader == "" && answers == len(opinions)
}

// wins reports whether a majority has missed the leader for long enough, and own is the best of them.
func wins(own Opinion, opinions []Opinion, silence time.Duration, majority int) bool {
	for _, o := range opinions {
		if !o.Able || o.Leads || o.Silence < silence {
			continue
		}
		if majority--; o.outranks(own) {
			return false
		}
	}
	return own.Able && !own.Leaving && majority <= 0
}

// HandOver passes leadership to a fit voter, if this node has it.
func (r *Replica) HandOver() {
	if l := r.leading(); l != nil {
		l.handTo(func(s raft.Server) bool {
			report, recent := l.lastHeard(ID(s.ID))
			return recent && report.Fresh && !report.Leaving && !report.LowDisk
		})
	}
}

func (l *leadership) handTo(fit func(raft.Server) bool) {
	for _, s := range votersAmong(l.r.servers()) {
		if ID(s.ID) != l.r.cfg.ID && fit(s) && l.r.await(func() raft.Future { return l.r.raft.LeadershipTransferToServer(s.ID, s.Address) }) == nil {
			return
		}
	}
}

// giveWay ends a leadership that Raft sees no reason to end: the leader is short
// of disk, or its followers hear it but cannot call it.
func (l *leadership) giveWay() {
	if l.excuses(raft.ServerID(l.r.cfg.ID)) {
		l.r.HandOver()
	}
	voters, heard := votersAmong(l.r.servers()), 0
	for _, voter := range voters {
		if _, recent := l.lastHeard(ID(voter.ID)); recent || ID(voter.ID) == l.r.cfg.ID {
			heard++
		}
	}
	if heard < majorityOf(voters) && !l.settling() {
		l.handTo(func(s raft.Server) bool { return l.r.transport.follower(s.ID).reachedWithin(l.r.cfg.Timeout / 2) })
	}
}
