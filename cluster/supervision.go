package cluster

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"runtime/debug"
	"sync"
	"time"

	"github.com/asynkron/protoactor-go/actor"

	"github.com/carewire/carewire/cluster/wire"
)

var errPanicked = errors.New("the actor panicked")

// crashed is what an actor panics with towards its supervisor. The original
// value stays behind, because it may hold care data and Proto.Actor logs it.
type crashed struct{ streak int }

// supervisor restarts the one actor that failed, later each time it fails in a
// row. It never gives up: the next request may well be a good one, and the
// mailbox limit bounds what waits meanwhile.
type supervisor struct{}

// HandleFailure implements Proto.Actor's actor.SupervisorStrategy.
func (supervisor) HandleFailure(_ *actor.ActorSystem, parent actor.Supervisor, child *actor.PID, _ *actor.RestartStatistics, reason, _ any) {
	crash, _ := reason.(crashed)
	time.AfterFunc(backOff(crash.streak, 10*time.Millisecond, 2*time.Second), func() {
		parent.RestartChildren(child)
	})
}

// backOff doubles first with each attempt after the first, up to limit.
func backOff(attempt int, first, limit time.Duration) time.Duration {
	return min(first<<min(max(attempt-1, 0), 20), limit)
}

func (a *activation) recordCrash(ctx context.Context, message string, reason any) {
	crash := &wire.Crash{
		At:      timestamp(a.node.Now()),
		Message: message,
		Reason:  fmt.Sprintf("a value of type %T", reason),
		Stack:   string(debug.Stack()),
	}
	if cause, ok := reason.(runtime.Error); ok {
		crash.Reason = cause.Error()
	}
	a.node.restarts.record(a.address, crash)
	a.log(ctx).Error("an actor panicked", "message", message, "reason", crash.Reason, "stack", crash.Stack)
}

// restartLog remembers restarts beyond the life of an activation, for a
// bounded number of actors.
type restartLog struct {
	mu      sync.Mutex
	byActor map[Address]restartRecord
	byKind  map[string]uint64
}

type restartRecord struct {
	count uint32
	last  *wire.Crash
}

// record counts a restart. crash is nil if an operator asked for it.
func (l *restartLog) record(address Address, crash *wire.Crash) {
	const maxActors = 1000
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.byActor == nil {
		l.byActor, l.byKind = map[Address]restartRecord{}, map[string]uint64{}
	}
	l.byKind[address.Kind]++
	record, known := l.byActor[address]
	if !known && len(l.byActor) >= maxActors {
		for other := range l.byActor {
			delete(l.byActor, other)
			break
		}
	}
	record.count++
	if crash != nil {
		record.last = crash
	}
	l.byActor[address] = record
}

func (l *restartLog) of(address Address) (uint32, *wire.Crash) {
	l.mu.Lock()
	defer l.mu.Unlock()
	record := l.byActor[address]
	return record.count, record.last
}

func (l *restartLog) ofKind(kind string) uint64 {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.byKind[kind]
}
