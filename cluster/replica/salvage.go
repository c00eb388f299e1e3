package replica

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/hashicorp/raft"

	"github.com/carewire/carewire/cluster/journal"
	"github.com/carewire/carewire/persistence"
)

// Loss is what a salvage cannot bring back.
type Loss struct {
	Entries []Span // of the log; an entry may hold the turns of many actors
	OpenEnd bool   // the log may have gone on beyond what is known of it
	// Actors have each lost later turns, which built on one of the missing entries.
	Actors []string
}

// Span is a range of log entries.
type Span struct{ First, Last uint64 }

// None reports whether every write of this node is sure to be there.
func (l Loss) None() bool { return len(l.Entries) == 0 && !l.OpenEnd }

// with adds what an earlier attempt has found. A later one cannot see a gap that the store has passed.
func (l Loss) with(earlier Loss) Loss {
	entries := slices.SortedFunc(slices.Values(slices.Concat(earlier.Entries, l.Entries)), func(a, b Span) int { return cmp.Compare(a.First, b.First) })
	return Loss{
		Entries: slices.CompactFunc(entries, func(a, b Span) bool { return a.Last == b.Last }),
		OpenEnd: l.OpenEnd || earlier.OpenEnd,
		Actors:  slices.Compact(slices.Sorted(slices.Values(slices.Concat(earlier.Actors, l.Actors)))),
	}
}

// salvagePlan is what can be saved. Making it changes nothing.
type salvagePlan struct {
	entries     []*raft.Log // that follow what the store or the snapshot holds
	index, term uint64      // the highest that any part knows of
	loss        Loss
	lossy       bool      // here, or of what only other nodes had
	written     time.Time // when the log last was
}

func (s *storage) planSalvage() (*salvagePlan, error) {
	var base uint64 // every write up to here is in the store or the snapshot
	if s.Store != nil {
		base = s.machine.applied.Load()
	}
	snapshot, known := s.snapshots.Latest(), s.memo.read().Snapshot
	if s.damage[PartSnapshot] == nil {
		base = max(base, snapshot.Index)
	}
	if base >= known.Applied {
		base = max(base, known.Index)
	}

	entries, end, err := s.readLogs(base)
	if err != nil {
		return nil, err
	}
	if hadSnapshot := s.damage[PartSnapshot] != nil || known.Index > 0; base == 0 && (len(entries) == 0 || hadSnapshot && entries[1] == nil) {
		return nil, fmt.Errorf("neither the store nor the snapshot in %s is whole, and the log does not reach back to the start. "+
			"If other nodes of its cluster have the data, run `carewire cluster remove %s` on one of them, and join this node again with a new folder; "+
			"otherwise run `carewire restore` with a backup and a new folder", s.cfg.Dir, s.cfg.ID.Name())
	}

	recorded := max(end.Last, snapshot.Index, known.Index)
	// A store that has seen more than the log's end says shows that to be out of date.
	plan := &salvagePlan{index: max(base, recorded), term: snapshot.Term, loss: Loss{OpenEnd: !end.Exact || base > recorded}}
	next, lastWrite := base+1, max(end.LastWrite, known.Applied)
	lackUpTo := func(last uint64) {
		if last = min(last, lastWrite); next <= last {
			plan.loss.Entries = append(plan.loss.Entries, Span{next, last})
		}
	}
	for _, index := range slices.Sorted(maps.Keys(entries)) {
		if entry := entries[index]; entry.Term >= plan.term { // or else a later leader has overruled it
			lackUpTo(index - 1)
			plan.entries, plan.term, next = append(plan.entries, entry), entry.Term, index+1
		}
	}
	lackUpTo(lastWrite)
	if s.votes != nil {
		plan.term = max(plan.term, s.votes.Term())
	}
	return plan, nil
}

// readLogs returns the whole entries after an index, from the log and from those that a repair has set aside.
func (s *storage) readLogs(after uint64) (entries map[uint64]*raft.Log, end journal.End, err error) {
	var folders []string
	earlier, _ := os.ReadDir(filepath.Join(s.cfg.Dir, damagedDir)) // there may be none
	for _, aside := range earlier {
		if folder := filepath.Join(s.cfg.Dir, damagedDir, aside.Name()); journal.Exists(folder) {
			folders = append(folders, folder)
		}
	}
	entries, end.Exact = map[uint64]*raft.Log{}, true
	for _, folder := range append(folders, s.cfg.Dir) {
		its, err := journal.Salvage(folder, func(entry *raft.Log) {
			if entry.Index > after && unseal(s.cfg.Key, entry) == nil {
				entries[entry.Index] = entry
			}
		})
		if err != nil {
			return nil, end, err
		}
		whole := folder == s.cfg.Dir && s.damage[PartLog] == nil
		end = journal.End{Last: max(end.Last, its.Last), LastWrite: max(end.LastWrite, its.LastWrite), Exact: end.Exact && (its.Exact || whole)}
	}
	return entries, end, nil
}

// salvage carries out a plan. After a crash it can be planned again, but may then
// no longer see what is lost; so it gives that to note before the log goes.
func (s *storage) salvage(plan *salvagePlan, aside string, note func(Loss) error) (Loss, error) {
	if s.damage[PartSnapshot] != nil {
		if err := s.dropSnapshot(aside); err != nil {
			return Loss{}, err
		}
	}
	if err := s.updateStore(aside); err != nil {
		return Loss{}, err
	}
	if plan.lossy { // first, because a second plan cannot see a gap that the store has passed
		if err := s.setMark(plan.written); err != nil {
			return Loss{}, err
		}
	}
	// An entry after a gap is safe to apply: the version of its actor refuses it if it built on the gap.
	loss, actors := plan.loss, map[string]bool{}
	for _, entry := range plan.entries {
		outcomes, _ := s.machine.Apply(entry).([]Outcome)
		if len(loss.Entries) == 0 || entry.Index <= loss.Entries[0].First {
			continue
		}
		batches, _, _ := unpack(entry) // the machine has just done so
		for i, outcome := range outcomes {
			if outcome.Stale {
				actors[batches[i].Owner] = true
			}
		}
	}
	loss = loss.with(Loss{Actors: slices.Collect(maps.Keys(actors))})
	if err := note(loss); err != nil {
		return Loss{}, err
	}
	return loss, s.foundOn(plan.index+1, plan.term+1, aside)
}

// foundOn makes the store's rows the first snapshot of a cluster of one, whose log goes on after an index.
func (s *storage) foundOn(index, term uint64, aside string) error {
	// The new cluster must not look for the nodes of the old.
	if err := s.Update(func(txn *persistence.Txn) error { txn.Delete(RosterOwner); return nil }); err != nil {
		return err
	}
	frozen, err := s.machine.Snapshot()
	if err != nil {
		return err
	}
	defer frozen.Release()
	members := clusterOf(s.cfg)
	sink, err := s.snapshots.Create(raft.SnapshotVersionMax, index, term, members, 1, nil)
	if err != nil {
		return err
	}
	if err := frozen.Persist(sink); err != nil {
		return errors.Join(err, sink.Cancel())
	}
	if err := sink.Close(); err != nil {
		return err
	}
	if err := s.dropJournal(aside); err != nil {
		return err
	}
	if s.votes, err = journal.NewVotes(s.cfg.Dir, term); err != nil {
		return err
	}
	return s.memo.change(func(n *notes) {
		n.Members, n.Changed, n.Healing = members.Servers, 0, false
		n.Snapshot.Index, n.Snapshot.Applied = index, s.machine.applied.Load()
	})
}
