// Package disks holds what nodes do when their files rot or vanish, their disks
// fill or fail, their links are slow and their clocks wrong. Each test sets up
// one such state exactly; test/fault mixes faults at random under load.
package disks

import (
	"flag"
	"fmt"
	"net/http"
	"os"
	"slices"
	"testing"

	"github.com/carewire/carewire/test/harness"
	"github.com/carewire/carewire/transport/api"
)

func TestMain(m *testing.M) {
	if file := os.Getenv(clockSetting); file != "" {
		os.Exit(serveWithClock(file))
	}
	// The tests mostly wait, so more of them run than there are cores.
	_ = flag.Set("test.parallel", "4")
	os.Exit(m.Run())
}

// ward is an organisation, one of its clients, and the notifications that were acknowledged.
type ward struct {
	t      testing.TB
	org    harness.Organization
	client harness.Person
	sent   []string
	count  int // of all that were ever sent, lost ones too
}

func newWard(t testing.TB, n *harness.Node) *ward {
	t.Helper()
	org := n.AddOrganization("ward")
	return &ward{t: t, org: org, client: org.AddPerson("erika", api.UserTypeClient)}
}

// startWard sets a ward up on a first node before the others join, because
// that takes requests which cannot be repeated if a busy cluster refuses them.
func startWard(t testing.TB, size int, flags ...string) (harness.Cluster, *ward) {
	t.Helper()
	c := harness.StartCluster(t, 1, flags...)
	w := newWard(t, c[0])
	for len(c) < size {
		c = append(c, c[0].Invite(fmt.Sprint("node", len(c)+1), flags...))
	}
	c.AwaitWhole(t)
	return c, w
}

// in returns the ward as it is now, for a subtest that has a copy of its data.
func (w *ward) in(t testing.TB) *ward {
	return &ward{t: t, org: w.org, client: w.client, sent: slices.Clone(w.sent), count: w.count}
}

func dose(number int) string { return fmt.Sprintf("Dose %03d: give 10 units of insulin", number) }

// send insists on each notification until it is acknowledged.
func (w *ward) send(via *harness.Node, count int) {
	w.t.Helper()
	for range count {
		next := w.next()
		via.As(w.org.Token).In(w.t).Insist(http.MethodPost, harness.NotificationPath(w.client.UserID), next).Expect(http.StatusCreated)
		w.sent, w.count = append(w.sent, next.Subject), w.count+1
	}
}

func (w *ward) next() api.Notification {
	return api.Notification{ID: fmt.Sprint("dose-", w.count), Subject: dose(w.count)}
}

// offer tries the next notification once.
func (w *ward) offer(via *harness.Node, description string) (harness.Reply, error) {
	next := w.next()
	next.Description = description
	return via.As(w.org.Token).In(w.t).Try(http.MethodPost, harness.NotificationPath(w.client.UserID), next)
}

const inboxPath = "/api/v1/users/me/notifications?limit=1000"

func subjectsIn(reply harness.Reply) []string {
	var inbox []api.InboxNotification
	reply.Into(&inbox)
	return api.Each(inbox, func(n api.InboxNotification) string { return n.Subject })
}

func (w *ward) inbox(via *harness.Node) []string {
	w.t.Helper()
	return subjectsIn(via.As(w.client.Token).In(w.t).Insist(http.MethodGet, inboxPath, nil).Expect(http.StatusOK))
}

// expectAll ends the test unless each node serves exactly what was acknowledged.
func (w *ward) expectAll(nodes ...*harness.Node) {
	w.t.Helper()
	for _, n := range nodes {
		if got := w.inbox(n); !slices.Equal(got, w.sent) {
			w.t.Fatalf("%d notifications were acknowledged, and %s serves these %d: %q", len(w.sent), nameOf(n), len(got), got)
		}
	}
}

func nameOf(n *harness.Node) string {
	if i := slices.Index(n.Args, "--node"); i >= 0 {
		return n.Args[i+1]
	}
	return "node1"
}

func isReady(n *harness.Node) bool {
	reply, err := n.Operator().Try(http.MethodGet, "/readyz", nil)
	return err == nil && reply.Status == http.StatusOK
}

func await(t testing.TB, what string, holds func() bool) {
	t.Helper()
	harness.Eventually(t, func() error {
		if !holds() {
			return fmt.Errorf("until %s", what)
		}
		return nil
	})
}

// launchAll starts nodes that may need each other to become ready.
func launchAll(nodes ...*harness.Node) {
	for _, n := range nodes {
		n.Launch()
	}
	for _, n := range nodes {
		n.AwaitReady()
	}
}

func killAll(nodes ...*harness.Node) {
	for _, n := range nodes {
		n.Kill()
	}
}

// expectVoter shows that a node's vote counts: it leads, or a leader is elected that needs it.
func (w *ward) expectVoter(c harness.Cluster, n *harness.Node) {
	w.t.Helper()
	c.AwaitWhole(w.t)
	if leader := c.Leader(w.t); leader != n {
		leader.Kill()
	}
	w.send(n, 1)
	w.expectAll(n)
}
