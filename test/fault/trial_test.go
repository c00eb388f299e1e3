//go:build linux

package fault_test

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"net/http"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/carewire/carewire/test/harness"
	"github.com/carewire/carewire/transport/api"
)

// trial is a cluster under load.
type trial struct {
	t       *testing.T
	random  *rand.Rand
	net     *network
	nodes   []*node
	load    *load
	witness harness.Organization // signs in while a clock is wrong
	parts   deck[part]

	probePause time.Duration
	injected   int
	timings    timings
	timing     *timing // of the fault in progress
}

// startTrial gives the load at least the given number of people, and one on each node.
func startTrial(t *testing.T, faults []fault, people int, probePause time.Duration) *trial {
	scratch := newScratch(t)
	t.Logf("seed %d", *seed)
	tr := &trial{t: t, random: rand.New(rand.NewPCG(*seed, 0)), net: newNetwork(t, scratch, *nodeCount), probePause: probePause, timings: timings{}}
	tr.parts = deck[part]{cards: slices.Clone(parts), random: rand.New(rand.NewPCG(*seed, 2))}
	var program string
	if slices.ContainsFunc(faults, func(f fault) bool { return strings.HasPrefix(f.name, "clock") }) {
		var err error
		program, err = harness.Build("./test/fault/skewed")
		harness.Must(t, err)
	}
	for host := range *nodeCount {
		tr.nodes = append(tr.nodes, tr.prepare(scratch, host))
		tr.nodes[host].Program = program
	}
	first := tr.nodes[0]
	first.Start()
	org := first.AddOrganization("sunrise")
	tr.witness = first.AddOrganization("witness")
	for _, n := range tr.nodes[1:] {
		n.Join(first.Node)
	}
	tr.awaitWhole()
	tr.load = startLoad(t, tr.nodes, org, tr.addPeople(org, people))
	return tr
}

func (tr *trial) prepare(scratch string, host int) *node {
	n := &node{t: tr.t, name: fmt.Sprint("node", host+1), host: host}
	n.disk, n.clockFile = newDisk(tr.t, filepath.Join(scratch, n.name)), filepath.Join(scratch, n.name+".clock")
	n.Node = harness.New(tr.t, "serve", "--node", n.name, "--snapshot-entries", "5000",
		"--max-person-rate", "100000", "--min-free-disk-mib", fmt.Sprint(minFreeBytes>>20))
	n.Dir, n.Wrapper = filepath.Join(n.disk.dir, "data"), tr.net.enter(host)
	n.ClusterAddress = fmt.Sprintf("%s:%d", tr.net.address(host), clusterPort)
	n.Env = append(n.Env, "CLOCK_OFFSET_FILE="+n.clockFile)
	n.door = newDoor(n.Dir)
	n.UseSocket()
	tr.t.Cleanup(func() {
		if tr.t.Failed() {
			tr.t.Logf("seed %d, fault %d. The last lines of %s follow.", *seed, tr.injected, n.name)
		}
	})
	return n
}

// addPeople goes on until each node has somebody's actor, so that every fault
// hits one. An actor's home depends only on the names of the live nodes.
func (tr *trial) addPeople(org harness.Organization, least int) (people []harness.Person) {
	homes := map[string]bool{}
	for i := 0; len(people) < least || len(homes) < len(tr.nodes); i++ {
		person := org.AddPerson(fmt.Sprint("c-", i), api.UserTypeClient)
		var actor struct{ Node string }
		harness.Must(tr.t, json.Unmarshal(tr.nodes[0].insist("", http.MethodGet, "/api/v1/admin/actors/user/"+person.ID, "", http.StatusOK), &actor))
		if !homes[actor.Node] || len(people)+len(tr.nodes)-len(homes) < least {
			people, homes[actor.Node] = append(people, person), true
		}
	}
	return people
}

