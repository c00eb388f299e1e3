// Package fault_test breaks a cluster of real processes while clients use it,
// and checks what the clients were told. `make test` runs each fault once;
// `make chaos` runs long.
package fault_test

import (
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"net/http"
	"path/filepath"
	"slices"
	"syscall"
	"testing"
	"time"

	"github.com/carewire/carewire/test/harness"
	"github.com/carewire/carewire/transport/api"
)

var (
	nodeCount  = flag.Int("nodes", 3, "nodes in the cluster")
	faultCount = flag.Int("faults", len(faults), "faults to inject")
	peopleSize = flag.Int("people", 3, "people who are written to")
	loadPause  = flag.Duration("pause", 100*time.Millisecond, "each client's pause between requests")
	seed       = flag.Uint64("seed", 1, "seed of the order of faults and the choice of victims")
)

// trial is a cluster under load. A node's index is its host in the network.
type trial struct {
	t      *testing.T
	random *rand.Rand
	net    *network
	nodes  harness.Cluster
	load   *load
	named  int
}

// A fault breaks something, and returns what mends it.
var faults = map[string]func(*trial) (mend func()){
	"kill the leader":        func(tr *trial) func() { return kill(tr.leader()) },
	"kill a follower":        func(tr *trial) func() { return kill(tr.follower()) },
	"freeze the leader":      func(tr *trial) func() { return freeze(tr.leader()) },
	"freeze a follower":      func(tr *trial) func() { return freeze(tr.follower()) },
	"isolate a node":         func(tr *trial) func() { return tr.partition(tr.net.isolate) },
	"deafen a node":          func(tr *trial) func() { return tr.partition(tr.net.deafen) },
	"mute a node":            func(tr *trial) func() { return tr.partition(tr.net.mute) },
	"kill during a snapshot": (*trial).killDuringSnapshot,
	"rolling restart":        (*trial).rollingRestart,
	"remove and join":        (*trial).replace,
}

func kill(node *harness.Node) func() {
	node.Kill()
	return node.Launch
}

func freeze(node *harness.Node) func() {
	node.Signal(syscall.SIGSTOP)
	return func() { node.Signal(syscall.SIGCONT) }
}

func (tr *trial) leader() *harness.Node { return tr.nodes.Leader(tr.t) }

func (tr *trial) follower() *harness.Node {
	followers := tr.nodes.Without(tr.leader())
	return followers[tr.random.IntN(len(followers))]
}

// victim is the leader half of the time.
func (tr *trial) victim() *harness.Node {
	if tr.random.IntN(2) == 0 {
		return tr.leader()
	}
	return tr.follower()
}

func (tr *trial) partition(cut func(host int)) func() {
	cut(slices.Index(tr.nodes, tr.victim()))
	return tr.net.heal
}

// killDuringSnapshot asks for snapshots until it catches one half written.
func (tr *trial) killDuringSnapshot() func() {
	node := tr.victim()
	harness.Eventually(tr.t, func() error {
		finished := make(chan struct{})
		go func() {
			defer close(finished)
			_, _ = node.Operator().Try(http.MethodPost, "/api/v1/admin/cluster/snapshot", nil)
		}()
		defer func() { <-finished }()
		for {
			if unfinished, _ := filepath.Glob(filepath.Join(node.Dir, "snapshots", "*.tmp")); len(unfinished) > 0 {
				node.Kill()
				return nil
			}
			select {
			case <-finished:
				return fmt.Errorf("the snapshot was over before it was seen")
			default:
			}
		}
	})
	return node.Launch
}

func (tr *trial) rollingRestart() func() {
	before := tr.load.unavailable.Load()
	for _, node := range tr.nodes {
		node.Restart()
		tr.nodes.AwaitWhole(tr.t)
	}
	tr.t.Logf("the rolling restart cost %d answers of 503", tr.load.unavailable.Load()-before)
	return func() {}
}

func (tr *trial) replace() func() {
	old := tr.victim()
	member := tr.nodes.Without(old)[0]
	path := "/api/v1/admin/cluster/nodes/" + old.Status().Self
	if reply := member.Operator().Insist(http.MethodDelete, path, nil); reply.Status != http.StatusNotFound {
		reply.Expect(http.StatusNoContent)
	}
	old.Kill()
	return func() {
		host := slices.Index(tr.nodes, old)
		tr.nodes[host] = tr.prepare(host)
		tr.nodes[host].Join(member)
	}
}

func (tr *trial) prepare(host int) *harness.Node {
	tr.named++
	node := harness.New(tr.t, "serve", "--node", fmt.Sprint("node", tr.named), "--snapshot-entries", "2000", "--max-person-rate", "100000")
	node.Wrapper = []string{"ip", "netns", "exec", tr.net.space(host)}
	node.ClusterAddress = fmt.Sprintf("%s:%d", tr.net.address(host), clusterPort)
	tr.load.route(host, node)
	return node
}

func startTrial(t *testing.T) *trial {
	tr := &trial{t: t, random: rand.New(rand.NewPCG(*seed, 0)), net: newNetwork(t, *nodeCount), load: newLoad(t, *nodeCount, *loadPause)}
	first := tr.prepare(0)
	first.Start()
	first.UseSocket()
	org := first.AddOrganization("sunrise")
	var people []harness.Person
	for i := range *peopleSize {
		people = append(people, org.AddPerson(fmt.Sprint("c-", i), api.UserTypeClient))
	}

	tr.nodes = harness.Cluster{first}
	for host := 1; host < *nodeCount; host++ {
		tr.nodes = append(tr.nodes, tr.prepare(host))
		tr.nodes[host].Join(first)
	}
	tr.nodes.AwaitWhole(t)
	tr.load.start(org, people)
	return tr
}

func TestNothingAcknowledgedIsLostDoubledOrReordered(t *testing.T) {
	tr := startTrial(t)
	names := slices.Sorted(maps.Keys(faults))
	outages := map[string][]time.Duration{}
	for i := range *faultCount {
		if i%len(names) == 0 {
			tr.random.Shuffle(len(names), func(a, b int) { names[a], names[b] = names[b], names[a] })
		}
		name := names[i%len(names)]
		tr.load.awaitWrites()
		t.Logf("fault %d: %s", i+1, name)

		mend := faults[name](tr)
		outages[name] = append(outages[name], tr.load.awaitWrites())
		mend()
		tr.nodes.AwaitWhole(t)
	}
	tr.load.finish()
	tr.nodes.AwaitIdentical(t)

	t.Logf("%d nodes, %d faults, %d acknowledged writes. Until every sender could write again:", *nodeCount, *faultCount, tr.load.acknowledged.Load())
	for _, name := range slices.Sorted(maps.Keys(outages)) {
		times := slices.Sorted(slices.Values(outages[name]))
		t.Logf("  %-24s median %.1f s, longest %.1f s", name, times[len(times)/2].Seconds(), times[len(times)-1].Seconds())
	}
}
