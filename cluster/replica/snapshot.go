package replica

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"io"
	"math"
	"path/filepath"
	"time"

	"github.com/hashicorp/raft"

	"github.com/carewire/carewire/cluster/journal"
	"github.com/carewire/carewire/internal/routine"
	"github.com/carewire/carewire/persistence"
)

// Snapshot implements raft.FSM.
func (m *machine) Snapshot() (raft.FSMSnapshot, error) {
	if m.halted.Load() {
		return nil, errors.New("the replica has halted")
	}
	return snapshot{store: m.store, frozen: m.store.Snapshot()}, nil
}

// Restore implements raft.FSM.
func (m *machine) Restore(stream io.ReadCloser) error {
	m.applied.Store(0)
	if err := errors.Join(m.store.Restore(stream, appliedKey), m.loadApplied()); err != nil {
		m.halt(err)
		return err
	}
	m.watchers.reset()
	return nil
}

type snapshot struct {
	store  *persistence.Store
	frozen *persistence.Snapshot
}

func (s snapshot) Persist(sink raft.SnapshotSink) error {
	// The log shrinks after a snapshot, so the store must not need it any more.
	if err := s.store.Sync(); err != nil {
		return err
	}
	return s.frozen.Write(sink)
}

func (s snapshot) Release() { s.frozen.Close() }

// sealing starts a new log segment with each snapshot, because only whole
// segments can be deleted.
type sealing struct {
	*machine
	journal *journal.Journal
}

func (s sealing) Snapshot() (raft.FSMSnapshot, error) {
	s.journal.Seal()
	return s.machine.Snapshot()
}

// leastSnapshotEntries is how far the log of a small store grows between snapshots.
const leastSnapshotEntries = 250_000

// spaceSnapshots lets the log grow with the store. A snapshot copies every row,
// so at a fixed distance each write would cost the more, the more is stored.
func (r *Replica) spaceSnapshots() {
	const rowsPerEntry = 8
	for {
		conf := r.raft.ReloadableConfig()
		conf.SnapshotThreshold = max(leastSnapshotEntries, r.Rows()/rowsPerEntry)
		_ = r.raft.ReloadConfig(conf) // any threshold is valid
		if !routine.Sleep(r.ctx, time.Minute) {
			return
		}
	}
}

// Compact takes a snapshot now, and deletes as much of the log as that covers.
func (r *Replica) Compact() error { return r.dropLog(math.MaxUint64) }

// dropLog takes a snapshot, and deletes the segments up to an index that it covers.
func (r *Replica) dropLog(upTo uint64) error {
	err := r.await(func() raft.Future { return r.raft.Snapshot() })
	if err != nil && !errors.Is(err, raft.ErrNothingNewToSnapshot) {
		return err
	}
	covered, err := r.snapshotIndex()
	if err != nil {
		return err
	}
	// Raft does not sync its removal of the snapshot before.
	return errors.Join(r.logs.DeleteRange(0, min(upTo, covered)), persistence.SyncDir(filepath.Join(r.cfg.Dir, "snapshots")))
}

// Digest returns a hash of the whole store. Replicas that have applied the same
// entries have the same digest.
func (r *Replica) Digest() (string, error) {
	frozen := r.Snapshot()
	defer frozen.Close()
	sum := sha256.New()
	err := frozen.Write(sum)
	return hex.EncodeToString(sum.Sum(nil)), err
}
