package cluster

import "context"

// Scrub has every node remove from its disk all traces of the rows that were
// deleted or overwritten before the call. It returns once the request is
// durable. Each node then does the work in the background, and one that is
// down does it when it is back. Many requests in a row cost one run.
func (n *Node) Scrub(ctx context.Context) error {
	ctx, cancel := withDeadline(ctx)
	defer cancel()
	return n.replica.Scrub(ctx)
}
