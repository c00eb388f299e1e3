package broker

import (
	"sync"
	"time"
)

const (
	askAgainAfter = time.Minute
	maxRecent     = 100_000
)

// recent is the set of queries that were made in the current minute.
type recent struct {
	mu    sync.Mutex
	since time.Time
	keys  map[string]bool
}

func (r *recent) has(key string, now time.Time) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.keys[key] && now.Sub(r.since) < askAgainAfter
}

func (r *recent) add(key string, now time.Time) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if now.Sub(r.since) >= askAgainAfter || len(r.keys) >= maxRecent {
		r.since, r.keys = now, map[string]bool{}
	}
	r.keys[key] = true
}
