package replica

import (
	"errors"
	"fmt"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/hashicorp/raft"

	"github.com/carewire/carewire/internal/fault"
	"github.com/carewire/carewire/persistence"
)

// A node that is short of disk is excused: the leader sends it no entries and gives
// it no actors until it has room. Only when too few voters would be left does the
// cluster refuse writes instead. Every node then stays, and goes on serving reads.

var (
	errLowDisk = fault.New(fault.Unavailable, "the server is short of disk space, and stores nothing new until the operator frees some").After(30 * time.Second)
	errExcused = fault.New(fault.Unavailable, "this node is short of disk space, and has left the others to go on; use another").After(time.Second)
)

// reserve is the free disk that a node keeps even if the cluster cannot do without it.
func (c Config) reserve() uint64 { return min(c.MinFreeBytes/8, 32<<20) }

// hasRoom takes a disk that does not say for one that has.
func (c Config) hasRoom(bytes uint64) bool {
	free, err := persistence.FreeBytes(c.Dir)
	return err != nil || free >= bytes
}

// Writable returns nil unless writes are refused for lack of disk.
func (r *Replica) Writable() error {
	if r.lowDisk.Load() || r.refusing.Load() {
		return errLowDisk
	}
	return nil
}

func (r *Replica) checkDisk() {
	if err := r.journal.Err(); err != nil {
		r.diskFailed(fmt.Errorf("write the log: %w", err))
	}
	if err := r.Err(); err != nil {
		r.diskFailed(err)
	}
	needed := r.cfg.MinFreeBytes
	if r.lowDisk.Load() {
		needed += needed / 8 // or the node would come and go with each entry
	}
	free, err := persistence.FreeBytes(r.cfg.Dir)
	low := err == nil && free < needed
	r.full.Store(err == nil && free < r.cfg.reserve())
	if was := r.lowDisk.Swap(low); low && !was {
		r.cfg.Log.Error("the disk is nearly full; this node stores no new writes until there is room", "freeBytes", free, "neededBytes", needed+needed/8)
	} else if was && !low {
		r.cfg.Log.Info("the disk has room again")
	}
}

func (r *Replica) diskFailed(cause error) { r.machine.halt(explainDisk(cause)) }

// explainDisk adds what follows from a failure to read or write.
func explainDisk(cause error) error {
	if errors.Is(cause, persistence.ErrUntrusted) || errors.Is(cause, syscall.ENOSPC) {
		return fmt.Errorf("%w; %w", cause, ErrRestart)
	}
	return fmt.Errorf("%w; check the disk, and start the node again", cause)
}

// weighDisks decides who is excused, and reports whether writes must be refused instead.
func (l *leadership) weighDisks() (refuse bool) {
	servers := l.r.servers()
	low, fit, lowVoter := map[raft.ServerID]bool{}, 0, false
	for _, server := range servers {
		report, recent := l.lastHeard(ID(server.ID))
		voter := server.Suffrage == raft.Voter
		if recent && report.LowDisk {
			low[server.ID], lowVoter = true, lowVoter || voter
		} else if voter && (recent || l.settling()) {
			fit++
		}
	}
	if refuse = lowVoter && fit < majorityOf(votersAmong(servers)); refuse {
		clear(low)
	}
	l.excused.Store(&low)
	return refuse
}

func (l *leadership) excuses(id raft.ServerID) bool { return (*l.excused.Load())[id] }

// stopwatch times an operation that may never end.
type stopwatch struct{ began atomic.Pointer[time.Time] }

func (w *stopwatch) start() { w.began.Store(new(time.Now())) }
func (w *stopwatch) stop()  { w.began.Store(nil) }

func (w *stopwatch) exceeds(limit time.Duration) bool {
	began := w.began.Load()
	return began != nil && time.Since(*began) > limit
}

// stalled reports whether the disk hangs. Raft would not notice, because its
// heartbeats touch no disk. A stalled leader falls silent, so that another is elected.
func (r *Replica) stalled() bool {
	limit := 3 * r.cfg.Timeout
	return r.appending.exceeds(limit) || r.applying.exceeds(limit)
}
