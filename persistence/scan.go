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
	return s.vouch(g.View(func(txn *badger.Txn) error {
		return scan(txn, r, func(key string, value []byte) bool { return s.vouch(nil) == nil && visit(key, value) })
	}))
}

// scan gives visit no row that follows one it could not read.
func scan(txn *badger.Txn, r Range, visit func(string, []byte) bool) error {
	bounded := r.Before != "" // which takes seeing deleted rows, and so old versions too
	c := newCursor(txn, badger.IteratorOptions{Prefix: []byte(r.Prefix), Reverse: r.Reverse, AllVersions: bounded})
	defer c.Close()

	var key string
	more, err := true, c.seek(r.start())
	for ; err == nil && c.Valid(); err = c.next() {
		item := c.Item()
		if bounded && string(item.Key()) >= r.Before {
			break
		}
		if string(item.Key()) == key {
			continue // an older version
		}
		if key = string(item.Key()); item.IsDeletedOrExpired() || key == sumKey {
			continue
		}
		err := item.Value(func(value []byte) error {
			if value == nil {
				value = []byte{}
			}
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
	return err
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
