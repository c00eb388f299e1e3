package persistence

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"

	"github.com/dgraph-io/badger/v4"
)

const tableRows = 300

// damageRig is an open store with two tables: an older value of each row, and the present one.
type damageRig struct {
	*filterRig
	dir, table string
}

func valueOf(row int) []byte { return fmt.Appendf(nil, "give %03d units of insulin, and no more", row) }

func newDamageRig(t *testing.T) *damageRig {
	r := &damageRig{filterRig: &filterRig{t: t}, dir: t.TempDir()}
	r.reopen()
	t.Cleanup(func() { _ = r.Close() })
	for _, value := range []func(int) []byte{func(int) []byte { return []byte("out of date") }, valueOf} {
		r.must(r.Update(func(txn *Txn) error {
			for i := range tableRows {
				txn.Put(fmt.Sprintf("row/%03d", i), value(i))
			}
			return nil
		}))
		r.must(r.Close())
		r.reopen()
	}
	tables, _ := filepath.Glob(filepath.Join(r.dir, "*.sst"))
	r.table = tables[len(tables)-1]
	return r
}

func (r *damageRig) reopen() {
	var err error
	r.Store, err = Open(r.dir, nil, slog.New(slog.DiscardHandler))
	r.must(err)
}

func (r *damageRig) overwrite(at int, data []byte) {
	file, err := os.OpenFile(r.table, os.O_WRONLY, 0)
	r.must(err)
	_, err = file.WriteAt(data, int64(at))
	r.must(errors.Join(err, file.Close()))
}

// expectTruthOrDamage reads in every way. It reports whether a read met damage.
func (r *damageRig) expectTruthOrDamage(what string) (met bool) {
	r.t.Helper()
	judge := func(right bool, err error) {
		r.t.Helper()
		if met = met || err != nil; err == nil && !right || err != nil && !errors.Is(err, ErrUntrusted) {
			r.t.Fatalf("%s: a read was wrong, and gave %v", what, err)
		}
		r.failed.Store(nil) // so that the next read is tried too
		r.cleared.Store(mismatches.Load())
	}
	defer r.cache.suspend()()
	for _, reverse := range []bool{false, true} {
		seen := 0
		err := r.Scan(Range{Prefix: "row/", Reverse: reverse}, func(key string, value []byte) bool {
			row := seen
			if seen++; reverse {
				row = tableRows - seen
			}
			if key != fmt.Sprintf("row/%03d", row) || !bytes.Equal(value, valueOf(row)) {
				r.t.Fatalf("%s: a scan gave %s = %q in place of row %d", what, key, value, row)
			}
			return true
		})
		judge(seen == tableRows, err)
	}
	for row := 0; row < tableRows; row += 23 {
		value, _, err := r.Get(fmt.Sprintf("row/%03d", row))
		judge(bytes.Equal(value, valueOf(row)), err)
	}
	return met
}

func TestNoDamagedBlockOfAnOpenStoreIsServedOrPassedOver(t *testing.T) {
	r, random := newDamageRig(t), rand.New(rand.NewPCG(1, 2))
	whole, err := os.ReadFile(r.table)
	r.must(err)
	blocks := bytes.LastIndex(whole, valueOf(tableRows-1)) / os.Getpagesize() * os.Getpagesize() // the last page is pinned with the index
	for trial := range 150 {
		at, damage := random.IntN(blocks-4096), make([]byte, 4096) // a page of zeros
		switch trial % 3 {
		case 0:
			damage = []byte{whole[at] ^ 1<<random.IntN(8)}
		case 1:
			for i := range damage {
				damage[i] = byte(random.Uint32())
			}
		}
		r.overwrite(at, damage)
		if what := fmt.Sprintf("%d bytes at %d", len(damage), at); !r.expectTruthOrDamage(what) {
			t.Fatalf("%s went unnoticed", what)
		}
		r.overwrite(0, whole)
	}
	if r.expectTruthOrDamage("nothing") {
		t.Fatal("the whole table is taken for damaged")
	}
}

