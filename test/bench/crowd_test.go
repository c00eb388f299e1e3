package bench_test

import (
	"fmt"
	"syscall"
	"testing"
	"time"

	"github.com/carewire/carewire/test/harness"
)

// BenchmarkCrowd holds as many sockets as the file limit allows, kills the node,
// sends everyone messages, and has all reconnect at the same moment.
func BenchmarkCrowd(b *testing.B) {
	const spare, most = 500, 25_000 // the most that one loopback address has ports for
	var files syscall.Rlimit
	harness.Must(b, syscall.Getrlimit(syscall.RLIMIT_NOFILE, &files))
	size := int(min(files.Max-spare, most))

	c := startCarewire(b, populate(b, size, 0), 1)
	a := c.gather(b, size)
	a.measure(work{senders: senders, duration: 3 * time.Second})
	resident := residentKiB(b, c.pids())

	c.nodes[0].Crash()
	a.disconnect()
	before := a.sent.Load()
	a.send(work{senders: senders, duration: 5 * time.Second})
	began := time.Now()
	a.connect(size)
	defer a.disconnect()
	a.await()
	fmt.Printf("\n%d sockets (file limit %d) in %.0f MiB; all reconnected and had their %d missed notifications after %.1f s\n",
		size, files.Max, resident/1024, a.sent.Load()-before, time.Since(began).Seconds())
}
