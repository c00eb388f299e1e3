package persistence

import (
	"errors"
	"fmt"
	"io"

	"github.com/dgraph-io/badger/v4"
)

// Restore makes the store equal to a snapshot stream. The row at lastKey is
// removed first and written last, so its presence marks a finished restore.
// Readers see a mix of old and new rows until Restore returns.
func (s *Store) Restore(r io.Reader, lastKey string) error {
	s.rewriting.Lock()
	defer s.rewriting.Unlock()
	s.flush()
	s.dropFilters()
	defer s.cache.suspend()()

	db := s.current.Load()
	err := db.Update(func(txn *badger.Txn) error { return errors.Join(set(txn, lastKey, nil), set(txn, sumKey, nil)) })
	if err := errors.Join(err, s.Sync()); err != nil {
		return fmt.Errorf("restore store: %w", err)
	}
	last, sum, err := s.replaceRows(r, lastKey)
	if err != nil {
		return fmt.Errorf("restore store: %w", s.condemn(err))
	}
	s.updating.Lock()
	s.sum = sum
	s.updating.Unlock()
	err = db.Update(func(txn *badger.Txn) error { return errors.Join(set(txn, lastKey, last), setSum(txn, sum)) })
	return errors.Join(err, s.Sync())
}

// replaceRows walks the stream and the store side by side, and writes the
// difference. It returns the value of the row it held back, and the sum of all.
func (s *Store) replaceRows(r io.Reader, holdBack string) (held []byte, sum uint64, err error) {
	old := s.Snapshot()
	defer old.Close()
	c := newCursor(old.view, badger.IteratorOptions{})
	defer c.Close()
	unread := c.seek("")

	batch := s.current.Load().NewWriteBatch()
	defer batch.Cancel()
	deleteBefore := func(key string) error {
		for ; unread == nil && c.Valid() && string(c.Item().Key()) <= key; unread = c.next() {
			if string(c.Item().Key()) == key {
				continue
			}
			if err := batch.Delete(c.Item().KeyCopy(nil)); err != nil {
				return err
			}
		}
		return unread
	}

	err = ReadSnapshot(r, func(key string, value []byte) error {
		if sum += hashOf(key, value); key == holdBack {
			held = value
			return nil
		}
		return errors.Join(deleteBefore(key), batch.Set([]byte(key), value))
	})
	if err != nil {
		return nil, 0, err
	}
	return held, sum, errors.Join(deleteBefore("\xff"), batch.Flush())
}
