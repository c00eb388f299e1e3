//go:build linux

// Package fault_test breaks a cluster of real processes while clients use it,
// and checks what the clients were told. `make test` runs each fault once;
// `make chaos` runs long, and holds the cluster to its failover times. To repeat one fault:
//
//	go test ./test/fault -v -run LongRun -args -faults 10 -only 'hung disk' -quiet 0
package fault_test

import (
	"flag"
	"math/rand/v2"
	"regexp"
	"slices"
	"sync"
	"testing"
	"time"
)

var (
	faultCount = flag.Int("faults", 0, "faults in the long run; without any it is skipped")
	only       = flag.String("only", "", "pattern for the names of the long run's faults")
	quietTime  = flag.Duration("quiet", 30*time.Second, "how long the long run ends with busy cores and no fault")
	nodeCount  = flag.Int("nodes", 3, "nodes in the cluster")
	loadPause  = flag.Duration("pause", 100*time.Millisecond, "each client's pause between requests")
	seed       = flag.Uint64("seed", 1, "seed of the order of faults, and of the choice of victims and files")
)

// role is the part that a fault's victim has in its cluster.
type role string

const (
	leader   role = "leader"
	follower role = "follower"
	everyone role = "all"
)

var (
	either    = []role{leader, follower}
	followers = []role{follower}
	all       = []role{everyone}
)

// A fault breaks something, shows that it is broken, and mends it.
type fault struct {
	name   string
	story  func(tr *trial, victim *node)
	roles  []role
	weight int // how often a round of the long run has it, for each role
	target target
}

var (
	processFaults = []fault{
		{"kill", (*trial).kill, either, 4, target{median: time.Second}},
		{"freeze", (*trial).freeze, either, 3, target{median: 2 * time.Second}},
		{"kill during a snapshot", (*trial).killDuringSnapshot, either, 1, target{}},
		{"rolling restart", (*trial).rollingRestart, all, 1, target{}},
		{"remove and join", (*trial).replace, either, 1, target{}},
		{"clock ahead", jumpClock(+400 * day), either, 1, target{}},
		{"clock behind", jumpClock(-400 * day), either, 1, target{}},
	}
	networkFaults = []fault{
		{"cut off", partition((*network).isolate), either, 2, target{median: 2 * time.Second}},
		{"cannot be called", partition((*network).deafen), either, 1, target{median: 2 * time.Second}},
		{"cannot call", partition((*network).mute), either, 1, target{median: 2 * time.Second}},
		{"two lose each other", (*trial).separate, followers, 2, target{}},
		{"slow link", (*trial).slowLink, either, 1, target{}},
		{"power cut", (*trial).cutPower, either, 3, target{median: time.Second}},
		{"power cut of all", (*trial).cutAllPower, all, 2, target{}},
	}
	diskFaults = []fault{
		{"hung disk", (*trial).hangDisk, either, 1, target{succession: 5 * time.Second}},
		{"low disk", fillDisk(minFreeBytes / 2), either, 1, target{}},
		{"full disk", fillDisk(0), either, 1, target{}},
		{"bit flip, stopped", (*trial).flipStopped, either, 2, target{}},
		{"bit flip, running", (*trial).flipRunning, either, 2, target{}},
	}
)

func TestEachFaultHarmsNothingAcknowledged(t *testing.T) {
	// The trials mostly wait, so all run at once, whatever -parallel says.
	var trials sync.WaitGroup
	defer trials.Wait()
	for name, faults := range map[string][]fault{"processes": processFaults, "network": networkFaults, "disks": diskFaults} {
		trials.Go(func() {
			t.Run(name, func(t *testing.T) {
				tr := startTrial(t, faults, 3, 250*time.Millisecond)
				for i, f := range faults {
					tr.inject(f, f.roles[(*seed+uint64(i)+1)%uint64(len(f.roles))])
				}
				tr.finish()
			})
		})
	}
}

func TestALongRunHarmsNothingAndFailsOverInTime(t *testing.T) {
	if *faultCount == 0 {
		t.Skip("`make chaos` runs it")
	}
	wanted := regexp.MustCompile(*only)
	faults := slices.DeleteFunc(slices.Concat(processFaults, networkFaults, diskFaults), func(f fault) bool { return !wanted.MatchString(f.name) })
	var round []func(*trial)
	for _, f := range faults {
		for _, victim := range slices.Repeat(f.roles, f.weight) {
			round = append(round, func(tr *trial) { tr.inject(f, victim) })
		}
	}
	if len(round) == 0 {
		t.Fatalf("no fault is named like %q", *only)
	}

	tr := startTrial(t, faults, 6, 50*time.Millisecond)
	order := deck[func(*trial)]{cards: round, random: rand.New(rand.NewPCG(*seed, 1))}
	for range *faultCount {
		order.draw()(tr)
	}
	if *quietTime > 0 {
		tr.stayQuiet(*quietTime)
	}
	tr.finish()
	tr.timings.checkTargets(t)
}

// deck deals each of its cards once before it deals any again.
type deck[T any] struct {
	cards  []T
	random *rand.Rand
	dealt  int
}

func (d *deck[T]) draw() T {
	at := d.dealt % len(d.cards)
	if d.dealt++; at == 0 {
		d.random.Shuffle(len(d.cards), func(a, b int) { d.cards[a], d.cards[b] = d.cards[b], d.cards[a] })
	}
	return d.cards[at]
}
