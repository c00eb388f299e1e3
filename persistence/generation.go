package persistence

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/dgraph-io/badger/v4"
)

// currentFile names the generation in use. The first lies in the store's own
// directory, and each [Store.Rewrite] makes the next in a numbered one below it.
const currentFile = "current"

// generation is one Badger database.
type generation struct {
	*badger.DB
	number int
	// readers is held for reading by whoever uses the database, and for writing,
	// for good, once the next generation has taken over.
	readers sync.RWMutex
}

// hold returns the current generation, which stays open until it is released.
func (s *Store) hold() *generation {
	for {
		if g := s.current.Load(); g.readers.TryRLock() {
			return g
		}
	}
}

func (g *generation) release() { g.readers.RUnlock() }

// optionsOf returns how a generation is opened.
func (s *Store) optionsOf(number int) badger.Options {
	if number == 0 {
		return s.options
	}
	dir := filepath.Join(s.options.Dir, strconv.Itoa(number))
	return s.options.WithDir(dir).WithValueDir(dir)
}

func (s *Store) openCurrent() error {
	number := 0
	text, err := os.ReadFile(filepath.Join(s.options.Dir, currentFile))
	if err == nil {
		number, err = strconv.Atoi(strings.TrimSpace(string(text)))
	}
	if err != nil && !errors.Is(err, os.ErrNotExist) {
		return fmt.Errorf("read which generation is current: %w", err)
	}
	opts := s.optionsOf(number)
	if _, err := os.Stat(filepath.Join(opts.Dir, badger.ManifestFilename)); err != nil && s.hasGenerations() {
		return errors.New("the generation that is said to be current is missing")
	}
	doubt, err := verify(opts)
	if err != nil {
		return err
	}
	s.cleared.Store(mismatches.Load())
	db, err := openBadger(opts)
	if err != nil {
		return err
	}
	s.current.Store(&generation{DB: db, number: number})
	if err = s.loadSum(doubt); err == nil {
		err = s.removeAllBut(number)
	}
	if err != nil {
		return errors.Join(err, db.Close())
	}
	return nil
}

func (s *Store) hasGenerations() bool {
	entries, _ := os.ReadDir(s.options.Dir) // opening reports what is wrong with the folder
	return slices.ContainsFunc(entries, os.DirEntry.IsDir)
}

// openBadger survives a memtable that is cut within its header.
func openBadger(opts badger.Options) (_ *badger.DB, err error) {
	defer func() {
		if recover() != nil {
			err = errors.New("a file cannot be parsed")
		}
	}()
	return badger.Open(opts)
}

// removeAllBut deletes the generations that are replaced or unfinished.
func (s *Store) removeAllBut(number int) error {
	entries, err := os.ReadDir(s.options.Dir)
	if errors.Is(err, os.ErrNotExist) {
		return nil
	}
	for _, entry := range entries {
		keep := entry.Name() == currentFile || entry.Name() == strconv.Itoa(number) || number == 0 && !entry.IsDir()
		if !keep {
			err = errors.Join(err, os.RemoveAll(filepath.Join(s.options.Dir, entry.Name())))
		}
	}
	return errors.Join(err, SyncDir(s.options.Dir))
}
