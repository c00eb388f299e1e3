// Package persistence is the Badger store: ordered keys, atomic updates,
// snapshots, encryption and the format version. It knows nothing of what the keys mean.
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
	"sync"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/dgraph-io/badger/v4"
	"github.com/dgraph-io/badger/v4/options"

	"github.com/carewire/carewire/internal/fault"
)

const (
	// MaxValue keeps every value inside the LSM tree and out of the value log.
	// Larger things are stored in chunks.
	MaxValue = 1<<20 - 1

	// MaxUpdate is the most that the Cost of one update's writes may add up to.
	// Badger allows a transaction 15% of a memtable.
	MaxUpdate = 2 << 20

	memTableSize = 16 << 20
	memTables    = 3
	// Keys are spread evenly, so merging new tables rewrites the whole level below them.
	// It pays to have that level as large as they are together. More of them would
	// be quicker still, but would keep deleted rows on a small disk for too long.
	unmergedTables = 5

	// An encrypted store keeps what it has decrypted in these caches.
	blockCacheBytes = 64 << 20
	indexCacheBytes = 64 << 20
)

// Cost is what one write counts against MaxUpdate.
func Cost(key string, value []byte) int {
	const skipListNode = 100
	return len(key) + len(value) + skipListNode
}

// Store is an ordered key-value store. It is safe for concurrent use, but
// does not detect conflicts: updates must come from one goroutine at a time.
type Store struct {
	options  badger.Options
	current  atomic.Pointer[generation]
	cache    cache
	filter   atomic.Pointer[filter] // nil until it is built
	lastRows int                    // in the last update, as a guess at the next

	handedOver atomic.Pointer[chan struct{}] // closed when Badger has taken the last rows in
	failed     atomic.Pointer[error]

	rechecking sync.Mutex
	cleared    atomic.Uint64 // the count of mismatches that are known not to be this store's

	rewriting sync.Mutex // keeps a restore and a rewrite apart

	updating   sync.Mutex      // held to write to Badger, and for the fields below
	flushing   *time.Timer     // nil while nothing is unwritten
	sum        uint64          // of all rows, the unwritten ones included
	changed    map[string]bool // the keys that a rewrite has yet to copy again; nil if none runs
	nextFilter *filter         // nil unless one is being built

	background sync.WaitGroup
	closing    atomic.Bool
}

// Open opens the store in dir, and creates it if there is none. It returns
// [ErrUntrusted] for one that has to be rebuilt, and also under a wrong key.
func Open(dir string, key *Key, log *slog.Logger) (*Store, error) {
	opts := badger.DefaultOptions(dir).
		WithLogger(badgerLog{log}).
		WithDetectConflicts(false).
		WithMetricsEnabled(false).
		WithMemTableSize(memTableSize).
		WithNumMemtables(memTables).
		WithNumCompactors(2).
		WithNumLevelZeroTables(unmergedTables).
		WithBaseLevelSize(unmergedTables * memTableSize).
		WithCompression(options.None).
		WithChecksumVerificationMode(options.OnBlockRead).
		WithBlockCacheSize(0).
		WithValueLogFileSize(16 << 20)
	if key != nil {
		opts = opts.WithEncryptionKey(key.store).WithBlockCacheSize(blockCacheBytes).WithIndexCacheSize(indexCacheBytes)
	}

	s := &Store{options: opts, cache: cache{unwritten: noneUnwritten()}}
	switch err := s.openCurrent(); {
	case errors.Is(err, os.ErrPermission):
		return nil, fmt.Errorf("open the store: %w; run as the data folder's owner", err)
	case IsDamage(err) && !errors.Is(err, ErrUntrusted):
		return nil, fmt.Errorf("%w: %w", ErrUntrusted, err)
	case err != nil:
		return nil, fmt.Errorf("open the store: %w", err)
	}
	return s, nil
}

// Close flushes and closes the store.
func (s *Store) Close() error {
	s.closing.Store(true)
	s.background.Wait()
	s.flush()
	if err := s.settle(); errors.Is(err, syscall.ENOSPC) {
		return err // Badger would write a table; the next process opens it as after a crash
	}
	return errors.Join(s.settle(), s.current.Load().Close())
}

// Sync makes every finished update durable.
func (s *Store) Sync() error {
	s.flush()
	if err := s.settle(); err != nil {
		return err
	}
	g := s.hold()
	defer g.release()
	if err := g.Sync(); err != nil {
		s.fail(fmt.Errorf("sync the store: %w", err)) // a second try would succeed, and prove nothing
	}
	return s.Err()
}

// Err returns why the store must not be used any more, or nil.
func (s *Store) Err() error {
	if err := s.failed.Load(); err != nil {
		return *err
	}
	return nil
}

var errFailed = fault.New(fault.Unavailable, "this node cannot use its disk; try again").After(time.Second)

// failure is its cause to the operator, and errFailed to a client.
type failure struct{ error }

func (f failure) Unwrap() []error { return []error{f.error, errFailed} }

func (s *Store) fail(err error) { s.failed.CompareAndSwap(nil, new(error(failure{err}))) }

// condemn returns err, and fails the store if that reports damage.
func (s *Store) condemn(err error) error {
	if errors.Is(err, ErrUntrusted) {
		s.fail(err)
		return failure{err}
	}
	return err
}

// Get returns the value at key, which must not be changed, and whether there is one.
func (s *Store) Get(key string) (value []byte, found bool, err error) {
	row, err := s.Row(key)
	return row.Value, row.Value != nil, err
}

// Row returns the row at key. It is never nil.
func (s *Store) Row(key string) (*Row, error) {
	if s.filter.Load().rulesOut(key) {
		return noRow, nil
	}
	row, epoch := s.cache.get(key)
	if row != nil {
		return row, nil
	}
	if err := s.settle(); err != nil {
		return noRow, err
	}
	g := s.hold()
	defer g.release()
	txn := g.NewTransaction(false)
	defer txn.Discard()
	value, _, err := get(txn, key)
	if err := s.vouch(err); err != nil {
		return noRow, err
	}
	row = rowOf(value)
	s.cache.add(key, row, epoch)
	return row, nil
}

// get returns nil for a missing row, and an empty slice for an empty one. The
// version is Badger's number of the transaction that wrote it.
func get(txn *badger.Txn, key string) (value []byte, version uint64, err error) {
	prefix := []byte(key)
	c := newCursor(txn, badger.IteratorOptions{Prefix: prefix})
	defer c.Close()
	found, err := c.find(prefix, txn.ReadTs())
	if err != nil || found.Meta&tombstone != 0 {
		return nil, 0, err
	}
	return found.Value, found.Version, nil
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
