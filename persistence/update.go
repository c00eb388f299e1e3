package persistence

import (
	"fmt"
	"syscall"

	"github.com/dgraph-io/badger/v4"
)

// maxUnwritten is how many changed rows gather before Badger is given them. A
// transaction costs it as much as several rows, and a row that changes again
// meanwhile is written once.
const maxUnwritten = 128

// Update applies everything that change writes, or nothing. Every later read
// sees it, although Badger may get it only with later updates. If Badger then
// fails, so does every later update, sync, scan and read that needs Badger.
func (s *Store) Update(change func(*Txn) error) error {
	t := &Txn{store: s, latest: make(map[string][]byte, s.lastRows)}
	if err := change(t); err != nil {
		return err
	}
	s.lastRows = len(t.latest)
	var difference uint64
	for key, value := range t.latest {
		before, err := s.Row(key)
		if err != nil {
			return err
		}
		difference += hashOf(key, value) - hashOf(key, before.Value)
	}

	s.updating.Lock()
	defer s.updating.Unlock()
	if s.unwrittenCost+t.cost > MaxUpdate {
		s.handOver()
	}
	s.admit(t.latest)
	s.cache.update(t.latest)
	s.sum += difference
	if s.unwrittenCost += t.cost; len(s.cache.unwritten) >= maxUnwritten {
		s.handOver()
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
	rows := s.cache.unwritten
	if s.settle() != nil || len(rows) == 0 {
		return
	}
	if !s.hasRoom(s.unwrittenCost) {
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
	for key, value := range rows {
		if s.changed != nil {
			s.changed[key] = true
		}
		if err := set(txn, key, value); err != nil {
			finish(err)
			return
		}
	}
	if err := setSum(txn, s.sum); err != nil {
		finish(err)
		return
	}
	txn.CommitWith(finish)
	s.cache.written()
	s.unwrittenCost = 0
}

// hasRoom must be asked before Badger writes. It does so through maps of sparse
// files, where a full disk is no error but a signal that ends the process.
func (s *Store) hasRoom(bytes int) bool {
	const largestPage = 2 << 20
	free, err := FreeBytes(s.options.Dir)
	return err != nil || free >= uint64(bytes)+largestPage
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
