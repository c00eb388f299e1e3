package replica

import (
	"cmp"
	"context"
	"encoding/binary"
	"fmt"
	"sync/atomic"

	"github.com/hashicorp/raft"
	"google.golang.org/protobuf/proto"

	"github.com/carewire/carewire/cluster/wire"
	"github.com/carewire/carewire/persistence"
)

const (
	appliedKey    = "_applied"
	versionPrefix = "_version/"
)

// machine applies the log to the store. It is deterministic: it reads no
// clock and no randomness, so every replica ends with the same bytes.
type machine struct {
	store    *persistence.Store
	watchers watchers
	applied  atomic.Uint64
	progress atomic.Pointer[chan struct{}] // closed when applied next changes
	level    atomic.Int32
	halted   atomic.Bool
	onHalt   func(error)
	onLevel  func(int) error // is told of a level before any of its data is stored
}

func newMachine(store *persistence.Store, onHalt func(error), onLevel func(int) error) (*machine, error) {
	m := &machine{store: store, onHalt: onHalt, onLevel: onLevel}
	m.progress.Store(new(make(chan struct{})))
	return m, m.load()
}

// halt stops the machine for good. Skipping an entry instead would let this
// replica differ from the others.
func (m *machine) halt(err error) {
	if m.halted.CompareAndSwap(false, true) {
		m.onHalt(err)
	}
}

func (m *machine) advance(index uint64) {
	m.applied.Store(index)
	close(*m.progress.Swap(new(make(chan struct{}))))
}

// reach waits until the entry at index can be read.
func (m *machine) reach(ctx context.Context, index uint64) error {
	for {
		progress := *m.progress.Load()
		if m.applied.Load() >= index {
			return nil
		}
		select {
		case <-progress:
		case <-ctx.Done():
			return ErrNoQuorum
		}
	}
}

// Outcome is the machine's answer to a batch.
type Outcome struct {
	// Index is the batch's place in the log, and the owner's new version if it was applied.
	Index uint64
	Stale bool
	Taken string // the claimed key that exists
}

// entry is a batch on its way through the machine.
type entry struct {
	batch   *wire.Batch // nil for Raft's own entries
	outcome *Outcome
	changed bool
}

// Apply implements raft.FSM.
func (m *machine) Apply(log *raft.Log) any { return m.ApplyBatch([]*raft.Log{log})[0] }

// ApplyBatch implements raft.BatchingFSM. Entries that shared an fsync in the
// log also share an update of the store, as far as their size allows.
func (m *machine) ApplyBatch(logs []*raft.Log) []any {
	results := make([]any, len(logs))
	group, cost := make([]entry, 0, len(logs)), 0
	for i, log := range logs {
		if log.Index <= m.applied.Load() {
			continue // replayed after a restart
		}
		batch, err := decode(log)
		if err == nil {
			err = m.raise(int(batch.GetFormat()))
		}
		if err != nil {
			m.applyGroup(group)
			m.halt(err)
			break
		}
		size := costOf(batch)
		if cost+size > persistence.MaxUpdate {
			m.applyGroup(group)
			group, cost = group[:0], 0
		}
		outcome := &Outcome{Index: log.Index}
		group, cost = append(group, entry{batch: batch, outcome: outcome}), cost+size
		results[i] = outcome
	}
	m.applyGroup(group)
	if m.halted.Load() {
		clear(results)
	}
	return results
}

func decode(log *raft.Log) (*wire.Batch, error) {
	if log.Type != raft.LogCommand {
		return nil, nil
	}
	batch := &wire.Batch{}
	if err := proto.Unmarshal(log.Data, batch); err != nil {
		return nil, fmt.Errorf("log entry %d cannot be read: %w", log.Index, err)
	}
	if batch.Format > persistence.Format {
		return nil, persistence.Newer(fmt.Sprint("log entry ", log.Index), int(batch.Format))
	}
	return batch, nil
}

// costOf is what a batch counts against the store's limit for one update.
func costOf(batch *wire.Batch) int {
	cost := persistence.Cost(batch.GetOwner(), nil) + persistence.Cost(appliedKey, nil)
	for _, write := range batch.GetWrites() {
		cost += persistence.Cost(write.Key, write.Value)
	}
	return cost
}

func (m *machine) applyGroup(group []entry) {
	if len(group) == 0 || m.halted.Load() {
		return
	}
	last := group[len(group)-1].outcome.Index
	err := m.store.Update(func(txn *persistence.Txn) error {
		for i := range group {
			if err := group[i].apply(txn); err != nil {
				return err
			}
		}
		txn.Put(appliedKey, binary.BigEndian.AppendUint64(nil, last))
		return nil
	})
	if err != nil {
		m.halt(explainDisk(fmt.Errorf("apply the log up to entry %d: %w", last, err)))
		return
	}
	for _, e := range group {
		if e.changed {
			m.watchers.notify(e.batch.Owner, e.batch.Writes)
		}
	}
	m.advance(last)
}

func (e *entry) apply(txn *persistence.Txn) error {
	if e.batch == nil {
		return nil
	}
	versionKey := versionPrefix + e.batch.Owner
	row, _, err := txn.Get(versionKey)
	if err != nil {
		return err
	}
	switch version, operation := parseVersion(row); {
	case operation == e.batch.Operation:
		e.outcome.Index = version
		return nil
	case version != e.batch.Version:
		e.outcome.Stale = true
		return nil
	}

	for _, write := range e.batch.Writes {
		if write.Op != wire.Write_CLAIM {
			continue
		}
		if _, taken, err := txn.Get(write.Key); taken || err != nil {
			e.outcome.Taken = write.Key
			return err
		}
	}
	for _, write := range e.batch.Writes {
		if write.Op == wire.Write_DELETE {
			txn.Delete(write.Key)
		} else {
			txn.Put(write.Key, write.Value)
		}
	}
	e.changed = true
	if e.batch.Forget {
		txn.Delete(versionKey)
		return nil
	}
	row = binary.BigEndian.AppendUint64(make([]byte, 0, 16), e.outcome.Index)
	txn.Put(versionKey, binary.BigEndian.AppendUint64(row, e.batch.Operation))
	return nil
}

// parseVersion reads a version row: the log index of the owner's last batch,
// and that batch's operation. An owner without a row is at version 0.
func parseVersion(row []byte) (version, operation uint64) {
	if len(row) != 16 {
		return 0, 0
	}
	return binary.BigEndian.Uint64(row), binary.BigEndian.Uint64(row[8:])
}

// raise follows the cluster's level, which is the format of its latest entries.
func (m *machine) raise(level int) error {
	if level <= int(m.level.Load()) {
		return nil
	}
	if err := m.onLevel(level); err != nil {
		return explainDisk(fmt.Errorf("raise the data format: %w", err))
	}
	m.level.Store(int32(level))
	return nil
}

func (m *machine) load() error {
	level, _, err := m.store.Get(levelOwner)
	if err != nil {
		return err
	}
	if levelIn(level) > persistence.Format {
		return persistence.Newer("the store", levelIn(level))
	}
	row, found, err := m.store.Get(appliedKey)
	if found {
		m.advance(binary.BigEndian.Uint64(row))
	}
	return cmp.Or(err, m.raise(levelIn(level)))
}
