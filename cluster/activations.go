package cluster

import (
	"maps"
	"slices"
	"sync"
)

// activations are the actors in memory on this node. A sync.Map would cost each
// request several misses of the processor's cache.
type activations struct {
	mu        sync.RWMutex
	byAddress map[Address]*activation
}

func (s *activations) find(address Address) *activation {
	s.mu.RLock()
	defer s.mu.RUnlock()
	return s.byAddress[address]
}

func (s *activations) add(a *activation) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.byAddress == nil {
		s.byAddress = map[Address]*activation{}
	}
	s.byAddress[a.address] = a
}

// remove leaves a successor of a where it is.
func (s *activations) remove(a *activation) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.byAddress[a.address] == a {
		delete(s.byAddress, a.address)
	}
}

func (s *activations) all() []*activation {
	s.mu.RLock()
	defer s.mu.RUnlock()
	return slices.AppendSeq(make([]*activation, 0, len(s.byAddress)), maps.Values(s.byAddress))
}
