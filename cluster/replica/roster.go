package replica

import (
	"fmt"
	"slices"
	"time"

	"github.com/hashicorp/raft"
	"google.golang.org/protobuf/proto"

	"github.com/carewire/carewire/cluster/wire"
)

// RosterOwner is the owner to watch for changes of the roster, and its key.
const RosterOwner = "_roster"

// Roster returns the live nodes, as far as this replica knows.
func (r *Replica) Roster() (*wire.Roster, error) {
	roster := &wire.Roster{}
	row, _, err := r.Get(RosterOwner)
	if err == nil {
		err = proto.Unmarshal(row, roster)
	}
	if err != nil {
		return nil, fmt.Errorf("read the roster: %w", err)
	}
	return roster, nil
}

// reconcile brings Raft's configuration and the roster in line with the nodes'
// reports. What fails is tried again a moment later.
func (l *leadership) reconcile() {
	l.weighDisks()
	l.giveWay()
	l.adjustServers()
	l.raiseLevel()

	version, versionErr := l.r.Version(RosterOwner)
	current, err := l.r.Roster()
	if err != nil || versionErr != nil {
		return
	}
	next := &wire.Roster{}
	for _, server := range l.r.servers() {
		if member := l.liveMember(server, current); member != nil {
			next.Members = append(next.Members, member)
		}
	}
	if len(next.Members) == 0 || proto.Equal(next, current) {
		return
	}
	if row, err := proto.Marshal(next); err == nil {
		_, _ = l.r.commit(l.ctx, &wire.Batch{Owner: RosterOwner, Version: version, Writes: []*wire.Write{{Key: RosterOwner, Value: row}}})
	}
}

// liveMember returns a server's place in the next roster, or nil if it has none.
func (l *leadership) liveMember(server raft.Server, current *wire.Roster) *wire.Member {
	id := ID(server.ID)
	var listed *wire.Member
	if i := slices.IndexFunc(current.Members, func(m *wire.Member) bool { return m.Name == id.Name() }); i >= 0 {
		listed = current.Members[i]
	}
	report, recent := l.lastHeard(id)
	if id == l.r.cfg.ID {
		report = Report{Address: l.r.cfg.Network.Address, Boot: l.r.boot, Fresh: true, Leaving: l.r.leaving.Load()}
		recent = true
	}

	// Nodes get a moment to find a new leader. The old leader gets less, because
	// its silence is the likely reason for the election.
	grace, awake := l.r.cfg.Timeout, *l.awake.Load()
	if id == l.predecessor {
		grace /= 5
	}
	settling := time.Since(awake) < grace && !l.r.caller.RefusedSince(string(server.Address), awake)
	reached := id == l.r.cfg.ID || l.r.transport.follower(server.ID).reachedWithin(l.r.cfg.Timeout)
	switch {
	case recent && (report.Leaving || l.excuses(server.ID) && id != l.r.cfg.ID):
		return nil
	case !recent || !report.Fresh || !reached:
		if settling && (!recent || listed.GetBoot() == report.Boot) {
			return listed
		}
		return nil
	case listed.GetBoot() == report.Boot:
		return listed
	}
	return &wire.Member{Name: id.Name(), Address: report.Address, Boot: report.Boot, Admitted: l.r.Applied()}
}

// adjustServers follows changed addresses, and gives a node its vote once it
// has caught up, so that joining never stalls the cluster.
func (l *leadership) adjustServers() {
	l.changing.Lock()
	defer l.changing.Unlock()
	for _, server := range l.r.servers() {
		report, recent := l.lastHeard(ID(server.ID))
		address, voter := raft.ServerAddress(report.Address), server.Suffrage == raft.Voter
		switch {
		case !recent:
		case address != server.Address: // this call leaves a vote as it is
			_ = l.change(func() raft.Future { return l.r.raft.AddNonvoter(server.ID, address, 0, 0) })
		case !voter && !report.NonVoter && report.Fresh && !report.Leaving:
			_ = l.change(func() raft.Future { return l.r.raft.AddVoter(server.ID, address, 0, 0) })
		}
	}
}

func (l *leadership) change(start func() raft.Future) error {
	if l.alone.Swap(false) {
		l.r.freshAt.Store(new(time.Now()))
	}
	err := l.r.await(start)
	l.r.noteMembers()
	l.alone.Store(err == nil && l.r.Alone())
	if err != nil {
		return ErrNoQuorum
	}
	return nil
}
