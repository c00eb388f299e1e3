package cluster

import (
	"context"
	"io"
	"slices"
	"time"

	"github.com/carewire/carewire/cluster/replica"
	"github.com/carewire/carewire/persistence/backup"
)

// Scrub has every node remove from its disk all traces of the rows that were
// deleted or overwritten before the call. It returns once the request is
// durable. Each node then does the work in the background, and one that is
// down does it when it is back. Many requests in a row cost one run.
func (n *Node) Scrub(ctx context.Context) error {
	ctx, cancel := withDeadline(ctx)
	defer cancel()
	return n.replica.Scrub(ctx)
}

// ScrubPending reports whether this node has yet to carry out a [Node.Scrub].
func (n *Node) ScrubPending() bool { return n.replica.ScrubPending() }

// Backup writes a backup that holds every write acknowledged before the call,
// on any node. It is encrypted if this node is. demo marks it as sample data.
// office is a backup of Care Office that is to be in it, or zero.
func (n *Node) Backup(ctx context.Context, w io.Writer, demo bool, office backup.Annex) error {
	if err := n.CatchUp(ctx); err != nil {
		return err
	}
	return n.replica.Backup(ctx, w, backup.Header{Demo: demo, Office: office})
}

// Verify reads all that this node stores now, and mends what it can. See [replica.Replica.Verify].
func (n *Node) Verify(ctx context.Context) error { return n.replica.Verify(ctx) }

// Health is what this node knows of its disk.
func (n *Node) Health() replica.Health { return n.replica.Health() }

// Needs returns nil once every node of the cluster reads a data format, and until
// then a fault that says so. Whatever stores or sends what an older release could
// misread asks first.
func (n *Node) Needs(format int) error { return n.replica.Needs(format) }

// Digest returns a hash of this node's whole store.
func (n *Node) Digest() (string, error) { return n.replica.Digest() }

// Compact has this node take a snapshot and shorten its log.
func (n *Node) Compact() error { return n.replica.Compact() }

// Status describes the cluster. It answers without quorum too.
func (n *Node) Status(ctx context.Context) replica.Status { return n.replica.Status(ctx) }

// IsMember reports whether a node belongs to the cluster, running or not.
func (n *Node) IsMember(ctx context.Context, name string) bool {
	nodes := n.Status(ctx).Nodes
	return len(nodes) == 0 || slices.ContainsFunc(nodes, func(node replica.NodeStatus) bool { return node.Name == name })
}

// Secret returns one for a purpose, which is the same on every node and is stored nowhere.
func (n *Node) Secret(purpose string) string { return n.network.Sign("secret for " + purpose) }

// JoinToken returns a token with which nodes can join for the given time.
func (n *Node) JoinToken(life time.Duration) (token string, expiry time.Time) {
	expiry = n.Now().Add(life).Truncate(time.Second)
	return n.network.Token(expiry), expiry
}

// Remove takes a node out of the cluster for good.
func (n *Node) Remove(ctx context.Context, name string) error {
	ctx, cancel := withDeadline(ctx)
	defer cancel()
	return n.replica.Remove(ctx, name)
}
