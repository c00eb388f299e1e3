package inbox

import (
	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/cluster"
)

// An inbox counts up by one, except after a restore. Apps may then hold numbers
// that the inbox has lost, so it goes on from a floor above those, and the first
// entry there says how many it has skipped.

// perSecond is the most notifications that one inbox is taken to get. See [cluster.Floor].
const perSecond = 1000

// number gives an entry its place after head.
func (c *cursors) number(entry *model.InboxEntry, head uint64) *model.InboxEntry {
	entry.Seq = max(head+1, c.floor)
	entry.Skipped = entry.Seq - head - 1
	return entry
}

// previous is the number of the entry before this one.
func previous(entry *model.InboxEntry) uint64 { return entry.Seq - entry.Skipped - 1 }

// follows reports whether an entry is the first after seq.
func follows(entry *model.InboxEntry, seq uint64) bool {
	return entry != nil && previous(entry) <= seq && seq < entry.Seq
}

// isLost reports whether seq lies below the floor, and is no entry's. An app that
// names it may have seen anything, or nothing, of what the inbox holds.
// All below the floor came with the restore, so any replica can tell.
func isLost(r cluster.Reader, id, seq, floor uint64) (bool, error) {
	if seq >= floor {
		return false, nil
	}
	if _, found, err := r.Get(entryKey(id, seq)); found || err != nil {
		return false, err
	}
	state, err := cluster.Get[*model.InboxState](r, stateKey(id))
	return seq > state.GetExpired(), err
}

// resume returns the number after which a feed begins. A cursor that the inbox does
// not know gives way to the last acknowledgement. That may be another device's, so
// it never takes the feed past what was sent since a restore.
func resume(r cluster.Reader, id uint64, after *uint64, now *model.Cursor) (uint64, error) {
	if after == nil {
		return now.Acked, nil
	}
	floor, err := cluster.Floor(r, perSecond)
	if err != nil {
		return 0, err
	}
	switch lost, err := isLost(r, id, *after, floor); {
	case lost:
		return min(now.Acked, *after), err
	case *after <= now.Head:
		return *after, err
	case floor > 0: // from after an earlier restore, whose clock was ahead
		return min(now.Acked, floor-1), err
	default:
		return now.Acked, err
	}
}
