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

// watchSteal returns a function that tells what percentage of the processors'
// time has since gone to other virtual machines. Above a few, figures mean little.
func watchSteal(b *testing.B) func() float64 {
	read := func() (stolen, total float64) {
		stat, err := os.ReadFile("/proc/stat")
		harness.Must(b, err)
		for _, field := range strings.Fields(string(stat))[1:9] {
			stolen, _ = strconv.ParseFloat(field, 64) // the last of them
			total += stolen
		}
		return stolen, total
	}
	stolenBefore, totalBefore := read()
	return func() float64 {
		stolen, total := read()
		return 100 * (stolen - stolenBefore) / (total - totalBefore)
	}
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
