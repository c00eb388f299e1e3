package persistence

import "fmt"

// Update applies everything that change writes, or nothing. Every later read
// sees it.
//
// Badger takes the rows in while the caller goes on, and has a read wait until
// it is through. If it fails, so does every later use of the store.
func (s *Store) Update(change func(*Txn) error) error {
	t := &Txn{store: s, latest: make(map[string][]byte, s.lastRows)}
	if err := change(t); err != nil {
		return err
	}
	s.updating.Lock()
	defer s.updating.Unlock()
	if err := s.settle(); err != nil {
		return err
	}
	if s.changed != nil {
		for key := range t.latest {
			s.changed[key] = true
		}
	}
	s.lastRows = len(t.latest)
	s.admit(t.latest)
	err := s.cache.update(t.latest, func() error { return s.commit(t.latest) })
	if current := s.filter.Load(); s.nextFilter == nil && (current == nil || current.full()) {
		s.renewFilter()
	}
	return err
}

// handover is an update that Badger has been given.
type handover struct {
	done chan struct{}
	err  error
}

func (s *Store) commit(rows map[string][]byte) (err error) {
	txn := s.current.Load().NewTransaction(true)
	defer txn.Discard()
	for key, value := range rows {
		if value == nil {
			err = txn.Delete([]byte(key))
		} else {
			err = txn.Set([]byte(key), value)
		}
		if err != nil {
			return err
		}
	}
	h := &handover{done: make(chan struct{})}
	s.handedOver.Store(h)
	txn.CommitWith(func(err error) {
		if err != nil {
			h.err = fmt.Errorf("write to the store: %w", err)
		}
		close(h.done)
	})
	return nil
}

// settle waits for the last update, and returns its failure.
func (s *Store) settle() error {
	h := s.handedOver.Load()
	if h == nil {
		return nil
	}
	<-h.done
	return h.err
}

// Txn is an update in progress. It reads its own writes.
type Txn struct {
	store  *Store
	latest map[string][]byte // nil for a deletion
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
	t.latest[key] = value
}

// Delete removes key, if it is there.
func (t *Txn) Delete(key string) { t.latest[key] = nil }
