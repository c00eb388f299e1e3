package snapshots

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"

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
	var ids []string
	for _, entry := range entries {
		if index, _ := placeOf(entry.Name()); index > 0 && !strings.HasSuffix(entry.Name(), unfinished) {
			ids = append(ids, entry.Name())
		}
	}
	if len(ids) == 0 {
		return 0, nil
	}
	m, rows, err := s.Open(slices.MaxFunc(ids, compareIDs))
	if err != nil {
		return 0, err
	}
	defer rows.Close()
	return m.Index, persistence.ReadSnapshot(rows, visit)
}
