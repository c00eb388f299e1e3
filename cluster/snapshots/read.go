package snapshots

import (
	"errors"
	"os"
	"path/filepath"

	"github.com/carewire/carewire/persistence"
)

// Read gives visit the rows of a data folder's snapshot, and returns its index, or 0
// if there is none. It changes nothing. Of a damaged snapshot it gives no row.
func Read(folder string, key *persistence.Key, visit func(key string, value []byte) error) (uint64, error) {
	s := &Store{dir: filepath.Join(folder, Dir), key: key, Found: func(error) {}}
	entries, err := os.ReadDir(s.dir)
	if err != nil && !errors.Is(err, os.ErrNotExist) {
		return 0, classify(err)
	}
	id := latestID(entries)
	if id == "" {
		return 0, nil
	}
	m, rows, err := s.Open(id)
	if err != nil {
		return 0, err
	}
	defer rows.Close()
	return m.Index, persistence.ReadSnapshot(rows, visit)
}
