package bench_test

import (
	"context"
	"fmt"
	"net/http"
	"strconv"
	"syscall"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/carewire/carewire/test/harness"
)

// BenchmarkGrowth does the same work at the usual size and at ten times it.
func BenchmarkGrowth(b *testing.B) {
	const storedEach = 10
	for _, people := range []int{10_000, 100_000} {
		b.Run(fmt.Sprint("people=", people), func(b *testing.B) {
			c := startCarewire(b, populate(b, people, storedEach), 1)
			replay := c.timeReplay(b, 1000)

			a := c.gather(b, 5000)
			defer a.disconnect()
			a.measure(work{senders: senders, duration: 2 * time.Second})
			rate := a.measure(work{senders: senders, duration: *stretch}).perSecond

			c.activateAll(b)
			began := time.Now()
			c.nodes[0].Run("actors", "list")
			fmt.Printf("\n%d people, %d stored notifications: start-up %.2f s, reconnect and replay %.2f ms, %.0f deliveries/s, actors list %.2f s\n",
				people, people*storedEach, c.startUp.Seconds(), milliseconds(replay), rate, time.Since(began).Seconds())
		})
	}
}

// timeReplay returns the median time for a person whose actor is not in memory to
// connect and get their whole inbox.
func (c *carewire) timeReplay(b *testing.B, samples int) time.Duration {
	times := make([]time.Duration, samples)
	for i := range times {
		began := time.Now()
		conn, err := c.open(context.Background(), i*len(c.tokens)/samples, 0)
		harness.Must(b, err)
		for range c.stored {
			_, _, err := conn.Read(context.Background())
			harness.Must(b, err)
		}
		times[i] = time.Since(began)
		_ = conn.CloseNow()
	}
	return median(times)
}

// activateAll brings every person's actor into memory.
func (c *carewire) activateAll(b *testing.B) {
	var asking errgroup.Group
	for first := range 16 {
		asking.Go(func() error {
			s, err := dialSender(c.addresses()[0])
			for person := first; person < len(c.tokens) && err == nil; person += 16 {
				var status int
				status, err = s.do(httpRequest("GET", "/care/users/"+strconv.Itoa(person)+"/notification/old0", "Authorization: Bearer "+c.token, ""))
				if status == http.StatusTooManyRequests {
					person -= 16
				}
			}
			return err
		})
	}
	harness.Must(b, asking.Wait())
}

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

// BenchmarkOverload offers twice what the node sustains, and then half.
func BenchmarkOverload(b *testing.B) {
	const sockets = 5000
	a := startCarewire(b, populate(b, sockets, 0), 1).gather(b, sockets)
	defer a.disconnect()
	sustained := a.measure(work{senders: senders, duration: *stretch}).perSecond
	over := a.measure(work{senders: sockets, duration: *stretch, rate: 2 * sustained})
	after := a.measure(work{senders: senders, duration: *stretch, rate: sustained / 2})
	fmt.Printf("\nSustained %.0f/s. Offered twice that: %.0f/s delivered with p99 %.0f ms, %.0f/s shed. Then offered half: %.0f/s delivered with p99 %.0f ms, %d shed.\n",
		sustained, over.perSecond, milliseconds(over.p99), float64(over.shed)/stretch.Seconds(), after.perSecond, milliseconds(after.p99), after.shed)
}
