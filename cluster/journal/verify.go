package journal

import (
	"errors"
	"os"
	"slices"

	"github.com/carewire/carewire/persistence"
)

// DamageError names an entry that was durable, and cannot be read any more.
type DamageError struct{ Index uint64 }

func (e *DamageError) Error() string { return "log entry " + itoa(e.Index) + " is damaged or missing" }

// Verify reads the log from the disk while it is in use. It tells pace of the
// bytes that it has read, and stops if that returns an error.
func (j *Journal) Verify(pace func(bytes int) error) error {
	j.mu.RLock()
	segments := slices.Clone(j.segments)
	j.mu.RUnlock()
	for _, s := range segments {
		j.mu.RLock()
		last, deletions := s.last(), j.deletions
		j.mu.RUnlock()

		data, err := persistence.ReadUncached(s.file.Name())
		if err != nil && !persistence.IsDamage(err) {
			return err
		}
		found := parseSegment(s.first, data)

		j.mu.RLock()
		damaged := found.last() < last && deletions == j.deletions && slices.Contains(j.segments, s)
		j.mu.RUnlock()
		if damaged {
			return errors.Join(&DamageError{Index: found.last() + 1}, os.MkdirAll(j.dir, 0o700)) // in case it is gone as a whole
		}
		if err := pace(len(data)); err != nil {
			return err
		}
	}
	return nil
}
