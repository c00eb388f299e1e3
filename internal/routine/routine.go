// Package routine has two things that goroutines lack: a start that reuses an
// idle one, and a sleep that a context can end.
package routine

import (
	"context"
	"slices"
	"sync"
	"time"
)

// linger is how long a goroutine waits for its next task at least. It ends within twice that.
const linger = time.Second

// idle is a stack, so that the goroutine whose memory is warmest goes next.
var idle struct {
	sync.Mutex
	waiting    []chan func()
	unneeded   int // so many have waited since the last dismissal
	dismissing bool
}

// Go is the go statement for short, frequent tasks. It never waits, however
// many are running. A new goroutine would have to grow its stack by copying it,
// again and again.
func Go(task func()) {
	idle.Lock()
	last := len(idle.waiting) - 1
	if last < 0 {
		idle.Unlock()
		go work(task)
		return
	}
	next := idle.waiting[last]
	idle.waiting, idle.unneeded = idle.waiting[:last], min(idle.unneeded, last)
	idle.Unlock()
	next <- task
}

func work(task func()) {
	for next := make(chan func(), 1); task != nil; task = <-next {
		task()

		idle.Lock()
		idle.waiting = append(idle.waiting, next)
		if !idle.dismissing {
			idle.dismissing = true
			time.AfterFunc(linger, dismiss)
		}
		idle.Unlock()
	}
}

func dismiss() {
	idle.Lock()
	defer idle.Unlock()
	for _, next := range idle.waiting[:idle.unneeded] {
		close(next)
	}
	idle.waiting = slices.Delete(idle.waiting, 0, idle.unneeded)
	idle.unneeded, idle.dismissing = len(idle.waiting), len(idle.waiting) > 0
	if idle.dismissing {
		time.AfterFunc(linger, dismiss)
	}
}

// Sleep waits for d, and reports whether ctx lasted that long.
func Sleep(ctx context.Context, d time.Duration) bool {
	select {
	case <-time.After(d):
		return true
	case <-ctx.Done():
		return false
	}
}
