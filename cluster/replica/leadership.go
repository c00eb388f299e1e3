package replica

import (
	"context"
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
	began       time.Time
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
	l.began = time.Now()
	l.alone.Store(r.Alone())
	own.leadership.Store(l)
	defer own.leadership.Store(nil)

	for {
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
		for _, other := range l.heard {
			reply.Refusing = reply.Refusing || other.LowDisk && time.Since(other.at) < livenessLimit
		}
		l.mu.Unlock()
		if before.Applied = report.Applied; before != report {
			select {
			case l.changed <- struct{}{}:
			default:
			}
		}
	}
	if reply.Index, err = l.confirms.join(l.ctx); err != nil || member() {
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
	ctx, cancel := context.WithTimeout(l.ctx, electionTimeout)
	defer cancel()

	voters := slices.DeleteFunc(slices.Clone(l.r.servers()), func(s raft.Server) bool { return s.Suffrage != raft.Voter })
	votes := make(chan bool, len(voters))
	for _, voter := range voters {
		if ID(voter.ID) == l.r.cfg.ID {
			votes <- l.r.raft.CurrentTerm() == l.term
			continue
		}
		go func() {
			term, err := peer.Call[uint64](ctx, l.r.caller, string(voter.Address), serviceName+".Term", true)
			votes <- err == nil && *term <= l.term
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
	l.mu.Lock()
	defer l.mu.Unlock()
	last := l.heard[id]
	return last.Report, last.ID == id && (time.Since(last.at) < livenessLimit || id == l.r.cfg.ID)
}

// Leave takes this node out of the roster from its next report on.
func (r *Replica) Leave(ctx context.Context) {
	r.leaving.Store(true)
	_, _ = r.catchUps.join(ctx) // without quorum there is nobody to tell
}

// HandOver passes leadership to a live voter, if this node has it.
func (r *Replica) HandOver() {
	l := r.leading()
	if l == nil {
		return
	}
	for _, s := range r.servers() {
		report, recent := l.lastHeard(ID(s.ID))
		if ID(s.ID) != r.cfg.ID && s.Suffrage == raft.Voter && recent && report.Fresh && !report.Leaving &&
			r.await(func() raft.Future { return r.raft.LeadershipTransferToServer(s.ID, s.Address) }) == nil {
			return
		}
	}
}
