package node

import (
	"context"
	"os"
	"runtime/debug"
	"runtime/metrics"
	"time"

	"github.com/carewire/carewire/internal/routine"
)

// Go collects garbage when the heap has doubled. With a small heap and many
// sockets that is every second or two, and each collection delays some
// notifications. So a small heap may grow further, by a bounded amount.
const (
	extraHeadroom = 128 << 20
	maxGCPercent  = 300
)

// keepHeadroom sets the collector's pace until ctx ends, unless the operator has.
func keepHeadroom(ctx context.Context) {
	if os.Getenv("GOGC") != "" {
		return
	}
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	for current := uint64(100); ; {
		metrics.Read(live)
		// In steps, because each change stops the world.
		percent := min(100+100*extraHeadroom/max(live[0].Value.Uint64(), 1), maxGCPercent) / 25 * 25
		if percent != current {
			debug.SetGCPercent(int(percent))
			current = percent
		}
		if !routine.Sleep(ctx, time.Second) {
			return
		}
	}
}
