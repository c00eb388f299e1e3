package cluster

import (
	"context"
	"fmt"
	"time"

	"github.com/carewire/carewire/cluster/peer"
	"github.com/carewire/carewire/internal/fault"
	"github.com/carewire/carewire/internal/routine"
)

// An empty folder cannot tell a first start from a replaced disk. The other
// nodes can: they keep calling the member that they miss.

const (
	// foundingWait is longer than a leader pauses between calls.
	foundingWait = 250 * time.Millisecond
	// strangerMemory is longer than nodes without a leader do.
	strangerMemory = 5 * time.Second

	rejoinAdvice = "If this node has lost its folder, run `carewire cluster remove NAME` for it on a node that runs, " +
		"and start it with --join and a new folder. If it is to begin a new cluster, stop the old nodes, or choose another --cluster-listen"
)

var errSecondCluster = fault.New(fault.Unavailable, "this node began a new, empty cluster, while another still calls it as its member; see its log")

// checkUnmissed refuses to found a cluster at the address of another's member.
func checkUnmissed(ctx context.Context, cfg Config) error {
	if cfg.Listen == "" {
		return nil
	}
	host, err := peer.AwaitCall(ctx, cfg.Listen, foundingWait)
	if host != "" {
		return fmt.Errorf("%s holds no data, but a node at %s calls this address as a member of its cluster. %s", cfg.Dir, host, rejoinAdvice)
	}
	return err
}

// Stranger returns the host of a node of another cluster that has lately called
// this one, or answered in a member's place. It returns "" if there is none.
func (n *Node) Stranger() string {
	if last := n.network.LastStranger(); time.Since(last.At) < strangerMemory {
		return last.Host
	}
	return ""
}

// isSecondCluster covers old members that have come back only after the founding.
func (n *Node) isSecondCluster() bool { return n.founded && n.Stranger() != "" && n.replica.Alone() }

func (n *Node) reportStrangers() {
	for pause := time.Second / 4; routine.Sleep(n.ctx, pause); {
		switch host := n.Stranger(); {
		case host == "":
			pause = time.Second / 4
			continue
		case n.isSecondCluster():
			n.log.Error("this node has founded a cluster, but another calls it as its member. "+rejoinAdvice, "host", host)
		default:
			n.log.Warn("a node of another cluster, or one with a very wrong clock, calls this one or has a member's address; "+
				"stop it, or remove it and join it again", "host", host)
		}
		pause = time.Minute
	}
}
