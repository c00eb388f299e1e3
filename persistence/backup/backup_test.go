package backup_test

import (
	"bytes"
	"context"
	"crypto/sha256"
	"errors"
	"io"
	"log/slog"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/carewire/carewire/persistence"
	"github.com/carewire/carewire/persistence/backup"
)

var quiet = slog.New(slog.DiscardHandler)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func fileWith(t *testing.T, dir, name string, data []byte) string {
	t.Helper()
	must(t, os.WriteFile(filepath.Join(dir, name), data, 0o600))
	return filepath.Join(dir, name)
}

func testKey(t *testing.T) *persistence.Key {
	key, err := persistence.ReadKey(fileWith(t, t.TempDir(), "key", bytes.Repeat([]byte("test"), 8)))
	must(t, err)
	return key
}

// sample returns the backup of a store with one row of the given size.
func sample(t *testing.T, key *persistence.Key, size int) []byte {
	store, err := persistence.Open(t.TempDir(), nil, quiet)
	must(t, err)
	defer store.Close()
	must(t, store.Update(func(txn *persistence.Txn) error { txn.Put("row", make([]byte, size)); return nil }))
	frozen := store.Snapshot()
	defer frozen.Close()
	var stream bytes.Buffer
	must(t, backup.Write(&stream, backup.Header{Format: persistence.Format, Node: "node1", Demo: true}, frozen, key))
	return stream.Bytes()
}

func verify(t *testing.T, dir string, data []byte, key *persistence.Key) error {
	file, err := backup.Open(fileWith(t, dir, "file", data))
	if err != nil {
		return err
	}
	defer file.Close()
	return file.Verify(t.Context(), key, nil)
}

func names(t *testing.T, dir string) (list []string) {
	entries, err := os.ReadDir(dir)
	must(t, err)
	for _, entry := range entries {
		list = append(list, entry.Name())
	}
	return list
}

func TestEveryChangeOrCutIsNoticed(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	for _, key := range []*persistence.Key{nil, testKey(t)} {
		whole := sample(t, key, 10)
		must(t, verify(t, dir, whole, key))
		for i := range whole {
			changed := bytes.Clone(whole)
			changed[i] ^= 1
			if verify(t, dir, changed, key) == nil || verify(t, dir, whole[:i], key) == nil {
				t.Fatalf("a change or cut at byte %d went unnoticed", i)
			}
		}
	}
}

func TestANewChecksumDoesNotHideAChangeToAnEncryptedBackup(t *testing.T) {
	t.Parallel()
	const chunk = 64<<10 + 16
	dir, key := t.TempDir(), testKey(t)
	whole := sample(t, key, 4*chunk)
	body := whole[:len(whole)-sha256.Size]
	start := bytes.Index(body, []byte("\n--- ")) + len("\n--- ") + 44 + 16 // past age's MAC and nonce
	first, second := body[start+chunk:start+2*chunk], body[start+2*chunk:start+3*chunk]
	for name, changed := range map[string][]byte{
		"no longer a demo":   bytes.Replace(body, []byte(`,"demo":true`), nil, 1),
		"cut between chunks": body[:start+2*chunk],
		"chunks swapped":     slices.Concat(body[:start+chunk], second, first, body[start+3*chunk:]),
		"more at the end":    slices.Concat(body, first),
	} {
		sum := sha256.Sum256(changed)
		if err := verify(t, dir, slices.Concat(changed, sum[:]), key); !errors.Is(err, backup.ErrDamaged) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestAFailedSaveLeavesTheEarlierBackup(t *testing.T) {
	t.Parallel()
	dir, whole := t.TempDir(), sample(t, nil, 10_000)
	target := backup.Target{Path: filepath.Join(dir, "monday")}
	_, err := target.Save(t.Context(), bytes.NewReader(whole))
	must(t, errors.Join(err, target.Check()))

	if _, err := target.Save(t.Context(), bytes.NewReader(whole[:len(whole)-1])); !errors.Is(err, backup.ErrDamaged) {
		t.Errorf("a stream that is cut off: %v", err)
	}
	target.Reserve = math.MaxInt64
	if _, err := target.Save(t.Context(), bytes.NewReader(whole)); err == nil || !strings.Contains(err.Error(), "make room") {
		t.Errorf("a disk that is too small: %v", err)
	}
	if stored, _ := os.ReadFile(target.Path); !bytes.Equal(stored, whole) || len(names(t, dir)) != 1 {
		t.Fatalf("the folder holds %v", names(t, dir))
	}
	if (backup.Target{Path: fileWith(t, dir, "notes", []byte("notes"))}).Check() == nil || (backup.Target{Path: dir}).Check() == nil {
		t.Fatal("something other than a backup may be overwritten")
	}
}

func TestAScheduleDeletesOnlyItsOwnOldBackupsAndOnlyAfterAGoodOne(t *testing.T) {
	t.Parallel()
	dir, whole := t.TempDir(), sample(t, nil, 10)
	others := []string{"carewire-a-29990101T000000Z.backup", "carewire-a-b-20200101T000000Z.backup", "notes"}
	own := []string{"carewire-a-20200101T000000Z.backup", "carewire-a-20200102T000000Z.backup"}
	for _, name := range slices.Concat(own, others, []string{own[0] + ".1.part"}) {
		fileWith(t, dir, name, whole)
	}
	attempts := make(chan []byte)
	schedule := &backup.Schedule{Dir: dir, Node: "a", Interval: time.Millisecond, Keep: 2, Log: quiet}
	schedule.Source = func(ctx context.Context, w io.Writer) error {
		for range 2 { // the test looks at the folder between the two
			select {
			case data := <-attempts:
				_, _ = w.Write(data) // a failure shows in the status
			case <-ctx.Done():
			}
		}
		return ctx.Err()
	}
	must(t, schedule.Prepare())
	ctx, stop := context.WithCancel(t.Context())
	stopped := make(chan struct{})
	go func() { schedule.Run(ctx); close(stopped) }()
	defer func() { stop(); <-stopped }()
	next := func(data []byte) backup.Status {
		attempts <- data
		attempts <- nil // the next attempt has begun, so this one is over
		return schedule.Status()
	}

	attempts <- nil
	if status := next(whole[:len(whole)-1]); status.Failure == nil || filepath.Base(status.File) != own[1] || !slices.Equal(names(t, dir), slices.Concat(own, others)) {
		t.Fatalf("after a failure: %+v, %v", status, names(t, dir))
	}
	status := next(whole)
	if status.Failure != nil || !slices.Equal(names(t, dir), slices.Concat([]string{own[1], filepath.Base(status.File)}, others)) {
		t.Fatalf("after a good one: %+v, %v", status, names(t, dir))
	}
}
