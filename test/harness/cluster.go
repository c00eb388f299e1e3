package harness

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/carewire/carewire/transport/api"
)

// Cluster is several nodes, named node1, node2 and so on.
type Cluster []*Node

// StartCluster starts a cluster of voters, each with the given flags.
func StartCluster(t testing.TB, size int, flags ...string) Cluster {
	t.Helper()
	c := Cluster{Start(t, append([]string{"--node", "node1"}, flags...)...)}
	for len(c) < size {
		c = append(c, c[0].Invite(fmt.Sprintf("node%d", len(c)+1), flags...))
	}
	c.AwaitWhole(t)
	return c
}

// Invite launches a node that joins this one's cluster. Later launches have no join flags.
func (n *Node) Invite(name string, flags ...string) *Node {
	n.t.Helper()
	joiner := New(n.t, append([]string{"serve", "--node", name}, flags...)...)
	joiner.Join(n)
	return joiner
}

// Join launches a new node into the cluster of a running one.
func (n *Node) Join(member *Node) {
	n.t.Helper()
	args := n.Args
	n.Args = slices.Concat(args, []string{"--join", member.ClusterAddress, "--join-token", strings.TrimSpace(member.Run("cluster", "token"))})
	n.Launch()
	n.Args = args
}

// Status returns what the node says of its cluster.
func (n *Node) Status() (status api.ClusterStatus) {
	n.t.Helper()
	n.Operator().Get("/api/v1/admin/cluster").Expect(http.StatusOK).Into(&status)
	return status
}

// AwaitWhole waits until the cluster consists of these nodes, all ready, alive and voting.
func (c Cluster) AwaitWhole(t testing.TB) {
	t.Helper()
	for _, n := range c {
		n.AwaitReady()
	}
	Eventually(t, func() error {
		status := c[0].Status()
		if status.Leader == "" || len(status.Nodes) != len(c) ||
			slices.ContainsFunc(status.Nodes, func(n api.ClusterNode) bool { return !n.Alive || !n.Voter }) {
			return fmt.Errorf("the cluster is not whole: %+v", status)
		}
		return nil
	})
}

// Named returns the node with a name that `cluster status` or `actors show` gave.
func (c Cluster) Named(name string) *Node {
	for _, n := range c {
		if slices.Contains(n.Args, name) {
			return n
		}
	}
	c[0].t.Fatalf("there is no node %q", name)
	return nil
}

// Leader returns the node that leads. All of c must be running.
func (c Cluster) Leader(t testing.TB) (leader *Node) {
	t.Helper()
	Eventually(t, func() error {
		for _, leader = range c {
			if status := leader.Status(); status.Leader == status.Self {
				return nil
			}
		}
		return fmt.Errorf("none of %d nodes leads", len(c))
	})
	return leader
}

// Without returns the other nodes.
func (c Cluster) Without(gone ...*Node) Cluster {
	return slices.DeleteFunc(slices.Clone(c), func(n *Node) bool { return slices.Contains(gone, n) })
}

// AwaitIdentical waits until all nodes hold the same bytes.
func (c Cluster) AwaitIdentical(t testing.TB) {
	t.Helper()
	Eventually(t, func() error {
		replicas := make([]api.Replica, len(c))
		for i, n := range c {
			n.Operator().Get("/api/v1/admin/cluster/digest").Expect(http.StatusOK).Into(&replicas[i])
			if replicas[i].Digest != replicas[0].Digest {
				return fmt.Errorf("the replicas differ: %+v", replicas[:i+1])
			}
		}
		return nil
	})
}