func TestADamagedIndexMisleadsNoRead(t *testing.T) {
	r := newDamageRig(t)
	whole, err := os.ReadFile(r.table)
	r.must(err)
	index, err := readIndex(bytes.NewReader(whole), int64(len(whole)))
	r.must(err)
	start := bytes.LastIndex(whole, index)
	for at := start; at < start+len(index); at += 2 {
		r.overwrite(at, []byte{whole[at] ^ 8})
		r.expectTruthOrDamage(fmt.Sprint("a bit at ", at))
		r.overwrite(at, whole[at:at+1])
	}
}

func TestVerifyFindsDamageAnywhereInATable(t *testing.T) {
	r, unpaced := newDamageRig(t), func(int) error { return nil }
	whole, err := os.ReadFile(r.table)
	r.must(err)
	r.must(r.Verify(unpaced))
	for at := len(whole) - 1; at >= 0; at -= 1 + (len(whole)-at)/20 {
		r.overwrite(at, []byte{whole[at] ^ 4})
		if err := r.Verify(unpaced); !errors.Is(err, ErrUntrusted) || r.Err() == nil {
			t.Fatalf("a bit at byte %d of %d: %v", at, len(whole), err)
		}
		r.overwrite(at, whole[at:at+1])
		r.failed.Store(nil)
	}
}

func TestVerifyMissesAStoreThatWasRemoved(t *testing.T) {
	r := newDamageRig(t)
	r.must(os.Remove(filepath.Join(r.dir, badger.ManifestFilename)))
	if err := r.Verify(func(int) error { return nil }); !errors.Is(err, ErrUntrusted) {
		t.Fatalf("got %v", err)
	}
}

func TestATableThatIsCutWhileOpenFailsTheReadAndNotTheProcess(t *testing.T) {
	r := newDamageRig(t)
	r.must(os.Truncate(r.table, 4096))
	if err := r.Scan(Range{}, func(string, []byte) bool { return true }); !errors.Is(err, ErrUntrusted) {
		t.Fatalf("got %v", err)
	}
	if _, _, err := r.Get("row/299"); !errors.Is(err, ErrUntrusted) {
		t.Fatalf("got %v", err)
	}
}

func TestRowsThatACompactionDropsAreMissed(t *testing.T) {
	r := newDamageRig(t)
	r.overwrite(6000, []byte("rot"))
	r.must(r.current.Load().DropPrefix([]byte("row/000"))) // which compacts the tables
	if _, err := os.Stat(r.table); err == nil {
		t.Fatal("the damaged table is still there")
	}
	if value, _, err := r.Get("row/299"); !errors.Is(err, ErrUntrusted) {
		t.Fatalf("got %q, %v", value, err)
	}
}

func TestAStoreThatLacksARowGivesNoSnapshotAndDoesNotOpen(t *testing.T) {
	r := newDamageRig(t)
	r.must(r.current.Load().Update(func(txn *badger.Txn) error { return errors.Join(set(txn, "row/007", nil), setSum(txn, r.sum)) }))
	frozen := r.Snapshot()
	err := frozen.Write(io.Discard, Format)
	frozen.Close()
	_ = r.Close()
	if _, reopened := Open(r.dir, nil, slog.New(slog.DiscardHandler)); !errors.Is(err, errSum) || !errors.Is(reopened, errSum) {
		t.Fatalf("the snapshot gave %v, and opening %v", err, reopened)
	}
}

func TestAStoreThatAReleaseWithoutSumsHasWrittenOpens(t *testing.T) {
	r := newDamageRig(t)
	r.must(r.current.Load().Update(func(txn *badger.Txn) error { return set(txn, "later", []byte("row")) }))
	r.must(r.Close())
	r.reopen()
	r.must(r.Verify(func(int) error { return nil }))
}
