package replica

import (
	"context"
	"slices"
	"strings"

	"github.com/hashicorp/raft"

	"github.com/carewire/carewire/cluster/wire"
	"github.com/carewire/carewire/persistence"
)

// Status describes the cluster.
type Status struct {
	Leader string // empty if this node has no quorum
	Level  int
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
	Healing bool
	Release string // empty if it has not been heard, or is of format 1
	Format  int    // the newest that it reads; 0 if it has not been heard
}

// Status returns the leader's view of the cluster, or else this node's own.
func (r *Replica) Status(ctx context.Context) Status {
	if l := r.leading(); l != nil && r.Fresh() == nil {
		return l.status()
	}
	if reply, err := callLeader[Described](ctx, r, r.caller, "Describe", true); err == nil {
		return r.complete(reply.Status)
	}
	return r.complete(r.describe(r.knownMembers(), func(id ID, node *NodeStatus) {
		if id == r.cfg.ID {
			node.Alive, node.Applied, node.LowDisk = true, r.Applied(), r.lowDisk.Load()
		}
	}))
}

// complete adds what this node knows of itself, which a leader of format 1 leaves out.
func (r *Replica) complete(status Status) Status {
	status.Level = max(status.Level, r.Level())
	for i := range status.Nodes {
		if node := &status.Nodes[i]; node.Name == r.cfg.ID.Name() {
			node.Release, node.Format, node.Healing = r.cfg.Release, persistence.Format, r.healing.Load()
		} else if node.Name == status.Leader {
			node.Format = max(node.Format, 1)
		}
	}
	return status
}

func (r *Replica) knownMembers() []raft.Server {
	if r.healing.Load() {
		return r.memo.read().Members
	}
	return r.servers()
}

func (l *leadership) status() Status {
	roster, _ := l.r.Roster() // without it, nobody is shown as alive
	status := l.r.describe(l.r.servers(), func(id ID, node *NodeStatus) {
		report, _ := l.lastHeard(id)
		node.Applied, node.LowDisk = report.Applied, report.LowDisk
		if report.ID == id {
			node.Release, node.Format, node.Healing = report.Release, report.format(), report.Healing
		}
		node.Alive = slices.ContainsFunc(roster.GetMembers(), func(m *wire.Member) bool { return m.Name == node.Name })
	})
	status.Leader = l.r.cfg.ID.Name()
	return l.r.complete(status)
}

func (r *Replica) describe(members []raft.Server, fill func(ID, *NodeStatus)) (status Status) {
	for _, server := range members {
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
	Nodes, Voters, Level     int
	LowDisk                  bool
	LogBytes                 int64
}

// Stats describes the replica.
func (r *Replica) Stats() Stats {
	stats := Stats{
		Leader:       r.leading() != nil,
		Quorum:       r.Fresh() == nil,
		Writable:     r.Writable() == nil,
		Level:        r.Level(),
		LowDisk:      r.lowDisk.Load(),
		LogBytes:     r.journal.BytesAfter(0),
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
