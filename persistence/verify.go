package persistence

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/dgraph-io/badger/v4"
	"github.com/dgraph-io/badger/v4/options"
	"github.com/dgraph-io/badger/v4/table"
	"github.com/dgraph-io/ristretto/v2/z"
)

// ErrUntrusted reports a store whose files are damaged, or may lack writes from
// before the last one they hold. It has to be rebuilt from the log.
var ErrUntrusted = errors.New("the store's files cannot be trusted")

// verify checks the files before Badger sees them. On a damaged table Badger
// panics on a goroutine of its own, or goes on without the table.
func verify(opts badger.Options) error {
	memTables, err := removeEmptyFiles(opts.Dir)
	if err != nil {
		return err
	}
	if memTables > 1 {
		// Neither was synced, so a power cut may have kept the newer and cut the older.
		return errors.New("the process ended while a memtable was being flushed")
	}

	file, err := os.Open(filepath.Join(opts.Dir, badger.ManifestFilename))
	if errors.Is(err, os.ErrNotExist) && memTables == 0 {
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
	for id := range manifest.Tables {
		if err := verifyTable(table.NewFilename(id, opts.Dir), opts); err != nil {
			return fmt.Errorf("table %d is damaged", id) // the error would quote its content
		}
	}
	return nil
}

func verifyTable(path string, opts badger.Options) (err error) {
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
	_, err = table.OpenTable(file, table.Options{BlockSize: opts.BlockSize, ChkMode: options.OnTableRead})
	return err
}

// removeEmptyFiles clears what a crash between creating and sizing a memtable
// or value log leaves behind, which would fail the open. It counts the
// memtables that remain.
func removeEmptyFiles(dir string) (memTables int, err error) {
	entries, err := os.ReadDir(dir)
	if errors.Is(err, os.ErrNotExist) {
		return 0, nil
	}
	for _, entry := range entries {
		ext := filepath.Ext(entry.Name())
		if info, statErr := entry.Info(); statErr == nil && info.Size() == 0 && (ext == ".mem" || ext == ".vlog") {
			err = errors.Join(err, os.Remove(filepath.Join(dir, entry.Name())))
		} else if ext == ".mem" {
			memTables++
		}
	}
	return memTables, err
}