// inject runs a fault, and returns once the cluster is whole and serves everyone.
func (tr *trial) inject(f fault, victims role) {
	victim := tr.leader()
	if victims == follower {
		victim = tr.pick(tr.without(victim))
	}
	tr.injected++
	tr.t.Logf("fault %d: %s (%s, %s) at %s", tr.injected, f.name, victims, victim.name, time.Now().UTC().Format("15:04:05.000"))
	tr.timing = tr.timings.of(f, victims)

	began := time.Now()
	f.story(tr, victim)
	tr.awaitWhole()
	tr.probe(tr.nodes)
	tr.timing.spent = append(tr.timing.spent, time.Since(began))
	if tr.t.Failed() {
		tr.t.FailNow()
	}
}

func (tr *trial) pick(among []*node) *node { return among[tr.random.IntN(len(among))] }

func (tr *trial) without(gone ...*node) []*node {
	return slices.DeleteFunc(slices.Clone(tr.nodes), func(n *node) bool { return slices.Contains(gone, n) })
}

func (tr *trial) leader() *node {
	status := tr.nodes[0].awaitStatus("it has a leader", func(api.ClusterStatus) bool { return true })
	return tr.nodes[slices.IndexFunc(tr.nodes, func(n *node) bool { return n.name == status.Leader })]
}

func (tr *trial) awaitWhole() {
	tr.t.Helper()
	for _, n := range tr.nodes {
		n.insist("", http.MethodGet, "/readyz", "", http.StatusOK)
	}
	tr.nodes[0].awaitStatus("all are live voters with room", func(status api.ClusterStatus) bool {
		unfit := func(n api.ClusterNode) bool { return !n.Alive || !n.Voter || n.LowDisk }
		return len(status.Nodes) == len(tr.nodes) && !slices.ContainsFunc(status.Nodes, unfit)
	})
}

// awaitGone shows that a fault has hit: the others go on without its victim.
func (tr *trial) awaitGone(victim *node) {
	tr.t.Helper()
	tr.without(victim)[0].awaitStatus(victim.name+" is gone", func(status api.ClusterStatus) bool {
		return status.Leader != victim.name && !victim.in(status).Alive
	})
}

// failOver measures how long the others take to serve everyone without a victim.
func (tr *trial) failOver(victim *node, struck time.Time) {
	tr.t.Helper()
	tr.measure(struck, tr.without(victim))
	tr.awaitGone(victim)
}

// stayQuiet keeps every core busy, which is no reason for an election.
func (tr *trial) stayQuiet(duration time.Duration) {
	term, written := tr.leader().term(), tr.load.acknowledged.Load()
	var hogs []*harness.Process
	for range 2 * runtime.NumCPU() {
		hogs = append(hogs, harness.Spawn(tr.t, exec.Command("sh", "-c", "while :; do :; done"), &harness.Output{}))
	}
	time.Sleep(duration)
	for _, hog := range hogs {
		if !hog.Running() {
			tr.t.Error("the cores were not kept busy")
		}
		hog.Kill()
	}
	for _, n := range tr.nodes {
		if now := n.term(); now != term {
			tr.t.Errorf("without a fault, the term of %s went from %s to %s", n.name, term, now)
		}
	}
	if written = tr.load.acknowledged.Load() - written; written == 0 {
		tr.t.Error("nothing was written while the cores were busy")
	}
	tr.t.Logf("%s with busy cores, from term %s: %d writes", duration, term, written)
}

func (tr *trial) finish() {
	tr.load.finish()
	var cluster harness.Cluster
	for _, n := range tr.nodes {
		cluster = append(cluster, n.Node)
	}
	cluster.AwaitIdentical(tr.t)
	tr.t.Logf("seed %d: %d nodes, %d people, %d faults and %d acknowledged writes in %s.\n%s", *seed, len(tr.nodes), len(tr.load.people),
		tr.injected, tr.load.acknowledged.Load(), time.Since(tr.load.began).Round(time.Second), tr.timings)
}
