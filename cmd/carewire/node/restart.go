package node

import (
	"context"
	"errors"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/carewire/carewire/cluster/replica"
	"github.com/carewire/carewire/internal/routine"
)

// RestartIfAsked replaces the process by a new one with the same id, if a node
// has ended with a failure that a start mends. That needs no service manager, and
// leaves nothing of the damaged store in memory. Otherwise, or once ctx ends, it returns.
func RestartIfAsked(ctx context.Context, failure error) {
	program, err := os.Executable()
	if err != nil || !errors.Is(failure, replica.ErrRestart) {
		return
	}
	signal.Reset() // from here on, nobody would act on a signal that is caught
	// The pause is for a start that fails likewise.
	if routine.Sleep(ctx, time.Second/2) {
		_ = syscall.Exec(program, os.Args, os.Environ())
	}
}
