package persistence

import (
	"fmt"

	"github.com/dgraph-io/badger/v4"
)

// Range selects the keys that start with Prefix.
type Range struct {
	Prefix  string
	From    string // the first key to visit; empty for the end of the range
	Reverse bool
	// Before ends a forward scan at a key. A visitor that stops there instead would
	// first wait for Badger to step over every deleted row that follows.
	Before string
}

// Scan visits the range in key order, as of one moment, until visit returns
// false. The value is valid only during the call.
func (s *Store) Scan(r Range, visit func(key string, value []byte) bool) error {
	if s.cache.ahead(r.Prefix) {
		s.flush()
	}
	if err := s.settle(); err != nil {
		return err
	}
	g := s.hold()
	defer g.release()
	return g.View(func(txn *badger.Txn) error { return scan(txn, r, visit) })
}

func scan(txn *badger.Txn, r Range, visit func(string, []byte) bool) error {
	bounded := r.Before != "" // which takes seeing deleted rows, and so old versions too
	it := txn.NewIterator(badger.IteratorOptions{Prefix: []byte(r.Prefix), Reverse: r.Reverse, AllVersions: bounded})
	defer it.Close()

	var key string
	more := true
	for it.Seek([]byte(r.start())); it.Valid(); it.Next() {
		item := it.Item()
		if bounded && string(item.Key()) >= r.Before {
			break
		}
		if string(item.Key()) == key {
			continue // an older version
		}
		if key = string(item.Key()); item.IsDeletedOrExpired() {
			continue
		}
		err := item.Value(func(value []byte) error {
			more = visit(key, value)
			return nil
		})
		if err != nil {
			return fmt.Errorf("scan store: %w", err)
		}
		if !more {
			break
		}
	}
	return nil
}

func (r Range) start() string {
	switch {
	case r.From != "":
		return r.From
	case r.Reverse:
		return r.Prefix + "\xff"
	}
	return r.Prefix
}
