package inbox

import (
	"time"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/cluster"
)

const retentionTimer = "retention"

// pruneLater sets the timer for the inbox's oldest entry. It fires at least
// weekly, so that a shortened retention takes effect.
func (in *Inbox) pruneLater(t *cluster.Turn, oldest *model.InboxEntry) {
	wait := oldest.Stored.AsTime().Add(in.limits.Retention).Sub(t.Now())
	soonest := min(in.limits.Retention/24, time.Hour) // one write for many entries
	t.SetTimer(retentionTimer, t.Now().Add(min(max(wait, soonest), 7*24*time.Hour)), &model.Prune{})
}

func (in *Inbox) prune(t *cluster.Turn, _ *model.Prune) (*cluster.Done, error) {
	cutoff := t.Now().Add(-in.limits.Retention)
	return nil, in.expireWhile(t, func(entry *model.InboxEntry) bool { return !entry.Stored.AsTime().After(cutoff) })
}

// expireWhile removes entries from the start of the inbox, a page to a commit,
// up to the first that is not old. It leaves the timer set for that one.
func (in *Inbox) expireWhile(t *cluster.Turn, old func(*model.InboxEntry) bool) error {
	for {
		page, err := readPage(t, in.account.ID, in.expired)
		if err != nil {
			return err
		}
		if len(page) == 0 {
			t.CancelTimer(retentionTimer)
			return nil
		}
		if !old(page[0]) {
			in.pruneLater(t, page[0])
			return nil
		}
		var expired uint64
		for _, entry := range page {
			if !old(entry) {
				break
			}
			t.Delete(entryKey(in.account.ID, entry.Seq))
			t.Delete(refKey(in.account.ID, entry.Sender, entry.Notification.Id))
			expired = entry.Seq
		}
		in.saveCursors(t, expired)
		if err := t.Commit(); err != nil {
			return err
		}
	}
}
