package account

import "sync"

// SocketCount counts each person's open sockets of one kind on this node. The
// zero value is ready, and safe for concurrent use.
type SocketCount struct {
	mu   sync.Mutex
	open map[uint64]int
}

// Add counts one more, unless the person is at the limit.
func (c *SocketCount) Add(personID uint64, limit int) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.open[personID] >= limit {
		return false
	}
	if c.open == nil {
		c.open = map[uint64]int{}
	}
	c.open[personID]++
	return true
}

// Remove undoes an Add that succeeded.
func (c *SocketCount) Remove(personID uint64) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.open[personID]--; c.open[personID] == 0 {
		delete(c.open, personID)
	}
}

// Of returns how many the person has open.
func (c *SocketCount) Of(personID uint64) int {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.open[personID]
}
