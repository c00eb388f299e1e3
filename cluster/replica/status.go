package replica

import (
	"context"
	"slices"
	"strings"

	"github.com/hashicorp/raft"

	"github.com/carewire/carewire/cluster/wire"
)

// Status describes the cluster.
type Status struct {
	Leader string // empty if this node has no quorum
	Nodes  []NodeStatus
}

// NodeStatus describes one member.
type NodeStatus struct {
	Name    string
	Address string
	Alive   bool
	Voter   bool
	Applied uint64
	LowDisk bool
}

// Status returns the leader's view of the cluster, or else this node's own.
func (r *Replica) Status(ctx context.Context) Status {
	if l := r.leading(); l != nil && r.Fresh() == nil {
		return l.status()
	}
	if reply, err := callLeader[Described](ctx, r, "Describe", true); err == nil {
		return reply.Status
	}
	return r.describe(func(id ID, node *NodeStatus) {
		if id == r.cfg.ID {
			node.Alive, node.Applied, node.LowDisk = true, r.Applied(), r.lowDisk.Load()
		}
	})
}

func (l *leadership) status() Status {
	roster, _ := l.r.Roster() // without it, nobody is shown as alive
	status := l.r.describe(func(id ID, node *NodeStatus) {
		report, _ := l.lastHeard(id)
		node.Applied, node.LowDisk = report.Applied, report.LowDisk
		node.Alive = slices.ContainsFunc(roster.GetMembers(), func(m *wire.Member) bool { return m.Name == node.Name })
	})
	status.Leader = l.r.cfg.ID.Name()
	return status
}

func (r *Replica) describe(fill func(ID, *NodeStatus)) (status Status) {
	for _, server := range r.servers() {
		node := NodeStatus{Name: ID(server.ID).Name(), Address: string(server.Address), Voter: server.Suffrage == raft.Voter}
		fill(ID(server.ID), &node)
		status.Nodes = append(status.Nodes, node)
	}
	slices.SortFunc(status.Nodes, func(a, b NodeStatus) int { return strings.Compare(a.Name, b.Name) })
	return status
}

// Stats is what this node knows of the log, without asking another.
type Stats struct {
	Leader, Quorum, Writable bool
	Term                     uint64
	LastIndex, AppliedIndex  uint64
	Nodes, Voters            int
}

// Stats describes the replica.
func (r *Replica) Stats() Stats {
	stats := Stats{
		Leader:       r.leading() != nil,
		Quorum:       r.Fresh() == nil,
		Writable:     r.Writable() == nil,
		Term:         r.raft.CurrentTerm(),
		LastIndex:    r.raft.LastIndex(),
		AppliedIndex: r.raft.AppliedIndex(),
	}
	for _, server := range r.servers() {
		stats.Nodes++
		if server.Suffrage == raft.Voter {
			stats.Voters++
		}
	}
	return stats
}
