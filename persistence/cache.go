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

// cache holds the small rows that were read lately, such as the few that every
// request's token needs. A read through Badger costs a transaction, and a
// search of each memtable and level.
//
// It never differs from the store: an update withdraws its rows before it
// commits, and a row read while any update ran is not taken in.
type cache struct {
	mu         sync.RWMutex
	young, old map[string]*Row
	size       int    // of young
	epoch      uint64 // odd while an update runs
}

// get returns nil after a miss. The epoch is what to give to add then.
func (c *cache) get(key string) (row *Row, epoch uint64) {
	c.mu.RLock()
	row, young := c.young[key]
	if !young {
		row = c.old[key]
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
	if epoch == c.epoch && epoch%2 == 0 {
		c.put(key, row)
	}
}

func (c *cache) put(key string, row *Row) {
	if len(row.Value) > maxCachedValue {
		return
	}
	if c.young == nil || c.size > cacheBytes {
		c.young, c.old, c.size = map[string]*Row{}, c.young, 0
	}
	c.size += Cost(key, row.Value)
	c.young[key] = row
}

// update keeps the cache right while commit changes the given rows. A nil value is a deletion.
func (c *cache) update(rows map[string][]byte, commit func() error) error {
	c.mu.Lock()
	c.epoch++
	var withdrawn []string
	for key := range rows {
		if c.withdraw(key) {
			withdrawn = append(withdrawn, key)
		}
	}
	c.mu.Unlock()

	err := commit()

	c.mu.Lock()
	defer c.mu.Unlock()
	c.epoch++
	if err == nil {
		for _, key := range withdrawn {
			c.put(key, rowOf(rows[key]))
		}
	}
	return err
}

// withdraw reports whether the row was cached.
func (c *cache) withdraw(key string) bool {
	row, young := c.young[key]
	if young {
		c.size -= Cost(key, row.Value)
		delete(c.young, key)
	}
	_, old := c.old[key]
	if old {
		delete(c.old, key)
	}
	return young || old
}

// replace empties the cache, and keeps it so while change runs.
func (c *cache) replace(change func() error) error {
	return c.update(nil, func() error {
		c.mu.Lock()
		c.young, c.old = nil, nil
		c.mu.Unlock()
		return change()
	})
}
