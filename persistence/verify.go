package persistence

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime/debug"

	"github.com/dgraph-io/badger/v4"
	"github.com/dgraph-io/badger/v4/fb"
	"github.com/dgraph-io/badger/v4/options"
	"github.com/dgraph-io/badger/v4/pb"
	"github.com/dgraph-io/badger/v4/table"
	"github.com/dgraph-io/badger/v4/y"
	"github.com/dgraph-io/ristretto/v2"
	"github.com/dgraph-io/ristretto/v2/z"
	"google.golang.org/protobuf/proto"
)

// ErrUntrusted reports a store whose files are damaged, or may lack writes from
// before the last one they hold. It has to be rebuilt from the log.
var ErrUntrusted = errors.New("the store's files cannot be trusted")

// Verify reads the whole store while it is in use, and fails it if it is damaged.
// It tells pace of the bytes that it has read, and stops if that returns an error.
func (s *Store) Verify(pace func(bytes int) error) error {
	g := s.hold()
	defer g.release()
	if _, err := os.Stat(filepath.Join(g.Opts().Dir, badger.ManifestFilename)); errors.Is(err, os.ErrNotExist) {
		return s.condemn(fmt.Errorf("%w: they have been removed", ErrUntrusted))
	}
	frozen := s.Snapshot()
	defer frozen.Close()
	if err := s.condemn(verifyPins(frozen.view, pace)); err != nil {
		return err
	}
	return frozen.Each(func(key string, value []byte) error { return pace(len(key) + len(value)) })
}

func verifyPins(view *badger.Txn, pace func(bytes int) error) error {
	c := newCursor(view, badger.IteratorOptions{})
	defer c.Close()
	if err := c.seek(""); err != nil {
		return err
	}
	for _, t := range c.allTables() {
		var err error
		if fault := c.move(func() { err = verifyPinned(t) }); fault != nil || IsDamage(err) {
			return fmt.Errorf("%w: table %d is damaged", ErrUntrusted, t.ID())
		}
		if err := cmp.Or(err, pace(t.IndexSize())); err != nil {
			return err
		}
	}
	return nil
}

// verifyIndex checks what Badger checks only as it opens a table.
func verifyIndex(path string) error {
	file, err := OpenUncached(path)
	if err != nil {
		return err
	}
	defer file.Close()
	size, err := file.Seek(0, io.SeekEnd)
	if err == nil {
		_, err = readIndex(file, size)
	}
	return err
}

// readIndex reads a table from its end: the index, its length, its checksum, and the length of that.
func readIndex(file io.ReaderAt, end int64) (_ []byte, err error) {
	take := func(n int64) []byte {
		if end -= n; end < 0 || err != nil {
			err = cmp.Or(err, ErrAltered)
			return make([]byte, 4)
		}
		data := make([]byte, n)
		_, err = file.ReadAt(data, end)
		return data
	}
	field := func() []byte { return take(int64(binary.BigEndian.Uint32(take(4)))) }
	stored, index := field(), field()

	var sum pb.Checksum
	if err == nil && (proto.Unmarshal(stored, &sum) != nil || sum.Algo != pb.Checksum_CRC32C || len(index) == 0 || sum.Sum != y.CalculateChecksum(index, sum.Algo)) {
		return nil, ErrAltered
	}
	return index, err
}

// verify checks the files before Badger sees them. On a damaged table Badger
// panics on a goroutine of its own, or goes on without the table. The doubt is
// one that only the store's sum can settle.
func verify(opts badger.Options) (doubt, err error) {
	unflushed, err := removeEmptyFiles(opts.Dir)
	if err != nil {
		return nil, err
	}
	if unflushed > 1 {
		// Neither was synced, so a power cut may have kept the newer and cut the older.
		doubt = errors.New("the process ended while a memtable was being flushed")
	}
	return doubt, verifyManifest(opts, unflushed)
}

func verifyManifest(opts badger.Options, unflushed int) error {
	file, err := os.Open(filepath.Join(opts.Dir, badger.ManifestFilename))
	if tables, _ := fs.Glob(os.DirFS(opts.Dir), "*.sst"); errors.Is(err, os.ErrNotExist) && unflushed+len(tables) == 0 {
		return nil
	}
	if err != nil {
		return err
	}
	defer file.Close()
	manifest, end, err := badger.ReplayManifestFile(file, opts.ExternalMagicVersion, opts)
	if err != nil {
		return err
	}
	if info, err := file.Stat(); err != nil || info.Size() != end {
		return errors.New("the list of tables is cut off")
	}
	return verifyTables(manifest, opts)
}

func verifyTables(manifest badger.Manifest, opts badger.Options) error {
	keys, err := badger.OpenKeyRegistry(badger.KeyRegistryOptions{Dir: opts.Dir, EncryptionKey: opts.EncryptionKey, ReadOnly: true})
	if err != nil {
		return err
	}
	// Without this cache, an encrypted table's index would be decrypted for each block.
	indexes, err := ristretto.NewCache(&ristretto.Config[uint64, *fb.TableIndex]{NumCounters: 1 << 10, MaxCost: indexCacheBytes, BufferItems: 64})
	if err != nil {
		return err
	}
	defer indexes.Close()

	settings := table.Options{BlockSize: opts.BlockSize, ChkMode: options.OnTableRead, IndexCache: indexes}
	for id, listed := range manifest.Tables {
		if settings.DataKey, err = keys.DataKey(listed.KeyID); err != nil {
			return err
		}
		switch err := verifyTable(table.NewFilename(id, opts.Dir), settings); {
		case IsDamage(err):
			return fmt.Errorf("table %d is damaged", id) // the error would quote its content
		case err != nil:
			return err
		}
	}
	return nil
}

func verifyTable(path string, settings table.Options) (err error) {
	if err := verifyIndex(path); err != nil {
		return err
	}
	file, err := z.OpenMmapFile(path, os.O_RDWR, 0)
	if err != nil {
		return err
	}
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if recover() != nil {
			err = ErrUntrusted
		}
		if err == nil {
			err = file.Close(-1)
		}
	}()
	_, err = table.OpenTable(file, settings)
	return err
}

// removeEmptyFiles clears what a crash between creating and sizing a memtable
// or value log leaves behind, which would fail the open. It counts the
// memtables that remain.
func removeEmptyFiles(dir string) (unflushed int, err error) {
	entries, err := os.ReadDir(dir)
	if errors.Is(err, os.ErrNotExist) {
		return 0, nil
	}
	for _, entry := range entries {
		ext := filepath.Ext(entry.Name())
		if info, statErr := entry.Info(); statErr == nil && info.Size() == 0 && (ext == ".mem" || ext == ".vlog") {
			err = errors.Join(err, os.Remove(filepath.Join(dir, entry.Name())))
		} else if ext == ".mem" {
			unflushed++
		}
	}
	return unflushed, err
}
