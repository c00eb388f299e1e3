package replica

import "github.com/hashicorp/raft"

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
		Leader:       r.leadership.Load() != nil,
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
