package inbox

import (
	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/cluster"
)

// CopyFrom commits another account's entries to this inbox, a page at a time.
// After an interruption it starts over, and skips what it finds.
func (in *Inbox) CopyFrom(t *cluster.Turn, from uint64) error {
	for after := uint64(0); ; {
		page, err := readPage(t, from, after)
		if err != nil || len(page) == 0 {
			return err
		}
		head := in.head
		for _, entry := range page {
			after = entry.Seq
			if entry.Notification.PersonId == from {
				entry.Notification.PersonId = in.account.ID
			}
			added, err := in.add(t, in.number(entry, head))
			if err != nil {
				return err
			}
			if added {
				head = entry.Seq
			}
		}
		if err := t.Commit(); err != nil {
			return err
		}
	}
}

// Clear removes every entry, a page to a commit.
func (in *Inbox) Clear(t *cluster.Turn) error {
	return in.expireWhile(t, func(*model.InboxEntry) bool { return true })
}
