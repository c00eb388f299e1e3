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
	must(t, os.MkdirAll(filepath.Join(dir, "log"), 0o700))
	j, err := journal.Open(dir, journal.TrustAny)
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
			must(t, j.Close())
			j = open(t, dir)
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

// twoWrites leaves a log of four entries, and returns its file and where in that the second write begins and ends.
func twoWrites(t *testing.T, dir string) (path string, second, end int) {
	j := open(t, dir)
	must(t, j.StoreLogs(entries(1, 2, 1)))
	second = int(j.BytesAfter(0))
	must(t, errors.Join(j.StoreLogs(entries(3, 2, 1)), j.Close()))
	return filepath.Join(dir, "log", "0000000000000001.log"), second, int(j.BytesAfter(0))
}

func read(t *testing.T, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	must(t, err)
	return data
}

func flipped(data []byte, at int) []byte {
	data = bytes.Clone(data)
	data[at] ^= 0x40
	return data
}

func TestAfterAPowerCutOnlyTheLastWriteMayBeTornAndThatIsSaid(t *testing.T) {
	dir := t.TempDir()
	path, synced, end := twoWrites(t, dir)
	whole := read(t, path)[:end]

	for i := range end {
		must(t, errors.Join(os.WriteFile(path, flipped(whole, i), 0o600), os.RemoveAll(filepath.Join(dir, "log-end"))))
		j, err := journal.Open(dir, journal.TrustAny)
		if (err != nil) != (i < synced) {
			t.Fatalf("damage at byte %d, of which %d were synced earlier: %v", i, synced, err)
		}
		if err != nil {
			continue
		}
		last, _ := j.LastIndex()
		if last < 2 || last > 3 || len(j.Notes) != 1 {
			t.Fatalf("damage at byte %d left %d entries, and the notes %q", i, last, j.Notes)
		}
		must(t, errors.Join(j.StoreLogs(entries(last+1, 1, 2)), j.Close()))
	}
}

func TestALogThatLacksADurableEntryIsRefusedAndLeftAsItIs(t *testing.T) {
	dir := t.TempDir()
	path, _, end := twoWrites(t, dir)
	whole := read(t, path)[:end]
	refused := func(what string) {
		t.Helper()
		var damage *journal.DamageError
		if _, err := journal.Open(dir, journal.TrustAny); !errors.As(err, &damage) {
			t.Fatalf("%s: got %v", what, err)
		}
	}
	for i := range end {
		for what, damaged := range map[string][]byte{"a bit": flipped(whole, i), "a cut": whole[:i]} {
			must(t, os.WriteFile(path, damaged, 0o600))
			if refused(fmt.Sprint(what, " at byte ", i)); !bytes.Equal(read(t, path), damaged) {
				t.Fatalf("%s at byte %d: the file was changed", what, i)
			}
		}
	}
	must(t, os.Remove(path))
	refused("no file")
}

func TestSalvageStepsOverADamagedEntry(t *testing.T) {
	dir := t.TempDir()
	path, second, _ := twoWrites(t, dir)
	must(t, os.WriteFile(path, flipped(read(t, path), second-1), 0o600))
	var found []uint64
	end, err := journal.Salvage(dir, func(entry *raft.Log) { found = append(found, entry.Index) })
	if fmt.Sprint(found) != "[1 3 4]" || end.Last != 4 || !end.Exact || err != nil {
		t.Fatalf("found %v of %+v: %v", found, end, err)
	}
}

func TestVerifyFindsDamageToAnOpenLog(t *testing.T) {
	dir := t.TempDir()
	path, second, _ := twoWrites(t, dir)
	j, unpaced := open(t, dir), func(int) error { return nil }
	defer j.Close()
	must(t, j.Verify(unpaced))
	must(t, os.WriteFile(path, flipped(read(t, path), second+1), 0o600))
	if damage, ok := errors.AsType[*journal.DamageError](j.Verify(unpaced)); !ok || damage.Index != 3 {
		t.Fatalf("got %v", damage)
	}
}

func TestVotesAreWhatWasWrittenOrAnError(t *testing.T) {
	dir := t.TempDir()
	_, err := journal.NewVotes(dir, 17)
	must(t, err)
	path := filepath.Join(dir, "log", "votes.json")
	whole := read(t, path)
	for i := range 8 * len(whole) {
		damaged := bytes.Clone(whole)
		damaged[i/8] ^= 1 << (i % 8)
		must(t, os.WriteFile(path, damaged, 0o600))
		votes, err := journal.OpenVotes(dir)
		if voted, _ := votes.GetUint64([]byte("LastVoteTerm")); err == nil && (votes.Term() != 17 || voted != 17) {
			t.Fatalf("%s was read as term %d, with a vote in %d", damaged, votes.Term(), voted)
		}
	}
}

func TestDeletedEntriesLeaveTheDisk(t *testing.T) {
	dir := t.TempDir()
	j := open(t, dir)
	defer j.Close()
	must(t, j.StoreLogs(entries(1, 3, 1)))
	j.Seal()
	must(t, errors.Join(j.StoreLogs(entries(4, 3, 2)), j.DeleteRange(1, 4)))

	files, _ := filepath.Glob(filepath.Join(dir, "log", "*"))
	if len(files) != 1 || filepath.Base(files[0]) != "0000000000000004.log" {
		t.Fatalf("the files are %v", files)
	}
}
