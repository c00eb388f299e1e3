package disks

import (
	"net/http"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/carewire/carewire/test/harness"
)

func TestANewNodeJoinsAlthoughTheLeadersSnapshotIsDamaged(t *testing.T) {
	t.Parallel()
	leader := harness.Start(t, "--node", "node1")
	w := newWard(t, leader)
	w.send(leader, 10)
	leader.Run("cluster", "snapshot")
	overdose(t, leader, "snapshots/*/state.bin", 3) // and no write follows that would call for a new one

	joiner := leader.Invite("node2")
	harness.Cluster{leader, joiner}.AwaitWhole(t)
	w.expectAll(joiner, leader)
	leader.AwaitOutput("damage was found")
}

func TestABitThatFlipsInATableOfARunningNodeGoesNowhere(t *testing.T) {
	t.Parallel()
	for name, meet := range map[string]func(*testing.T, *ward, *harness.Node){
		"a read": func(t *testing.T, w *ward, n *harness.Node) {
			reply, err := n.As(w.client.Token).Try(http.MethodGet, inboxPath, nil)
			if err == nil && reply.Status == http.StatusOK && !slices.Equal(subjectsIn(reply), w.sent) {
				t.Fatalf("the node serves %q", subjectsIn(reply))
			}
		},
		"a backup": func(t *testing.T, w *ward, n *harness.Node) {
			file := filepath.Join(t.TempDir(), "backup")
			if n.Command("", "backup", file).Code == 0 {
				restored := harness.New(t, "serve")
				restored.Run("restore", file)
				restored.Start()
				w.expectAll(restored)
			}
		},
		"a snapshot": func(_ *testing.T, _ *ward, n *harness.Node) { n.Command("", "cluster", "snapshot") },
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			n := harness.Start(t)
			w := newWard(t, n)
			w.send(n, 10)
			n.Restart() // which leaves the rows in a table
			overdose(t, n, "store/*.sst", 3)

			meet(t, w, n)
			await(t, "the node has started again by itself", func() bool { return strings.Count(n.Log.String(), "serving") == 3 })
			n.AwaitOutput("damage was found")
			n.AwaitReady()
			w.send(n, 1)
			w.expectAll(n)
		})
	}
}
