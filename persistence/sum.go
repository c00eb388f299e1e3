package persistence

import (
	"encoding/binary"
	"fmt"

	"github.com/cespare/xxhash/v2"
	"github.com/dgraph-io/badger/v4"
)

// sumKey holds the sum of the hashes of all other rows, and changes in the same
// transaction as they do. Checksums vouch for the blocks that are there; the sum
// also tells when a table, a memtable or a single row is not. Whatever reads the
// whole store compares it: a start, a snapshot, a backup and [Store.Verify].
const sumKey = "!sum"

var errSum = fmt.Errorf("%w: rows are missing or altered", ErrUntrusted)

// hashOf is 0 for a row that does not exist.
func hashOf(key string, value []byte) uint64 {
	if value == nil {
		return 0
	}
	return xxhash.Sum64String(key) * (xxhash.Sum64(value) | 1)
}

func setSum(txn *badger.Txn, sum uint64) error {
	return txn.Set([]byte(sumKey), binary.BigEndian.AppendUint64(nil, sum))
}

// scanAll visits every row. Only a nil result says that they were all there.
func scanAll(view *badger.Txn, visit func(key string, value []byte) error) error {
	stored, _, err := get(view, sumKey)
	if err != nil {
		return err
	}
	sum, err := addUp(view, visit)
	if err == nil && stored != nil && sum != binary.BigEndian.Uint64(stored) { // it is absent during a restore
		return errSum
	}
	return err
}

func addUp(view *badger.Txn, visit func(key string, value []byte) error) (sum uint64, stopped error) {
	err := scan(view, Range{}, func(key string, value []byte) bool {
		sum, stopped = sum+hashOf(key, value), visit(key, value)
		return stopped == nil
	})
	if err != nil {
		return 0, err
	}
	return sum, stopped
}

// loadSum reads the whole store as it opens. One that a release without sums
// has written last gets its sum now, unless its files leave a doubt.
func (s *Store) loadSum(doubt error) error {
	g := s.current.Load()
	view := g.NewTransaction(false)
	defer view.Discard()
	stored, version, err := get(view, sumKey)
	if err != nil {
		return err
	}
	keys := s.emptyFilter()
	if s.sum, err = addUp(view, keys.addRow); err != nil {
		return err
	}
	s.filter.Store(keys)

	switch current := stored != nil && version == g.MaxVersion(); {
	case current && s.sum != binary.BigEndian.Uint64(stored):
		return errSum
	case current:
		return nil
	case doubt != nil:
		return doubt
	}
	return g.Update(func(txn *badger.Txn) error { return setSum(txn, s.sum) })
}

// vouch is the last step of a read. It fails the store if the read met damage,
// or if a compaction may have dropped rows before the read.
func (s *Store) vouch(err error) error {
	if err == nil && s.cleared.Load() != mismatches.Load() {
		err = s.recheck()
	}
	return s.condemn(err)
}

// recheck finds out whether the latest bad block was this store's.
func (s *Store) recheck() error {
	s.rechecking.Lock()
	defer s.rechecking.Unlock()
	count := mismatches.Load()
	if err := s.Err(); err != nil || s.cleared.Load() == count {
		return err
	}
	g := s.hold()
	defer g.release()
	err := g.View(func(view *badger.Txn) error { return scanAll(view, func(string, []byte) error { return nil }) })
	if s.condemn(err) == nil {
		s.cleared.Store(count)
	}
	return err
}
