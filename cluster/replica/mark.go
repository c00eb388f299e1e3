package replica

import (
	"encoding/binary"
	"time"

	"github.com/carewire/carewire/persistence"
)

// MarkKey is the row that a restore leaves, and a recovery that may have lost
// writes. The lost writes may have given out numbers, so counters go on from a
// floor that is in proportion to the mark.
//
// The mark is the time of the restore. It does not count from the backup: a
// second restore knows nothing of the first, and must get the higher floor even
// if it is of a later backup. Only the calendar is common to both.
const MarkKey = "_restored"

// markEpoch is where marks count from. It is late, to keep numbers short, and must never change.
var markEpoch = time.Date(2026, 1, 1, 0, 0, 0, 0, time.UTC)

const (
	leastMark = 30 * 24 * time.Hour
	mostMark  = 100 * 365 * 24 * time.Hour
	markSlack = time.Minute // by which two machines' clocks may differ
)

// MarkIn reads the row, in milliseconds. A cluster without it has the mark 0.
func MarkIn(row []byte) uint64 {
	if len(row) != 8 {
		return 0
	}
	return binary.BigEndian.Uint64(row)
}

// nextMark returns the mark for data that had an earlier one, and was last written at a time.
func nextMark(earlier uint64, written, now time.Time) uint64 {
	behind := written.Sub(now) > markSlack
	if behind {
		now = written
	}
	mark := uint64(min(max(now.Sub(markEpoch), leastMark), mostMark).Milliseconds())
	if behind || mark <= earlier {
		// This clock is wrong, or the earlier one was, so the time between the two is unknown. It is less than this.
		mark += earlier
	}
	return mark
}

// setMark notes that writes after a time may be missing from the store.
func (s *storage) setMark(written time.Time) error {
	const longAgo = 366 * 24 * time.Hour
	now := s.cfg.Clock.Now()
	switch age := now.Sub(written); {
	case age < -markSlack:
		s.cfg.Log.Warn("this machine's clock is behind the data's; if that is wrong, numbers given out since an earlier restore may be given again",
			"clock", now, "data", written)
	case age > longAgo && !written.IsZero():
		s.cfg.Log.Warn("by this machine's clock the data is more than a year old; if that is wrong, new account ids are needlessly long",
			"clock", now, "data", written)
	}
	return s.Update(func(txn *persistence.Txn) error {
		row, _, err := txn.Get(MarkKey)
		txn.Put(MarkKey, binary.BigEndian.AppendUint64(nil, nextMark(MarkIn(row), written, now)))
		return err
	})
}
