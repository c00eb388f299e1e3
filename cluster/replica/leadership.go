package replica

import (
	"context"
	"errors"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/hashicorp/raft"

	"github.com/carewire/carewire/cluster/peer"
	"github.com/carewire/carewire/internal/routine"
)

// leadership is this node's term as leader, from the moment it has applied all
// that earlier leaders committed.
type leadership struct {
	r           *Replica
	ctx         context.Context
	term        uint64
	awake       atomic.Pointer[time.Time] // since when it has been listening
	excused     atomic.Pointer[map[raft.ServerID]bool]
	predecessor ID
	alone       atomic.Bool // no other node can lead, so this one is never behind
	confirms    rounds
	changed     chan struct{}
	changing    sync.Mutex // held during a change of Raft's configuration

	mu    sync.Mutex
	heard map[ID]heard
}

type heard struct {
	Report
	at time.Time
}

func (r *Replica) lead(own *reign, predecessor ID) {
	ctx := own.ctx
	l := &leadership{
		r: r, ctx: ctx, term: r.raft.CurrentTerm(), predecessor: predecessor,
		changed: make(chan struct{}, 1), heard: map[ID]heard{},
	}
	l.confirms.run = l.confirm
	for r.await(func() raft.Future { return r.raft.Barrier(0) }) != nil {
		if !routine.Sleep(ctx, retryPause) {
			return
		}
	}
	l.awake.Store(new(time.Now()))
	l.excused.Store(new(map[raft.ServerID]bool{}))
	l.alone.Store(r.Alone())
	own.leadership.Store(l)
	defer own.leadership.Store(nil)

	for last := time.Now(); ; {
		// A leader that was held up itself has missed reports through no fault of the others.
		if time.Since(last) > r.cfg.Timeout/2+reportInterval {
			l.awake.Store(new(time.Now()))
		}
		last = time.Now()
		l.reconcile()
		select {
		case <-ctx.Done():
			return
		case <-l.changed:
		case <-time.After(reportInterval / 2):
		}
	}
}

// hear takes a node's report, and answers it once this node is sure to still lead.
func (l *leadership) hear(report Report, reply *Reported) (err error) {
	member := func() bool {
		return slices.ContainsFunc(l.r.servers(), func(s raft.Server) bool { return ID(s.ID) == report.ID })
	}
	if member() {
		l.mu.Lock()
		before := l.heard[report.ID].Report
		l.heard[report.ID] = heard{Report: report, at: time.Now()}
		l.mu.Unlock()
		reply.Refusing = l.weighDisks()
		reply.Excused = l.excuses(raft.ServerID(report.ID))
		if before.Applied, before.Clock = report.Applied, report.Clock; before != report {
			select {
			case l.changed <- struct{}{}:
			default:
			}
		}
	}
	if reply.Index, err = l.confirms.join(l.ctx); err != nil {
		return err
	}
	if member() {
		if reply.Time, err = l.agreedTime(); errors.Is(err, errClocks) {
			reply.NoTime, err = true, nil
		}
		return err
	}
	// The removal must be committed before the node acts on it.
	reply.Removed = true
	if l.r.await(func() raft.Future { return l.r.raft.Barrier(0) }) != nil || member() {
		return ErrNoQuorum
	}
	return nil
}

// confirm returns the index of the last committed write, after a majority has
// said that no newer leader exists. Raft's own VerifyLeader would count
// non-voters, and answers that were on their way before it was asked.
func (l *leadership) confirm() (uint64, error) {
	index := l.r.lastCommittedWrite()
	ctx, cancel := context.WithTimeout(l.ctx, l.r.cfg.Timeout)
	defer cancel()

	voters := votersAmong(l.r.servers())
	votes := make(chan bool, len(voters))
	for _, voter := range voters {
		if ID(voter.ID) == l.r.cfg.ID {
			votes <- l.r.raft.CurrentTerm() == l.term
			continue
		}
		go func() {
			term, err := askTerm(ctx, l.r.caller, voter)
			votes <- err == nil && term <= l.term
		}()
	}
	agreed := 0
	for range voters {
		if <-votes {
			if agreed++; agreed > len(voters)/2 {
				return index, nil
			}
		}
	}
	return 0, ErrNoQuorum
}

func askTerm(ctx context.Context, caller *peer.Caller, of raft.Server) (uint64, error) {
	term, err := peer.Call[uint64](ctx, caller, string(of.Address), serviceName+".Term", true)
	if err != nil {
		return 0, err
	}
	return *term, nil
}

// lastCommittedWrite skips Raft's own entries, which the state machine never sees.
func (r *Replica) lastCommittedWrite() uint64 {
	for index := r.raft.CommitIndex(); index > r.Applied(); index-- {
		var entry raft.Log
		if r.logs.GetLog(index, &entry) == nil && entry.Type == raft.LogCommand {
			return index
		}
	}
	return r.Applied()
}

// lastHeard returns a node's last report, and whether that is recent.
func (l *leadership) lastHeard(id ID) (report Report, recent bool) {
	last := l.heardOf(id)
	return last.Report, l.isRecent(last)
}

func (l *leadership) heardOf(id ID) heard {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.heard[id]
}

// isRecent need not wait for the timeout if the node's port has refused a call since.
func (l *leadership) isRecent(last heard) bool {
	return last.ID == l.r.cfg.ID || time.Since(last.at) < l.r.cfg.Timeout && !l.r.caller.RefusedSince(last.Address, last.at)
}

// settling reports whether a node that has not been heard may just not have had the time.
func (l *leadership) settling() bool { return time.Since(*l.awake.Load()) < l.r.cfg.Timeout }

// Leave takes this node out of the roster from its next report on.
func (r *Replica) Leave(ctx context.Context) {
	r.leaving.Store(true)
	_, _ = r.catchUps.join(ctx) // without quorum there is nobody to tell
}
