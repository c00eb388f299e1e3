//go:build linux

package fault_test

import (
	"context"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"
	"sync"
	"testing"
	"text/tabwriter"
	"time"

	"github.com/carewire/carewire/internal/routine"
	"github.com/carewire/carewire/test/harness"
)

// measure notes the time from a fault until everyone has been written to through each of some nodes.
func (tr *trial) measure(struck time.Time, through []*node) {
	tr.t.Helper()
	tr.probe(through)
	tr.timing.outages = append(tr.timing.outages, time.Since(struck))
}

// probe returns once each person has had a new notification acknowledged through each of some nodes.
func (tr *trial) probe(through []*node) {
	tr.t.Helper()
	var probes sync.WaitGroup
	for _, via := range through {
		for person := range tr.load.people {
			probes.Go(func() { tr.load.probe(via, person, tr.probePause) })
		}
	}
	if probes.Wait(); tr.t.Failed() {
		tr.t.FailNow()
	}
}

// probe repeats one notification at a steady pace, and neither waits for an attempt
// nor gives one up. So the time that it takes is the cluster's, and not a client's timeout.
func (l *load) probe(via *node, person int, pause time.Duration) {
	id := l.newID()
	ctx, cancel := context.WithTimeout(l.ctx, harness.Patience)
	defer cancel()
	var attempts sync.WaitGroup
	var mu sync.Mutex
	last := answer{request: "a notification on " + via.name}
	for more := true; more; more = routine.Sleep(ctx, pause) {
		attempts.Go(func() {
			a := l.notify(ctx, via, person, id)
			mu.Lock()
			defer mu.Unlock()
			if ctx.Err() == nil {
				if last = a; l.expect(a, http.StatusCreated) {
					cancel()
				}
			}
		})
	}
	if attempts.Wait(); last.status != http.StatusCreated {
		l.t.Errorf("person %d cannot be written to: %v", person, last)
		return
	}
	l.noteSingle(person, id)
}

func (l *load) newID() string { return fmt.Sprint("single-", l.serial.Add(1)) }

// noteSingle notes an acknowledged notification that has no order with any other.
func (l *load) noteSingle(person int, id string) {
	l.acknowledged.Add(1)
	l.mu.Lock()
	defer l.mu.Unlock()
	l.inboxes[person].acknowledged = append(l.inboxes[person].acknowledged, []string{id})
}

// target is what the long run demands. Zero demands nothing.
type target struct {
	median     time.Duration // of the outages
	succession time.Duration // the longest until another node leads
}

// timing is what one fault has cost with victims of one role.
type timing struct {
	target      target
	outages     []time.Duration
	successions []time.Duration
	spent       []time.Duration // until the cluster was whole again
}

type timings map[string]*timing

func (ts timings) of(f fault, victims role) *timing {
	name := fmt.Sprintf("%s (%s)", f.name, victims)
	if ts[name] == nil {
		ts[name] = &timing{target: f.target}
	}
	return ts[name]
}

func median(times []time.Duration) time.Duration {
	return slices.Sorted(slices.Values(times))[len(times)/2]
}

func (ts timings) String() string {
	var text strings.Builder
	text.WriteString("Seconds from a fault until everyone could write through every remaining node:\n")
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "FAULT\tTIMES\tMEDIAN\tLONGEST\tMEDIAN UNTIL WHOLE")
	for _, name := range slices.Sorted(maps.Keys(ts)) {
		timing, outages := ts[name], "-\t-"
		if len(timing.outages) > 0 {
			outages = fmt.Sprintf("%.2f\t%.2f", median(timing.outages).Seconds(), slices.Max(timing.outages).Seconds())
		}
		fmt.Fprintf(table, "%s\t%d\t%s\t%.2f", name, len(timing.spent), outages, median(timing.spent).Seconds())
		if len(timing.successions) > 0 {
			fmt.Fprintf(table, "\tanother led within %.2f", slices.Max(timing.successions).Seconds())
		}
		fmt.Fprintln(table)
	}
	_ = table.Flush() // a builder never fails
	return text.String()
}

func (ts timings) checkTargets(t *testing.T) {
	for name, timing := range ts {
		if limit := timing.target.median; limit > 0 && median(timing.outages) >= limit {
			t.Errorf("%s: the median outage is %s, and should be under %s", name, median(timing.outages), limit)
		}
		if limit := timing.target.succession; len(timing.successions) > 0 && slices.Max(timing.successions) > limit {
			t.Errorf("%s: another node led after %s, and should within %s", name, slices.Max(timing.successions), limit)
		}
	}
}
