package persistence

import (
	"fmt"
	"syscall"
	"time"

	"github.com/dgraph-io/badger/v4"
)

// maxUnwrittenAge is how long changes gather before Badger is given them, unless they reach MaxUpdate first.
const maxUnwrittenAge = time.Second

// Update applies everything that write stages, or nothing. Every later read
// sees it, although Badger may get it only with later updates. If Badger then
// fails, so does every later update, sync, scan and read that needs Badger.
func (s *Store) Update(write func(*Txn) error) error {
	t := &Txn{store: s, latest: make(map[string][]byte, s.lastRows)}
	if err := write(t); err != nil {
		return err
	}
	s.lastRows = len(t.latest)
	var difference uint64
	changes := make([]change, 0, len(t.latest))
	for key, value := range t.latest {
		before, err := s.Row(key)
		if err != nil {
			return err
		}
		difference += hashOf(key, value) - hashOf(key, before.Value)
		changes = append(changes, change{key: key, value: value, had: before.Value != nil})
	}

	s.updating.Lock()
	defer s.updating.Unlock()
	if s.cache.unwritten.cost+t.cost > MaxUpdate {
		s.handOver()
	}
	s.admit(changes)
	s.cache.update(changes)
	s.sum += difference
	if s.flushing == nil {
		s.flushing = time.AfterFunc(maxUnwrittenAge, s.flush)
	}
	if current := s.filter.Load(); s.nextFilter == nil && (current == nil || current.full()) {
		s.renewFilter()
	}
	return s.Err()
}

// flush gives Badger all updates so far.
func (s *Store) flush() {
	s.updating.Lock()
	defer s.updating.Unlock()
	s.handOver()
}

// handOver is flush for the holder of s.updating. Badger takes the rows in
// while the caller goes on, and has a transaction that begins meanwhile wait.
func (s *Store) handOver() {
	if s.flushing != nil {
		s.flushing.Stop()
		s.flushing = nil
	}
	rows := s.cache.unwritten
	if s.settle() != nil || rows.changes.Len() == 0 {
		return
	}
	if !s.hasRoom(rows.cost) {
		s.fail(fmt.Errorf("write to the store: %w", syscall.ENOSPC))
		return
	}
	done := make(chan struct{})
	s.handedOver.Store(&done)
	finish := func(err error) {
		if err != nil {
			s.fail(fmt.Errorf("write to the store: %w", err))
		}
		close(done)
	}

	txn := s.current.Load().NewTransaction(true)
	defer txn.Discard()
	// The transaction itself would insert them in no order, which takes the memtable twice as long.
	entries := make([]*badger.Entry, 0, rows.changes.Len())
	for c := range rows.changes.Ascend {
		if s.changed != nil {
			s.changed[c.key] = true
		}
		entries = append(entries, entryOf(c))
	}
	*orderedWrites(txn) = entries
	if err := setSum(txn, s.sum); err != nil {
		finish(err)
		return
	}
	txn.CommitWith(finish)
	s.cache.written()
}

// hasRoom must be asked before Badger writes. It does so through maps of sparse
// files, where a full disk is no error but a signal that ends the process.
func (s *Store) hasRoom(bytes int) bool {
	const largestPage = 2 << 20
	free, err := FreeBytes(s.options.Dir)
	return err != nil || free >= uint64(bytes)+largestPage
}

func entryOf(c *change) *badger.Entry {
	entry := badger.NewEntry([]byte(c.key), c.value)
	if c.value == nil {
		*metaOf(entry) = tombstone
	}
	return entry
}

func set(txn *badger.Txn, key string, value []byte) error {
	if value == nil {
		return txn.Delete([]byte(key))
	}
	return txn.Set([]byte(key), value)
}

// settle waits until Badger has taken in what it was last given.
func (s *Store) settle() error {
	if done := s.handedOver.Load(); done != nil {
		<-*done
	}
	return s.Err()
}

// Txn is an update in progress. It reads its own writes.
type Txn struct {
	store  *Store
	latest map[string][]byte // nil for a deletion
	cost   int
}

// Get is [Store.Get].
func (t *Txn) Get(key string) ([]byte, bool, error) {
	if value, written := t.latest[key]; written {
		return value, value != nil, nil
	}
	return t.store.Get(key)
}

// Put stores value, which must not be changed afterwards.
func (t *Txn) Put(key string, value []byte) {
	if value == nil {
		value = []byte{}
	}
	t.latest[key], t.cost = value, t.cost+Cost(key, value)
}

// Delete removes key, if it is there.
func (t *Txn) Delete(key string) { t.latest[key], t.cost = nil, t.cost+Cost(key, nil) }
