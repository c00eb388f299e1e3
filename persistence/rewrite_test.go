package persistence_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/carewire/carewire/persistence"
)

func onDisk(t *testing.T, dir, text string) (found bool) {
	t.Helper()
	must(t, filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		data, err := os.ReadFile(path)
		found = found || bytes.Contains(data, []byte(text))
		return err
	}))
	return found
}

func TestARewriteLeavesNoTraceOfOldRows(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	must(t, storeWith(t, dir, map[string]string{"deleted-key": "deleted-value", "changed": "overwritten-value", "empty": ""}).Close())
	store := storeWith(t, dir, map[string]string{"changed": "present-value"})
	must(t, store.Update(func(txn *persistence.Txn) error { txn.Delete("deleted-key"); return nil }))
	if !onDisk(t, dir, "deleted-value") {
		t.Fatal("there is nothing to remove")
	}

	stopped, stop := context.WithCancel(t.Context())
	stop()
	if err := store.Rewrite(stopped); !errors.Is(err, context.Canceled) {
		t.Fatalf("an interrupted rewrite: %v", err)
	}
	must(t, errors.Join(store.Rewrite(t.Context()), store.Close()))
	if onDisk(t, dir, "deleted-") || onDisk(t, dir, "overwritten-") || !onDisk(t, dir, "present-value") {
		t.Fatal("the disk holds the wrong rows")
	}

	t.Log("what a crash leaves of other generations goes at the next start")
	must(t, errors.Join(os.Mkdir(filepath.Join(dir, "2"), 0o700), os.WriteFile(filepath.Join(dir, "2", "000001.sst"), []byte("left-over"), 0o600),
		os.WriteFile(filepath.Join(dir, "000001.sst"), []byte("left-over"), 0o600)))
	store = storeWith(t, dir, nil)
	if got := rowsOf(t, store); !maps.Equal(got, map[string]string{"changed": "present-value", "empty": ""}) || onDisk(t, dir, "left-over") {
		t.Fatalf("got %v", got)
	}
}

func TestUpdatesAndReadsGoOnDuringARewrite(t *testing.T) {
	t.Parallel()
	want := map[string]string{}
	for i := range 3000 {
		want[fmt.Sprint(i)] = "first"
	}
	store, random := storeWith(t, t.TempDir(), want), rand.New(rand.NewPCG(1, 2))
	before, frozen := snapshotOf(t, store), store.Snapshot()

	rewriting, done := context.WithCancel(t.Context())
	var others sync.WaitGroup
	others.Go(func() {
		defer done()
		if err := errors.Join(store.Rewrite(t.Context()), store.Rewrite(t.Context())); err != nil {
			t.Error(err)
		}
	})
	for step := 0; rewriting.Err() == nil; step++ {
		put, deleted, value := fmt.Sprint(random.IntN(2000)), fmt.Sprint(2000+random.IntN(2000)), fmt.Sprint(step)
		must(t, store.Update(func(txn *persistence.Txn) error {
			txn.Put(put, []byte(value))
			txn.Delete(deleted)
			return nil
		}))
		want[put] = value
		delete(want, deleted)
		if step%200 == 0 && !maps.Equal(rowsOf(t, store), want) {
			t.Errorf("the rows differ at step %d", step)
		}
		if step == 1000 { // the first rewrite cannot end before this
			var stream bytes.Buffer
			if must(t, frozen.Write(&stream, persistence.Format)); !bytes.Equal(stream.Bytes(), before) {
				t.Error("an open snapshot has changed")
			}
			frozen.Close()
		}
	}
	others.Wait()
	if !maps.Equal(rowsOf(t, store), want) {
		t.Fatal("the rows differ in the end")
	}
}

func keyFrom(t *testing.T, text string) (*persistence.Key, error) {
	t.Helper()
	file := filepath.Join(t.TempDir(), "key")
	must(t, os.WriteFile(file, []byte(text), 0o600))
	return persistence.ReadKey(file)
}

func TestAKeyIsItsSecretWithoutTheSpaceAroundIt(t *testing.T) {
	t.Parallel()
	secret := strings.Repeat("test", 8)
	for text, same := range map[string]bool{secret + "\n": true, "\ufeff" + secret + "\r\n": true, secret + "!": false, "\xff" + secret[2:] + "\n": false} {
		want, _ := keyFrom(t, secret)
		got, err := keyFrom(t, text)
		if must(t, err); (got.Fingerprint() == want.Fingerprint()) != same {
			t.Errorf("%q has the fingerprint %s", text, got.Fingerprint())
		}
	}
	for _, text := range []string{"", secret[1:] + "\n", strings.Repeat(secret, 200)} {
		if _, err := keyFrom(t, text); err == nil {
			t.Errorf("%d bytes were taken as a key", len(text))
		}
	}
}

func TestAnEncryptedStoreShowsNoKeyOrValueAndIsStillVerified(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	key, err := keyFrom(t, strings.Repeat("test", 8))
	must(t, err)
	for round := range 2 {
		store, err := persistence.Open(dir, key, quiet)
		must(t, err)
		must(t, store.Update(func(txn *persistence.Txn) error {
			txn.Put(fmt.Sprint("private-key", round), bytes.Repeat([]byte("private-value"), 1000))
			return nil
		}))
		if rows := rowsOf(t, store); len(rows) != round+1 || onDisk(t, dir, "private-") {
			t.Errorf("round %d: %d rows, or a trace of them", round, len(rows))
		}
		must(t, store.Close())
	}
	tables, _ := filepath.Glob(filepath.Join(dir, "*.sst"))
	table, err := os.ReadFile(tables[0])
	must(t, err)
	table[100] ^= 1
	must(t, os.WriteFile(tables[0], table, 0o600))
	if _, err := persistence.Open(dir, key, quiet); !errors.Is(err, persistence.ErrUntrusted) {
		t.Fatalf("a damaged table: %v", err)
	}
}

func TestAFolderIsFilledWhollyOrNotAtAll(t *testing.T) {
	t.Parallel()
	dir := filepath.Join(t.TempDir(), "data")
	write := func() error { return os.WriteFile(filepath.Join(dir, "half"), nil, 0o600) }
	if err := persistence.FillFolder(dir, func() error { return errors.Join(write(), fs.ErrInvalid) }); !errors.Is(err, fs.ErrInvalid) {
		t.Fatal(err)
	}
	if _, err := os.Stat(dir); !errors.Is(err, fs.ErrNotExist) {
		t.Fatalf("a failure left the folder behind: %v", err)
	}

	crashed := filepath.Join(t.TempDir(), "crashed")
	must(t, persistence.FillFolder(dir, func() error { return errors.Join(write(), os.CopyFS(crashed, os.DirFS(dir))) }))
	if err := persistence.FillFolder(dir, write); err == nil || !strings.Contains(err.Error(), "not empty") {
		t.Fatalf("filling it again: %v", err)
	}
	if _, err := persistence.OpenFolder(crashed); err == nil || !strings.Contains(err.Error(), "did not finish") {
		t.Fatalf("opening what a crash left: %v", err)
	}
	must(t, persistence.FillFolder(crashed, func() error { return nil }))
	folder, err := persistence.OpenFolder(crashed)
	must(t, err)
	defer folder.Close()
	if _, err := os.Stat(filepath.Join(crashed, "half")); err == nil {
		t.Fatal("a file of the first attempt is left")
	}
}
