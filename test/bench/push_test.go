package bench_test

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"text/tabwriter"
	"time"

	"github.com/carewire/carewire/test/harness"
	"github.com/carewire/carewire/transport/api"
)

var (
	rounds  = flag.Int("rounds", 3, "interleaved rounds")
	stretch = flag.Duration("stretch", 5*time.Second, "length of each measured stretch")
	against = flag.String("against", "", "a second Carewire for Push and Calls: a binary's path, or a commit")
)

// secondBinary returns the program that -against names.
func secondBinary(b *testing.B) string {
	if strings.Contains(*against, "/") {
		return *against
	}
	return harness.Release(b, *against)
}

// contender is one row of the comparison, and its figures by round.
type contender struct {
	name  string
	start func(*testing.B) server

	perSecond, socketKiB, stolen []float64
	p99, cpu, ownCPU             []time.Duration
}

func (c *contender) round(b *testing.B, w work) {
	s := c.start(b)
	time.Sleep(time.Second) // or what a start leaves behind would be credited to the sockets
	before := residentKiB(b, s.pids())
	a := newAudience(b, s, sockets)
	a.connect(senders)
	defer a.disconnect()
	time.Sleep(time.Second)
	c.socketKiB = append(c.socketKiB, (residentKiB(b, s.pids())-before)/float64(sockets))

	w.duration = 2 * time.Second
	a.measure(w) // to warm up
	stolen := watchSteal(b)
	w.duration, w.rate = *stretch, 1000/float64(max(w.bulk, 1))
	c.p99 = append(c.p99, a.measure(w).p99)
	w.rate = 0
	flatOut := a.measure(w)
	c.perSecond, c.cpu = append(c.perSecond, flatOut.perSecond), append(c.cpu, flatOut.serverCPU)
	c.ownCPU, c.stolen = append(c.ownCPU, flatOut.ownCPU), append(c.stolen, stolen())
}

// BenchmarkPush posts one notification a request.
func BenchmarkPush(b *testing.B) {
	people := populate(b, sockets, 0)
	contenders := []*contender{
		{name: "Carewire", start: func(b *testing.B) server { return startCarewire(b, people, 1) }},
		{name: "Centrifugo with Redis", start: func(b *testing.B) server { return startCentrifugo(b, true, false) }},
		{name: "Centrifugo in memory", start: func(b *testing.B) server { return startCentrifugo(b, false, false) }},
		{name: "Carewire acknowledged", start: func(b *testing.B) server {
			c := startCarewire(b, people, 1)
			c.acking = true
			return c
		}},
		{name: "Carewire on three nodes", start: func(b *testing.B) server { return startCarewire(b, people, 3) }},
		{name: "Carewire over TLS", start: func(b *testing.B) server {
			c := startCarewire(b, people, 1)
			c.tls = c.nodes[0].TLS()
			return c
		}},
		{name: "Centrifugo with Redis over TLS", start: func(b *testing.B) server { return startCentrifugo(b, true, true) }},
	}
	if *against != "" {
		theirs, name := enrol(b, secondBinary(b), sockets), "Carewire "+filepath.Base(*against)
		contenders = append(contenders,
			&contender{name: name, start: func(b *testing.B) server { return startCarewire(b, theirs, 1) }},
			&contender{name: name + " on three nodes", start: func(b *testing.B) server { return startCarewire(b, theirs, 3) }})
	}
	compare(b, contenders, work{senders: senders})
}

// BenchmarkBulk posts 100 notifications a request.
func BenchmarkBulk(b *testing.B) {
	people := populate(b, sockets, 0)
	compare(b, []*contender{
		{name: "Carewire", start: func(b *testing.B) server { return startCarewire(b, people, 1) }},
		{name: "Centrifugo with Redis", start: func(b *testing.B) server { return startCentrifugo(b, true, false) }},
		{name: "Centrifugo in memory", start: func(b *testing.B) server { return startCentrifugo(b, false, false) }},
		{name: "Carewire on three nodes", start: func(b *testing.B) server { return startCarewire(b, people, 3) }},
	}, work{senders: 12, bulk: 100})
}

func compare(b *testing.B, contenders []*contender, w work) {
	for range *rounds {
		for _, c := range contenders {
			b.Run(c.name, func(b *testing.B) { c.round(b, w) })
		}
	}

	table := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "\nMedians\tdeliveries/s\tCarewire is\tserver CPU each\tgenerator CPU each\tp99 at 1,000/s\tRSS a socket\tdeliveries/s by round\tp99 by round\t% stolen")
	for _, c := range contenders {
		if len(c.perSecond) > 0 && len(contenders[0].perSecond) > 0 {
			fmt.Fprintf(table, "%s\t%.0f\t%.2f times\t%d µs\t%d µs\t%.1f ms\t%.1f KiB\t%.0f\t%.1f\t%.0f\n", c.name,
				median(c.perSecond), median(contenders[0].perSecond)/median(c.perSecond), median(c.cpu).Microseconds(), median(c.ownCPU).Microseconds(),
				milliseconds(median(c.p99)), median(c.socketKiB), c.perSecond, api.Each(c.p99, milliseconds), c.stolen)
		}
	}
	_ = table.Flush()
}
