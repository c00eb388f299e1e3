package user

import (
	"time"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/cluster"
)

const retentionTimer = "retention"

// pruneLater sets the timer for the inbox's oldest entry. It fires at least
// weekly, so that a shortened retention takes effect.
func (u *user) pruneLater(t *cluster.Turn, oldest *model.InboxEntry) {
	wait := oldest.Stored.AsTime().Add(u.limits.Retention).Sub(t.Now())
	soonest := min(u.limits.Retention/24, time.Hour) // one write for many entries
	t.SetTimer(retentionTimer, t.Now().Add(min(max(wait, soonest), 7*24*time.Hour)), &model.Prune{})
}

func (u *user) prune(t *cluster.Turn, _ *model.Prune) (*cluster.Done, error) {
	cutoff := t.Now().Add(-u.limits.Retention)
	return nil, u.expireWhile(t, func(entry *model.InboxEntry) bool { return !entry.Stored.AsTime().After(cutoff) })
}

// expireWhile removes entries from the start of the inbox, a page to a commit,
// up to the first that is not old. It leaves the timer set for that one.
func (u *user) expireWhile(t *cluster.Turn, old func(*model.InboxEntry) bool) error {
	for {
		page, err := readPage(t, u.id, u.inbox.expired)
		if err != nil {
			return err
		}
		if len(page) == 0 {
			t.CancelTimer(retentionTimer)
			return nil
		}
		if !old(page[0]) {
			u.pruneLater(t, page[0])
			return nil
		}
		var expired uint64
		for _, entry := range page {
			if !old(entry) {
				break
			}
			t.Delete(entryKey(u.id, entry.Seq))
			t.Delete(refKey(u.id, entry.Sender, entry.Notification.Id))
			expired = entry.Seq
		}
		u.saveCursors(t, expired)
		if err := t.Commit(); err != nil {
			return err
		}
	}
}
