package cluster

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"runtime/debug"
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
	a.node.observer.Crashed(a.address, crash)
	a.log(ctx).Error("an actor panicked", "message", message, "reason", crash.Reason, "stack", crash.Stack)
}
