package replica

import (
	"context"

	"github.com/hashicorp/raft"

	"github.com/carewire/carewire/cluster/peer"
	"github.com/carewire/carewire/internal/fault"
	"github.com/carewire/carewire/internal/routine"
	"github.com/carewire/carewire/persistence"
)

// Join asks the node at address to have a new node admitted to its cluster.
func Join(ctx context.Context, network *peer.Network, address string, id ID) error {
	caller := peer.NewCaller(network, 2*DefaultTimeout)
	defer caller.Close()
	_, err := call[Answer](ctx, caller, address, "Admit", Report{ID: id, Address: network.Address, Format: persistence.Format})
	return err
}

func (l *leadership) admit(newcomer Report) error {
	l.changing.Lock()
	defer l.changing.Unlock()
	if level := l.r.Level(); newcomer.format() < level {
		return fault.New(fault.Conflict, "the cluster's data has format %d, and this node's release reads up to format %d; run a newer release", level, newcomer.format())
	}
	for _, s := range l.r.servers() {
		id := ID(s.ID)
		if id == newcomer.ID || id.Name() != newcomer.ID.Name() && string(s.Address) != newcomer.Address {
			continue
		}
		// A voter that came back without its log could undo a commit.
		if _, recent := l.lastHeard(id); recent || s.Suffrage == raft.Voter {
			return fault.New(fault.Conflict,
				"the cluster has a node %s at %s already; choose another --node and address, or run `carewire cluster remove %[1]s` first",
				id.Name(), s.Address)
		}
		if err := l.change(func() raft.Future { return l.r.raft.RemoveServer(s.ID, 0, 0) }); err != nil {
			return err
		}
	}
	l.r.cfg.Log.Info("a node joins", "node", newcomer.ID.Name(), "address", newcomer.Address)
	return l.change(func() raft.Future {
		return l.r.raft.AddNonvoter(raft.ServerID(newcomer.ID), raft.ServerAddress(newcomer.Address), 0, 0)
	})
}

// Remove takes a node out of the cluster for good. If it runs, it stops.
func (r *Replica) Remove(ctx context.Context, name string) error {
	for {
		var err error
		if l := r.leading(); l != nil {
			err = l.remove(name)
		} else {
			_, err = callLeader[Answer](ctx, r, r.caller, "Remove", name)
		}
		if err == nil || fault.Final(err) || !routine.Sleep(ctx, 5*retryPause) {
			return err
		}
	}
}

func (l *leadership) remove(name string) error {
	l.changing.Lock()
	defer l.changing.Unlock()
	var target raft.ServerID
	voters, alive := 0, 0
	for _, s := range l.r.servers() {
		if ID(s.ID).Name() == name {
			target = s.ID
		} else if s.Suffrage == raft.Voter {
			voters++
			if _, recent := l.lastHeard(ID(s.ID)); recent || ID(s.ID) == l.r.cfg.ID {
				alive++
			}
		}
	}
	switch {
	case target == "":
		return fault.New(fault.NotFound, "name: the cluster has no node %q; `carewire cluster status` shows them", name)
	case alive <= voters/2 && l.settling():
		return errNotLeader // too early to tell
	case alive <= voters/2:
		return fault.New(fault.Conflict, "name: without %s the cluster would have no majority of live voters; remove dead nodes or add live ones first", name)
	case ID(target) == l.r.cfg.ID:
		l.r.HandOver()
		return errNotLeader // the next leader does it
	}
	l.r.cfg.Log.Info("a node is removed", "node", name)
	return l.change(func() raft.Future { return l.r.raft.RemoveServer(target, 0, 0) })
}
