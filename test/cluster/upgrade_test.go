package cluster_test

import (
	"context"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/carewire/carewire/test/harness"
	"github.com/carewire/carewire/transport/api"
)

// firstRelease reads format 1, and knows nothing of levels.
const firstRelease = "41eb227"

// sender notifies one person of 1, 2, 3 and so on, each until some node has acknowledged it.
type sender struct {
	person       harness.Person
	acknowledged atomic.Int64
}

func (s *sender) run(ctx context.Context, t *testing.T, nodes []harness.Client) {
	for attempt, unsure := 0, false; t.Context().Err() == nil && (unsure || ctx.Err() == nil); attempt++ {
		id := fmt.Sprint(s.acknowledged.Load() + 1)
		reply, err := nodes[attempt%len(nodes)].Try(http.MethodPost, harness.NotificationPath(s.person.UserID), api.Notification{ID: id, Subject: id})
		switch unsure = err != nil || reply.Status == http.StatusServiceUnavailable; {
		case unsure:
		case reply.Status == http.StatusCreated:
			s.acknowledged.Add(1)
		default:
			t.Errorf("notification %s got %d: %s", id, reply.Status, reply.Body)
			return
		}
		time.Sleep(20 * time.Millisecond)
	}
}

// upgrade is a cluster under writes.
type upgrade struct {
	harness.Cluster
	t       *testing.T
	senders []*sender
	stop    func() // returns once every write is acknowledged
}

func startUpgrade(t *testing.T, old string) *upgrade {
	u := &upgrade{t: t}
	for i := range 3 {
		n := harness.New(t, "serve", "--node", fmt.Sprint("node", i+1))
		if n.Program = old; i == 0 {
			n.Start()
		} else {
			n.Join(u.Cluster[0])
		}
		u.Cluster = append(u.Cluster, n)
	}
	org := u.Cluster[0].AddOrganization("sunrise")
	for i := range 3 {
		u.senders = append(u.senders, &sender{person: org.AddPerson(fmt.Sprint("c-", i), api.UserTypeClient)})
	}
	u.AwaitWhole(t)

	ctx, cancel := context.WithCancel(t.Context())
	var sending sync.WaitGroup
	clients := api.Each(u.Cluster, func(n *harness.Node) harness.Client { return n.As(org.Token) })
	for _, s := range u.senders {
		sending.Go(func() { s.run(ctx, t, clients) })
	}
	u.stop = func() { cancel(); sending.Wait() }
	t.Cleanup(u.stop)
	return u
}

func (u *upgrade) awaitWrites() {
	u.t.Helper()
	for i, before := range api.Each(u.senders, func(s *sender) int64 { return s.acknowledged.Load() }) {
		harness.Eventually(u.t, func() error {
			if now := u.senders[i].acknowledged.Load(); now < before+4 {
				return fmt.Errorf("sender %d stands at %d", i, now)
			}
			return nil
		})
	}
}

// replace restarts a node with another binary, or with the checkout's for "".
func (u *upgrade) replace(n *harness.Node, program string) {
	u.t.Helper()
	if n.Running() {
		n.Stop()
	}
	n.Program = program
	n.Launch()
	u.AwaitWhole(u.t)
	u.awaitWrites()
}

// replaceLate is replace for a node that has missed more than the others' logs hold.
func (u *upgrade) replaceLate(n *harness.Node, program string) {
	u.t.Helper()
	installed := func() int { return strings.Count(n.Log.String(), "Installed remote snapshot") }
	n.Stop()
	before := installed()
	// Under writes, a snapshot may end before its log segment does, which then stays until the next.
	for range 2 {
		u.awaitWrites()
		for _, other := range u.Without(n) {
			other.Run("cluster", "snapshot")
		}
	}
	if u.replace(n, program); installed() == before {
		u.t.Fatal("the node has caught up without a snapshot")
	}
}

func expectLevel(t *testing.T, nodes harness.Cluster, want int) {
	t.Helper()
	for _, n := range nodes {
		harness.Eventually(t, func() error {
			format, _ := os.ReadFile(filepath.Join(n.Dir, "format"))
			if level := max(n.Status().Level, 1); level != want || string(format) != fmt.Sprintln(want) {
				return fmt.Errorf("the level is %d and the format file has %q, want %d", level, format, want)
			}
			return nil
		})
	}
}

func printed(n *harness.Node, args ...string) string {
	result := n.Command("", args...)
	return result.Stdout + result.Stderr
}

func expectLines(t *testing.T, text string, patterns ...string) {
	t.Helper()
	for _, pattern := range patterns {
		if !regexp.MustCompile(pattern).MatchString(text) {
			t.Errorf("no %q in:\n%s", pattern, text)
		}
	}
}

func TestAClusterOfTheFirstReleaseUpgradesUnderWrites(t *testing.T) {
	t.Parallel()
	old := harness.Release(t, firstRelease)
	u := startUpgrade(t, old)
	first, second, last := u.Cluster[2], u.Cluster[1], u.Cluster[0]

	t.Log("an old leader catches up a new node by snapshot")
	u.replaceLate(first, "")
	expectLevel(t, u.Cluster, 1)
	expectLines(t, printed(first, "cluster", "status"), `(?m)^node3 .* devel +2 +no$`, `too old to say +1`, `level 1\b`)

	t.Log("that node can go back, with a log and a snapshot of its own making")
	first.Run("cluster", "snapshot")
	u.awaitWrites()
	u.replace(first, old)
	u.replace(first, "")
	u.replace(second, "")

	t.Log("a new leader catches up an old node by snapshot")
	u.replaceLate(last, old)
	expectLevel(t, u.Cluster, 1)
	expectLines(t, printed(first, "cluster", "status"), `(?m)^node1 .* too old to say +1 +no$`, `(?m)^node2 .* devel +2 +no$`, `level 1\b`)
	expectLines(t, printed(first, "doctor"), `level +warning .*older release runs on node1\.`)

	t.Log("the level rises with the last node")
	u.replace(last, "")
	expectLevel(t, u.Cluster, 2)
	u.awaitWrites()

	t.Log("the old release can then neither start nor join")
	newcomer := harness.New(t, "serve", "--node", "node4")
	newcomer.Program = old
	newcomer.Join(first)
	last.Stop()
	last.Program = old
	last.Launch()
	for _, n := range []*harness.Node{newcomer, last} {
		if code := n.Wait(); code == 0 || !strings.Contains(n.Log.String(), "newer release") {
			t.Fatalf("exit code %d:\n%s", code, n.Log)
		}
	}
	u.replace(last, "")

	t.Log("every acknowledged write is there, once and in order")
	u.stop()
	u.AwaitIdentical(t)
	for i, s := range u.senders {
		var want []string
		for n := range s.acknowledged.Load() {
			want = append(want, fmt.Sprint(n+1))
		}
		if got := s.person.SubjectsVia(u.Cluster[i]); !slices.Equal(got, want) {
			t.Errorf("%d notifications were acknowledged, and the inbox has %v", len(want), got)
		}
	}
}

func TestASingleNodeOfTheFirstReleaseUpgradesAtOnce(t *testing.T) {
	t.Parallel()
	node := harness.New(t, "serve")
	node.Program = harness.Release(t, firstRelease)
	node.Start()
	node.Program = ""
	node.Restart()
	expectLevel(t, harness.Cluster{node}, 2)
}
