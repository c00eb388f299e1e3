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
// In return a lull is used to collect, and to give the memory back.
const (
	extraHeadroom = 256 << 20
	maxGCPercent  = 300

	lull         = 250 * time.Millisecond
	lullBytes    = 64 << 10 // is the most that a node allocates in one
	leastGarbage = 32 << 20
)

// garbage follows how much the process has allocated, in readings that are a lull apart.
type garbage struct{ allocated, released uint64 }

// gcPercent moves in steps, because each change stops the world.
func gcPercent(live uint64) int {
	return int(min(100+100*extraHeadroom/max(live, 1), maxGCPercent) / 25 * 25)
}

// releases reports whether now is the time to give memory back. allocated counts from the start of the process.
func (g *garbage) releases(live, allocated uint64) bool {
	due := allocated-g.allocated <= lullBytes && allocated-g.released > max(leastGarbage, live/2)
	g.allocated = allocated
	if due {
		g.released = allocated
	}
	return due
}

// keepHeadroom sets the collector's pace until ctx ends, unless the operator has.
func keepHeadroom(ctx context.Context) {
	if os.Getenv("GOGC") != "" {
		return
	}
	var g garbage
	heap := []metrics.Sample{{Name: "/gc/heap/live:bytes"}, {Name: "/gc/heap/allocs:bytes"}}
	for current := 100; ; {
		metrics.Read(heap)
		live, allocated := heap[0].Value.Uint64(), heap[1].Value.Uint64()
		if percent := gcPercent(live); percent != current {
			debug.SetGCPercent(percent)
			current = percent
		}
		if g.releases(live, allocated) {
			debug.FreeOSMemory()
		}
		if !routine.Sleep(ctx, lull) {
			return
		}
	}
}
