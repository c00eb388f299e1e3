// Package clustertest runs a real node, with a real store and log, inside a
// test, on a clock that the test can move.
package clustertest

import (
	"context"
	"log/slog"
	"sync/atomic"
	"testing"
	"time"

	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/cluster/inspect"
)

// Clock runs with real time, plus what the test has added.
type Clock struct{ ahead atomic.Int64 }

// Now reads the clock.
func (c *Clock) Now() time.Time { return time.Now().Add(time.Duration(c.ahead.Load())) }

// Advance moves the clock forward.
func (c *Clock) Advance(d time.Duration) { c.ahead.Add(int64(d)) }

// Node is a node that ends with its test.
type Node struct {
	*cluster.Node
	Clock *Clock

	t   testing.TB
	cfg cluster.Config
}

// Start starts a node in a new folder. It fills in what cfg leaves out.
func Start(t testing.TB, cfg cluster.Config) *Node {
	t.Helper()
	n := &Node{Clock: &Clock{}, t: t, cfg: cfg}
	n.cfg.Dir, n.cfg.Now, n.cfg.Observe = t.TempDir(), n.Clock.Now, inspect.Observe
	if cfg.Log == nil {
		n.cfg.Log = slog.New(slog.NewTextHandler(t.Output(), &slog.HandlerOptions{Level: slog.LevelWarn}))
	}
	n.start()
	t.Cleanup(n.close)
	return n
}

// Inspector returns the node's inspector, which is a new one after a restart.
func (n *Node) Inspector() *inspect.Inspector { return inspect.Of(n.Node) }

// Restart closes the node and starts a new one on the same data.
func (n *Node) Restart() {
	n.t.Helper()
	n.close()
	n.start()
}

func (n *Node) start() {
	n.t.Helper()
	node, err := cluster.Start(n.t.Context(), n.cfg)
	if err != nil {
		n.t.Fatalf("start the node: %v", err)
	}
	n.Node = node
}

func (n *Node) close() {
	ctx, cancel := context.WithTimeout(context.Background(), 10*time.Second)
	defer cancel()
	if err := n.Close(ctx); err != nil {
		n.t.Errorf("close the node: %v", err)
	}
}

// Eventually waits until check returns nil, and fails with its last error if
// that takes far longer than it should on a busy machine.
func Eventually(t testing.TB, check func() error) {
	t.Helper()
	deadline := time.Now().Add(time.Minute)
	for pause := time.Millisecond; ; pause = min(2*pause, 100*time.Millisecond) {
		err := check()
		if err == nil {
			return
		}
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting: %v", err)
		}
		time.Sleep(pause)
	}
}
