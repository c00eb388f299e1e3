package bench_test

import (
	"cmp"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/carewire/carewire/test/harness"
)

// cpuTime returns the user and system time that processes have used.
func cpuTime(b *testing.B, pids []int) (total time.Duration) {
	const tick = 10 * time.Millisecond
	for _, pid := range pids {
		stat, err := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid))
		harness.Must(b, err)
		_, afterName, _ := strings.Cut(string(stat), ") ")
		for _, field := range strings.Fields(afterName)[11:13] {
			ticks, _ := strconv.Atoi(field)
			total += time.Duration(ticks) * tick
		}
	}
	return total
}

// residentKiB returns the processes' resident memory.
func residentKiB(b *testing.B, pids []int) (total float64) {
	for _, pid := range pids {
		status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))
		harness.Must(b, err)
		_, after, _ := strings.Cut(string(status), "VmRSS:")
		kiB, _ := strconv.ParseFloat(strings.Fields(after)[0], 64)
		total += kiB
	}
	return total
}

func median[T cmp.Ordered](values []T) T {
	return slices.Sorted(slices.Values(values))[len(values)/2]
}

func milliseconds(d time.Duration) float64 { return float64(d) / float64(time.Millisecond) }
