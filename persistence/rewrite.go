package persistence

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"

	"github.com/dgraph-io/badger/v4"
)

// The copy follows the updates in rounds, and holds them up only for the last.
const (
	maxRounds = 10
	fewRows   = 256
)

// Rewrite copies the live rows into new files and deletes the old ones, so that
// nothing is left of the rows that were deleted or overwritten before the call.
// Badger's own compaction promises no such thing.
//
// Reads and updates go on meanwhile. The old files go when the last [Snapshot]
// of them is closed, which Rewrite waits for. Calls must not overlap.
func (s *Store) Rewrite(ctx context.Context) error {
	s.rewriting.Lock()
	old := s.current.Load()
	err := s.replace(ctx, old)
	s.rewriting.Unlock()

	if err == nil {
		old.readers.Lock()
		err = old.Close()
	}
	if err := errors.Join(err, s.removeAllBut(s.current.Load().number)); err != nil {
		return fmt.Errorf("rewrite the store: %w", err)
	}
	return nil
}

// replace makes a copy of old the current generation.
func (s *Store) replace(ctx context.Context, old *generation) (err error) {
	next := &generation{number: old.number + 1}
	if next.DB, err = badger.Open(s.optionsOf(next.number)); err != nil {
		return err
	}
	s.flush()
	s.takeChanged(map[string]bool{})
	defer s.takeChanged(nil)

	err = copyAll(ctx, old, next)
	for round := 1; err == nil && round < maxRounds; round++ {
		changed := s.takeChanged(map[string]bool{})
		if err = errors.Join(ctx.Err(), copyRows(old, next, changed)); len(changed) <= fewRows {
			break
		}
	}
	if err == nil {
		err = s.switchTo(old, next)
	}
	if err != nil {
		return errors.Join(s.condemn(err), next.Close())
	}
	return nil
}

// takeChanged returns the keys that were updated since its last call.
func (s *Store) takeChanged(next map[string]bool) (changed map[string]bool) {
	s.updating.Lock()
	defer s.updating.Unlock()
	changed, s.changed = s.changed, next
	return changed
}

func (s *Store) switchTo(old, next *generation) error {
	s.updating.Lock()
	defer s.updating.Unlock()
	s.handOver()
	if err := s.vouch(errors.Join(s.settle(), copyRows(old, next, s.changed))); err != nil {
		return err
	}
	if err := errors.Join(next.Update(func(txn *badger.Txn) error { return setSum(txn, s.sum) }), next.Sync()); err != nil {
		return err
	}
	if err := WriteFile(filepath.Join(s.options.Dir, currentFile), fmt.Appendln(nil, next.number), 0o600); err != nil {
		return err
	}
	s.current.Store(next)
	return nil
}

func copyAll(ctx context.Context, from, to *generation) error {
	view := from.NewTransaction(false)
	defer view.Discard()
	batch := to.NewWriteBatch()
	defer batch.Cancel()

	err := scanAll(view, func(key string, value []byte) error {
		return errors.Join(ctx.Err(), batch.Set([]byte(key), append([]byte{}, value...)))
	})
	return errors.Join(err, batch.Flush())
}

// copyRows makes the given rows equal in both generations, and syncs the copy.
func copyRows(from, to *generation, keys map[string]bool) error {
	source, target := from.NewTransaction(false), to.NewTransaction(false)
	defer source.Discard()
	defer target.Discard()
	batch := to.NewWriteBatch()
	defer batch.Cancel()

	for key := range keys {
		value, _, err := get(source, key)
		if err != nil {
			return err
		}
		if value != nil {
			err = batch.Set([]byte(key), value)
		} else if value, _, err = get(target, key); value != nil { // a needless tombstone would bring the key back
			err = batch.Delete([]byte(key))
		}
		if err != nil {
			return err
		}
	}
	return errors.Join(batch.Flush(), to.Sync())
}
