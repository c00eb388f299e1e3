package persistence_test

import (
	"bytes"
	"flag"
	"maps"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/carewire/carewire/persistence"
)

func init() { // unless the command line says otherwise
	_, _ = flag.Set("rapid.seed", "1"), flag.Set("rapid.checks", "20")
}

// modelled is a store, and a map that it must equal wherever its rows lie:
// unwritten, cached, ruled out by the filter, or in Badger.
type modelled struct {
	dir   string
	store *persistence.Store
	rows  map[string]string
}

var anyKey = rapid.StringMatching(`[ab]/[0-3]`)

func check(t *rapid.T, err error) {
	if err != nil {
		t.Fatal(err)
	}
}

func (m *modelled) open(t *rapid.T) {
	var err error
	m.store, err = persistence.Open(m.dir, nil, quiet)
	check(t, err)
}

// reopen leaves one more table, so that a row comes to have versions in several.
func (m *modelled) reopen(t *rapid.T) {
	check(t, m.store.Close())
	m.open(t)
	m.scan(t)
}

func (m *modelled) update(t *rapid.T) {
	check(t, m.store.Update(func(txn *persistence.Txn) error {
		for _, key := range rapid.SliceOfN(anyKey, 1, 4).Draw(t, "keys") {
			if rapid.Bool().Draw(t, "delete") {
				delete(m.rows, key)
				txn.Delete(key)
				continue
			}
			m.rows[key] = strings.Repeat(rapid.StringMatching(`[x-z]?`).Draw(t, "value"), rapid.SampledFrom([]int{1, 4000}).Draw(t, "length"))
			txn.Put(key, []byte(m.rows[key]))
		}
		return nil
	}))
}

func (m *modelled) get(t *rapid.T) {
	key := anyKey.Draw(t, "key")
	value, found, err := m.store.Get(key)
	if want, exists := m.rows[key]; err != nil || found != exists || string(value) != want {
		t.Fatalf("got %.9q, %v, %v; want %.9q, %v", value, found, err, want, exists)
	}
}

func (m *modelled) scan(t *rapid.T) {
	within := persistence.Range{
		Prefix: rapid.SampledFrom([]string{"", "a/", "b/"}).Draw(t, "prefix"),
		Before: rapid.OneOf(rapid.Just(""), anyKey).Draw(t, "before"),
	}
	if within.Before == "" {
		within.Reverse = rapid.Bool().Draw(t, "reverse")
	}
	if from := anyKey.Draw(t, "from"); strings.HasPrefix(from, within.Prefix) && rapid.Bool().Draw(t, "partly") {
		within.From = from
	}
	most := rapid.IntRange(1, 9).Draw(t, "most")
	var got, want []string
	check(t, m.store.Scan(within, func(key string, value []byte) bool {
		got = append(got, key+"="+string(value))
		return len(got) < most
	}))
	keys := slices.Sorted(maps.Keys(m.rows))
	if within.Reverse {
		slices.Reverse(keys)
	}
	for _, key := range keys {
		begun := within.From == "" || key == within.From || key < within.From == within.Reverse
		if begun && len(want) < most && strings.HasPrefix(key, within.Prefix) && (within.Before == "" || key < within.Before) {
			want = append(want, key+"="+m.rows[key])
		}
	}
	if !slices.Equal(got, want) {
		t.Fatalf("got %.9q, want %.9q", got, want)
	}
}

func (m *modelled) sync(t *rapid.T) { check(t, m.store.Sync()) }

// rollBack takes a snapshot, changes the store, and restores the snapshot.
func (m *modelled) rollBack(t *rapid.T) {
	frozen, rows := m.store.Snapshot(), maps.Clone(m.rows)
	defer frozen.Close()
	m.update(t)
	m.get(t)
	var stream bytes.Buffer
	check(t, frozen.Write(&stream, persistence.Format))
	check(t, m.store.Restore(&stream, "a/0"))
	m.rows = rows
}

func TestAStoreIsAlwaysTheMapOfItsUpdates(outer *testing.T) {
	rapid.Check(outer, func(t *rapid.T) {
		m := &modelled{dir: outer.TempDir(), rows: map[string]string{}}
		m.open(t)
		defer func() { check(t, m.store.Close()) }()
		steps := []func(*rapid.T){m.update, m.update, m.update, m.get, m.get, m.scan, m.scan, m.sync, m.rollBack}
		for range 4 {
			for range 25 {
				rapid.SampledFrom(steps).Draw(t, "step")(t)
			}
			m.reopen(t)
		}
	})
}
