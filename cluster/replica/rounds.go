package replica

import (
	"context"
	"sync"

	"github.com/carewire/carewire/internal/routine"
)

// rounds shares one run of a function among concurrent callers. Unlike
// singleflight, a caller only gets the result of a run that began after it asked.
type rounds struct {
	run func() (uint64, error)

	mu      sync.Mutex
	next    *round
	running bool
}

type round struct {
	done  chan struct{}
	index uint64
	err   error
}

func (s *rounds) join(ctx context.Context) (uint64, error) {
	s.mu.Lock()
	if s.next == nil {
		s.next = &round{done: make(chan struct{})}
	}
	joined := s.next
	if !s.running {
		s.running = true
		routine.Go(s.runAll)
	}
	s.mu.Unlock()

	select {
	case <-joined.done:
		return joined.index, joined.err
	case <-ctx.Done():
		return 0, ErrNoQuorum
	}
}

func (s *rounds) runAll() {
	for {
		s.mu.Lock()
		current := s.next
		s.next, s.running = nil, current != nil
		s.mu.Unlock()
		if current == nil {
			return
		}
		current.index, current.err = s.run()
		close(current.done)
	}
}
