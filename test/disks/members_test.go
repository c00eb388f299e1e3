package disks

import (
	"bytes"
	"path/filepath"
	"strings"
	"testing"

	"github.com/hashicorp/raft"
	"google.golang.org/protobuf/proto"

	"github.com/carewire/carewire/cluster/journal"
	"github.com/carewire/carewire/cluster/snapshots"
	"github.com/carewire/carewire/cluster/wire"
	"github.com/carewire/carewire/test/harness"
)

func usedCluster(t *testing.T, flags ...string) (harness.Cluster, *ward) {
	c, w := startWard(t, 3, flags...)
	w.send(c[0], 5)
	c.AwaitIdentical(t)
	return c, w
}

func TestAWipedFounderIsRefusedWhileTheOthersRun(t *testing.T) {
	t.Parallel()
	c, w := usedCluster(t)
	founder, others := c[0], c[1:]
	founder.Kill()
	w.send(others[0], 1)
	lose(t, founder, "")

	founder.Launch()
	refusal := awaitRefusal(t, founder)
	if refusal == "" { // on a busy machine the others' first call may come late
		refusal = awaitSecondCluster(t, founder)
	}
	w.expectAll(others...)
	follow(t, refusal, founder, others...)
	w.expectVoter(c, founder)
}

func TestAWipedFounderStandsDownWhenTheOthersReturn(t *testing.T) {
	t.Parallel()
	c, w := usedCluster(t)
	founder, others := c[0], c[1:]
	killAll(c...)
	lose(t, founder, "")
	founder.Start() // nothing can tell it from a first start

	launchAll(others...)
	warning := awaitSecondCluster(t, founder)
	w.expectAll(others...)
	follow(t, warning, founder, others...)
	w.expectVoter(c, founder)
}

// awaitSecondCluster stops a founder once it has found out that it is none, and returns its warning.
func awaitSecondCluster(t *testing.T, founder *harness.Node) string {
	t.Helper()
	await(t, "the empty founder is not ready", func() bool { return !isReady(founder) })
	founder.AwaitOutput("another calls it as its member")
	founder.Stop()
	return founder.Printed(`(another calls it as its member.*)`)
}

func TestAFounderWithoutLogAndStoreWaitsForTheOthersAndHeals(t *testing.T) {
	t.Parallel()
	c, w := usedCluster(t)
	founder := c[0]
	killAll(c...)
	lose(t, founder, "log", "store")

	founder.Launch()
	founder.AwaitOutput("waits for other voters")
	if isReady(founder) {
		t.Fatal("the founder is ready without its data")
	}
	launchAll(c[1:]...)
	w.expectAll(c...)
	w.expectVoter(c, founder)
}

func TestAVoterWithoutItsLogDoesNotHelpAStaleNodeToLead(t *testing.T) {
	t.Parallel()
	for name, lost := range map[string]string{"entries": "log/*.log", "entries and votes": "log"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			nodes, w := usedCluster(t)
			whole, forgetful, stale := nodes[0], nodes[1], nodes[2]
			stale.Kill()
			w.send(whole, 5)
			killAll(whole, forgetful)
			paths, _ := filepath.Glob(filepath.Join(forgetful.Dir, lost))
			for _, path := range paths {
				lose(t, forgetful, strings.TrimPrefix(path, forgetful.Dir))
			}

			stale.Args = append(stale.Args, "--log-level", "debug")
			stale.Launch()
			forgetful.Launch()
			await(t, "the stale node has stood for election in vain", func() bool {
				if isReady(stale) {
					t.Fatal("the stale node is ready, and lacks acknowledged writes")
				}
				return strings.Count(stale.Log.String(), "Election timeout reached") >= 2
			})
			whole.Start()
			w.expectAll(nodes...)
			w.expectVoter(nodes, forgetful)
		})
	}
}

func TestAFormerLeaderWithUncommittedEntriesRejoins(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		dropsLog      string
		needsSnapshot bool
	}{
		"after a snapshot":                       {"snapshot", false},
		"after a scrub":                          {"scrub", false},
		"by a snapshot that ends before its log": {"snapshot", true},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			nodes, w := usedCluster(t, "--scrub-delay", "1ms")
			former := nodes.Leader(t)
			others := nodes.Without(former)
			if former.Run("cluster", c.dropsLog); c.dropsLog == "scrub" {
				former.AwaitOutput("erased data has left")
			}
			nodes.AwaitIdentical(t)
			killAll(nodes...)
			last := logUncommitted(t, former, 100)

			launchAll(others...)
			w.send(others[0], 3)
			if c.needsSnapshot {
				for _, n := range others {
					if n.Run("cluster", "snapshot"); snapshotOf(t, n).Index >= last {
						t.Fatalf("the snapshot does not end before entry %d", last)
					}
				}
			}
			former.Start()
			w.send(former, 1)
			nodes.AwaitIdentical(t)
			w.expectVoter(nodes, former)
		})
	}
}

func snapshotOf(t *testing.T, n *harness.Node) raft.SnapshotMeta {
	t.Helper()
	store, err := snapshots.Open(n.Dir, nil)
	harness.Must(t, err)
	return store.Latest()
}

// logUncommitted gives a killed leader the writes that it would have logged had
// its followers lost power first. It returns where the log then ends.
func logUncommitted(t *testing.T, leader *harness.Node, writes int) (last uint64) {
	t.Helper()
	votes, err := journal.OpenVotes(leader.Dir)
	harness.Must(t, err)
	log, err := journal.Open(leader.Dir, journal.TrustAny)
	harness.Must(t, err)
	last, err = log.LastIndex()
	harness.Must(t, err)
	last = max(last, snapshotOf(t, leader).Index)

	row := &wire.Write{Key: "uncommitted", Value: bytes.Repeat([]byte("x"), 100)}
	batch, err := proto.Marshal(&wire.Batch{Owner: "uncommitted", Operation: 1, Writes: []*wire.Write{row}})
	harness.Must(t, err)
	entries := make([]*raft.Log, writes)
	for i := range entries {
		last++
		entries[i] = &raft.Log{Index: last, Term: votes.Term(), Type: raft.LogCommand, Data: batch}
	}
	harness.Must(t, log.StoreLogs(entries))
	harness.Must(t, log.Close())
	return last
}
