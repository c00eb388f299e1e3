package persistence

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/dgraph-io/badger/v4"
	"github.com/dgraph-io/badger/v4/fb"
	"github.com/dgraph-io/badger/v4/options"
	"github.com/dgraph-io/badger/v4/table"
	"github.com/dgraph-io/ristretto/v2"
	"github.com/dgraph-io/ristretto/v2/z"
)

// ErrUntrusted reports a store whose files are damaged, or may lack writes from
// before the last one they hold. It has to be rebuilt from the log.
var ErrUntrusted = errors.New("the store's files cannot be trusted")

// verify checks the files before Badger sees them. On a damaged table Badger
// panics on a goroutine of its own, or goes on without the table.
func verify(opts badger.Options) error {
	unflushed, err := removeEmptyFiles(opts.Dir)
	if err != nil {
		return err
	}
	if unflushed > 1 {
		// Neither was synced, so a power cut may have kept the newer and cut the older.
		return errors.New("the process ended while a memtable was being flushed")
	}

	file, err := os.Open(filepath.Join(opts.Dir, badger.ManifestFilename))
	if errors.Is(err, os.ErrNotExist) && unflushed == 0 {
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
		if err := verifyTable(table.NewFilename(id, opts.Dir), settings); err != nil {
			return fmt.Errorf("table %d is damaged", id) // the error would quote its content
		}
	}
	return nil
}

func verifyTable(path string, settings table.Options) (err error) {
	file, err := z.OpenMmapFile(path, os.O_RDWR, 0)
	if err != nil {
		return err
	}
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
