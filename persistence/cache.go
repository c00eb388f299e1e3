package persistence

import "sync"

const (
	cacheBytes     = 16 << 20 // in each of two generations
	maxCachedValue = 2 << 10
)

// cache holds the small rows that were read lately, such as the few that every
// request's token needs. A read through Badger costs a transaction, and a
// search of each memtable and level.
//
// It never differs from the store: an update withdraws its rows before it
// commits, and a row read while any update ran is not taken in.
type cache struct {
	mu         sync.RWMutex
	young, old map[string][]byte
	size       int    // of young
	epoch      uint64 // odd while an update runs
}

// get returns a nil value for a row that is known not to exist. The epoch is
// what to give to add after a miss.
func (c *cache) get(key string) (value []byte, known bool, epoch uint64) {
	c.mu.RLock()
	value, young := c.young[key]
	if !young {
		value, known = c.old[key]
	}
	epoch = c.epoch
	c.mu.RUnlock()
	if known {
		c.add(key, value, epoch)
	}
	return value, known || young, epoch
}

func (c *cache) add(key string, value []byte, epoch uint64) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if epoch == c.epoch && epoch%2 == 0 {
		c.put(key, value)
	}
}

func (c *cache) put(key string, value []byte) {
	if len(value) > maxCachedValue {
		return
	}
	if c.young == nil || c.size > cacheBytes {
		c.young, c.old, c.size = map[string][]byte{}, c.young, 0
	}
	c.size += Cost(key, value)
	c.young[key] = value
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
			c.put(key, rows[key])
		}
	}
	return err
}

// withdraw reports whether the row was cached as existing. One that was looked
// for only before it was first written is not worth keeping.
func (c *cache) withdraw(key string) (existed bool) {
	value, young := c.young[key]
	if young {
		c.size -= Cost(key, value)
		delete(c.young, key)
	}
	existed = value != nil || c.old[key] != nil
	delete(c.old, key)
	return existed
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
