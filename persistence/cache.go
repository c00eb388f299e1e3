package persistence

import (
	"sync"
	"sync/atomic"
)

const (
	cacheBytes     = 16 << 20 // in each of two generations
	maxCachedValue = 2 << 10
)

// Row is a value as it was read. Readers share it.
type Row struct {
	// Value must not be changed. It is nil if the row does not exist.
	Value []byte
	// Decoded is for a reader to leave what it has made of Value for the next.
	Decoded atomic.Value
}

// noRow stands for every row that does not exist.
var noRow = &Row{}

func rowOf(value []byte) *Row {
	if value == nil {
		return noRow
	}
	return &Row{Value: value}
}

// cache is what stands in memory before Badger: the rows that it has not been
// given yet, and the small ones that were read lately, such as the few
// that every request's token needs.
//
// It is never behind: an update replaces its rows in one step, and a row that
// was read from Badger across an update is not taken in.
type cache struct {
	mu         sync.RWMutex
	unwritten  unwritten // only the holder of Store.updating changes it
	young, old map[string]*Row
	size       int    // of young
	epoch      uint64 // counts updates
	suspended  bool
}

// get returns nil after a miss. The epoch is what to give to add then.
func (c *cache) get(key string) (row *Row, epoch uint64) {
	c.mu.RLock()
	row, young := c.young[key]
	if !young {
		row = c.old[key]
	}
	if row == nil {
		if changed := c.unwritten.get(key); changed != nil {
			row = rowOf(changed.value)
		}
	}
	epoch = c.epoch
	c.mu.RUnlock()
	if row != nil && !young {
		c.add(key, row, epoch)
	}
	return row, epoch
}

func (c *cache) add(key string, row *Row, epoch uint64) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if epoch != c.epoch || c.suspended || len(row.Value) > maxCachedValue {
		return
	}
	if c.young == nil || c.size > cacheBytes {
		c.young, c.old, c.size = map[string]*Row{}, c.young, 0
	}
	c.size += Cost(key, row.Value)
	c.young[key] = row
}

// update makes changes readable.
func (c *cache) update(changes []change) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.epoch++
	for i := range changes {
		key, value := changes[i].key, changes[i].value
		c.unwritten.add(&changes[i])
		delete(c.old, key)
		switch before := c.young[key]; {
		case before == nil:
		case value == nil || len(value) > maxCachedValue:
			c.size -= Cost(key, before.Value)
			delete(c.young, key)
		default:
			c.size += len(value) - len(before.Value)
			c.young[key] = rowOf(value)
		}
	}
}

// written says that Badger has the unwritten rows now.
func (c *cache) written() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.unwritten = noneUnwritten()
}

// ahead returns the changes in a range that Badger lacks.
func (c *cache) ahead(r Range) []*change {
	c.mu.RLock()
	defer c.mu.RUnlock()
	return c.unwritten.within(r)
}

// suspend empties the cache, and keeps it so until resume is called.
func (c *cache) suspend() (resume func()) {
	set := func(suspended bool) {
		c.mu.Lock()
		defer c.mu.Unlock()
		c.young, c.old, c.suspended = nil, nil, suspended
		c.epoch++
	}
	set(true)
	return func() { set(false) }
}
