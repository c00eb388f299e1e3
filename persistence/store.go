// Package persistence is the Badger store: ordered keys, atomic updates,
// snapshots and the format version. It knows nothing of what the keys mean.
//
// Updates are not synced. The replicated log in front of the store is what
// makes a write durable, and the store only has to be a prefix of that log.
package persistence

import (
	"errors"
	"fmt"
	"log/slog"
	"os"
	"strings"

	"github.com/dgraph-io/badger/v4"
	"github.com/dgraph-io/badger/v4/options"
)

const (
	// MaxValue keeps every value inside the LSM tree and out of the value log.
	// Larger things are stored in chunks.
	MaxValue = 1<<20 - 1

	// MaxUpdate is the most that the Cost of one update's writes may add up to.
	// Badger allows a transaction 15% of a memtable.
	MaxUpdate = 2 << 20

	memTableSize = 16 << 20
)

// Cost is what one write counts against MaxUpdate.
func Cost(key string, value []byte) int {
	const skipListNode = 100
	return len(key) + len(value) + skipListNode
}

// Store is an ordered key-value store. It is safe for concurrent use, but
// does not detect conflicts: updates must come from one goroutine at a time.
type Store struct {
	db *badger.DB
}

// Open opens the store in dir, and creates it if there is none. It returns
// [ErrUntrusted] for one that has to be rebuilt.
func Open(dir string, log *slog.Logger) (*Store, error) {
	opts := badger.DefaultOptions(dir).
		WithLogger(badgerLog{log}).
		WithDetectConflicts(false).
		WithMetricsEnabled(false).
		WithMemTableSize(memTableSize).
		WithNumMemtables(3).
		WithNumCompactors(2).
		WithCompression(options.None).
		WithBlockCacheSize(0).
		WithValueLogFileSize(16 << 20)

	var db *badger.DB
	err := verify(opts)
	if err == nil {
		db, err = badger.Open(opts)
	}
	switch {
	case errors.Is(err, os.ErrPermission):
		return nil, fmt.Errorf("open the store: %w; run as the data folder's owner", err)
	case err != nil:
		return nil, fmt.Errorf("%w: %w", ErrUntrusted, err)
	}
	return &Store{db: db}, nil
}

// Close flushes and closes the store.
func (s *Store) Close() error { return s.db.Close() }

// Sync makes every finished update durable.
func (s *Store) Sync() error { return s.db.Sync() }

// Get returns a copy of the value at key, and whether there is one.
func (s *Store) Get(key string) (value []byte, found bool, err error) {
	err = s.db.View(func(txn *badger.Txn) error {
		value, found, err = Txn{txn}.Get(key)
		return err
	})
	return value, found, err
}

// Range selects the keys that start with Prefix.
type Range struct {
	Prefix  string
	From    string // the first key to visit; empty for the end of the range
	Reverse bool
}

// Scan visits the range in key order, as of one moment, until visit returns
// false. The value is valid only during the call.
func (s *Store) Scan(r Range, visit func(key string, value []byte) bool) error {
	return s.db.View(func(txn *badger.Txn) error {
		return Txn{txn}.scan(r, visit)
	})
}

// Update applies everything that change writes, or nothing.
func (s *Store) Update(change func(Txn) error) error {
	return s.db.Update(func(txn *badger.Txn) error { return change(Txn{txn}) })
}

// Txn is an update in progress. It reads its own writes.
type Txn struct {
	txn *badger.Txn
}

// Get returns a copy of the value at key, and whether there is one.
func (t Txn) Get(key string) ([]byte, bool, error) {
	item, err := t.txn.Get([]byte(key))
	if errors.Is(err, badger.ErrKeyNotFound) {
		return nil, false, nil
	}
	if err != nil {
		return nil, false, fmt.Errorf("read store: %w", err)
	}
	value, err := item.ValueCopy(nil)
	return value, err == nil, err
}

// Put stores value, which must stay unchanged until the update ends.
func (t Txn) Put(key string, value []byte) error { return t.txn.Set([]byte(key), value) }

// Delete removes key, if it is there.
func (t Txn) Delete(key string) error { return t.txn.Delete([]byte(key)) }

func (t Txn) scan(r Range, visit func(string, []byte) bool) error {
	it := t.txn.NewIterator(badger.IteratorOptions{Prefix: []byte(r.Prefix), Reverse: r.Reverse})
	defer it.Close()

	start := r.From
	if start == "" {
		start = r.Prefix
		if r.Reverse {
			start += "\xff"
		}
	}
	more := true
	for it.Seek([]byte(start)); it.Valid(); it.Next() {
		item := it.Item()
		err := item.Value(func(value []byte) error {
			more = visit(string(item.Key()), value)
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

// badgerLog passes on what an operator should see of Badger's log.
type badgerLog struct{ log *slog.Logger }

func (l badgerLog) Errorf(format string, args ...any) {
	l.log.Error("store", "detail", strings.TrimSpace(fmt.Sprintf(format, args...)))
}

func (l badgerLog) Warningf(format string, args ...any) {
	l.log.Warn("store", "detail", strings.TrimSpace(fmt.Sprintf(format, args...)))
}

func (badgerLog) Infof(string, ...any)  {}
func (badgerLog) Debugf(string, ...any) {}
