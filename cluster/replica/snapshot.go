package replica

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"io"

	"github.com/hashicorp/raft"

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
	err := m.store.Restore(stream, appliedKey)
	if err == nil {
		err = m.load()
	}
	if err != nil {
		m.halt(explainDisk(err))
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
	return write(s.frozen, sink)
}

// write streams a snapshot in the format of its level.
func write(frozen *persistence.Snapshot, w io.Writer) error {
	level, err := frozen.Get(levelOwner)
	if err != nil {
		return err
	}
	return frozen.Write(w, levelIn(level))
}

func (s snapshot) Release() { s.frozen.Close() }

// Digest returns a hash of the whole store. Replicas that have applied the same
// entries have the same digest.
func (r *Replica) Digest() (string, error) {
	frozen := r.Snapshot()
	defer frozen.Close()
	sum := sha256.New()
	err := write(frozen, sum)
	return hex.EncodeToString(sum.Sum(nil)), err
}
