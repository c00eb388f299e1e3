package journal_test

import (
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"

	"github.com/hashicorp/raft"

	"github.com/carewire/carewire/cluster/journal"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func open(t *testing.T, dir string) *journal.Journal {
	t.Helper()
	j, err := journal.Open(dir)
	must(t, err)
	return j
}

func entries(first, count, term uint64) (group []*raft.Log) {
	for index := first; index < first+count; index++ {
		group = append(group, &raft.Log{Index: index, Term: term, Type: raft.LogBarrier, Data: fmt.Appendf(nil, "entry %d of term %d", index, term)})
	}
	return group
}

func TestTheJournalAgreesWithAMap(t *testing.T) {
	random, dir := rand.New(rand.NewPCG(3, 4)), t.TempDir()
	j, want := open(t, dir), map[uint64]*raft.Log{}
	first, next := uint64(1), uint64(1) // want holds first to next-1
	for step := range uint64(400) {
		switch action := random.IntN(10); {
		case action == 0:
			must(t, errors.Join(j.SetUint64([]byte("term"), step), j.Close()))
			j = open(t, dir)
			if term, err := j.GetUint64([]byte("term")); term != step || err != nil {
				t.Fatalf("step %d: the term is %d, %v", step, term, err)
			}
		case action == 1:
			j.Seal()
		case action == 2 && first < next: // a conflicting end
			from := first + random.Uint64N(next-first)
			must(t, j.DeleteRange(from, next-1))
			next = from
		case action == 3 && first < next: // after a snapshot of its own
			oldest, _ := j.FirstIndex()
			first += 1 + random.Uint64N(next-first)
			must(t, j.DeleteRange(oldest, first-1))
		default:
			if random.IntN(30) == 0 { // after the leader's snapshot
				next += 100
				first = next
			}
			group := entries(next, 1+random.Uint64N(5), step)
			must(t, j.StoreLogs(group))
			for _, entry := range group {
				want[next], next = entry, next+1
			}
		}

		var got raft.Log
		for index := first; index < next; index++ {
			if err := j.GetLog(index, &got); err != nil || got.Term != want[index].Term || got.Type != raft.LogBarrier || !bytes.Equal(got.Data, want[index].Data) {
				t.Fatalf("step %d: entry %d is %+v, %v", step, index, got, err)
			}
		}
		if last, _ := j.LastIndex(); first < next && last != next-1 || !errors.Is(j.GetLog(next, &got), raft.ErrLogNotFound) {
			t.Fatalf("step %d: the last index is %d, want %d", step, last, next-1)
		}
	}
	must(t, j.Close())
}

func TestOnlyTheLastWriteMayBeDamaged(t *testing.T) {
	dir := t.TempDir()
	j := open(t, dir)
	must(t, j.StoreLogs(entries(1, 2, 1)))
	synced := int(j.Size())
	must(t, errors.Join(j.StoreLogs(entries(3, 2, 1)), j.Close()))
	path := filepath.Join(dir, "0000000000000001.log")
	whole, err := os.ReadFile(path)
	must(t, err)

	for i := range int(j.Size()) {
		damaged := bytes.Clone(whole)
		damaged[i] ^= 0x40
		must(t, os.WriteFile(path, damaged, 0o600))
		j, err := journal.Open(dir)
		if (err != nil) != (i < synced) {
			t.Fatalf("damage at byte %d, of which %d were synced earlier: %v", i, synced, err)
		}
		if err != nil {
			continue
		}
		last, _ := j.LastIndex()
		if last < 2 || last > 3 {
			t.Fatalf("damage at byte %d left %d entries", i, last)
		}
		must(t, errors.Join(j.StoreLogs(entries(last+1, 1, 2)), j.Close()))
	}
}

func TestDeletedEntriesLeaveTheDisk(t *testing.T) {
	dir := t.TempDir()
	j := open(t, dir)
	defer j.Close()
	must(t, j.StoreLogs(entries(1, 3, 1)))
	j.Seal()
	must(t, errors.Join(j.StoreLogs(entries(4, 3, 2)), j.DeleteRange(1, 4)))

	files, _ := filepath.Glob(filepath.Join(dir, "*"))
	if len(files) != 1 || filepath.Base(files[0]) != "0000000000000004.log" {
		t.Fatalf("the files are %v", files)
	}
}
