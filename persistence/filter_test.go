package persistence

import (
	"bytes"
	"fmt"
	"log/slog"
	"testing"
)

type filterRig struct {
	*Store
	t    *testing.T
	rows int
}

func newFilterRig(t *testing.T) *filterRig {
	store, err := Open(t.TempDir(), nil, slog.New(slog.DiscardHandler))
	r := &filterRig{Store: store, t: t}
	r.must(err)
	t.Cleanup(func() { r.must(store.Close()) })
	return r
}

func (r *filterRig) must(err error) {
	r.t.Helper()
	if err != nil {
		r.t.Fatal(err)
	}
}

func (r *filterRig) add(rows int) {
	r.must(r.Update(func(txn *Txn) error {
		for range rows {
			txn.Put(fmt.Sprint("row/", r.rows), nil)
			r.rows++
		}
		return nil
	}))
}

func (r *filterRig) expectAll() {
	r.t.Helper()
	for i := range r.rows {
		if _, found, err := r.Get(fmt.Sprint("row/", i)); !found {
			r.t.Fatalf("row %d of %d is missing: %v", i, r.rows, err)
		}
	}
}

func TestTheFilterRulesOutNearlyAllAbsentKeysAndNoOther(t *testing.T) {
	r := newFilterRig(t)
	r.add(5000)
	r.background.Wait()
	r.expectAll()

	passed := 0
	for i := range 5000 {
		if !r.filter.Load().rulesOut(fmt.Sprint("absent/", i)) {
			passed++
		}
	}
	if passed > 50 {
		t.Fatalf("%d of 5000 absent keys passed", passed)
	}
}

func TestAFullFilterIsReplacedWithoutLosingTheRowsWrittenMeanwhile(t *testing.T) {
	r := newFilterRig(t)
	r.add(5000)
	r.background.Wait()
	old := r.filter.Load()
	old.keys.Store(1 << 40)
	for r.filter.Load() == old {
		r.add(3)
	}
	r.expectAll()
}

func TestRestoredRowsAreNotRuledOut(t *testing.T) {
	source, target := newFilterRig(t), newFilterRig(t)
	source.add(100)
	target.add(1)
	target.background.Wait()

	frozen := source.Snapshot()
	defer frozen.Close()
	var stream bytes.Buffer
	source.must(frozen.Write(&stream, Format))
	target.must(target.Restore(&stream, "row/0"))
	target.rows = source.rows
	target.expectAll()

	target.add(1)
	target.background.Wait()
	target.expectAll()
}
