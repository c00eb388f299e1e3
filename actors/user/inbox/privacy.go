package inbox

import (
	"context"
	"math"
	"slices"
	"strings"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/actors/user/rights"
	"github.com/carewire/carewire/cluster"
)

// Export returns a person's own notifications. What was forwarded to a helper is their client's.
func Export(r cluster.Reader, personID uint64) ([]*model.InboxEntry, error) {
	entries, err := cluster.List[*model.InboxEntry](r, entriesAfter(personID, 0), math.MaxInt)
	return slices.DeleteFunc(entries, func(entry *model.InboxEntry) bool {
		return strings.HasPrefix(entry.Sender.GetSource(), relayedPrefix)
	}), err
}

// Mention selects notifications in other people's inboxes that speak of a person.
type Mention struct {
	Sender *model.Sender
	// Match narrows the sender's notifications down. Without it they all count.
	Match func(*model.Notification) bool
}

// Mentions returns the copies that helpers were sent of a person's
// notifications, and the notices about invitations that name the person.
func Mentions(person *model.Person) []Mention {
	mentions := []Mention{{
		Sender: &model.Sender{Source: noticeSource},
		Match:  func(n *model.Notification) bool { return rights.NoticeNames(n.Id, person.Id) },
	}}
	for _, link := range person.Links() {
		mentions = append(mentions, Mention{Sender: relayedFor(link, "")}, Mention{Sender: relayedFor(link, noticeSource)})
	}
	return mentions
}

// RemoveTraces redacts the entries of the holder's inbox that the mentions select.
func RemoveTraces(ctx context.Context, node *cluster.Node, holder uint64, mentions []Mention) error {
	const perCommit = 500
	seqs, err := mentioning(node, holder, mentions)
	if err != nil {
		return err
	}
	for some := range slices.Chunk(seqs, perCommit) {
		if err := node.Do(ctx, model.UserActor(holder), &model.Redact{Seqs: some}); err != nil {
			return err
		}
	}
	return nil
}

func mentioning(r cluster.Reader, holder uint64, mentions []Mention) ([]uint64, error) {
	var seqs []uint64
	for _, mention := range mentions {
		refs, err := cluster.List[*model.InboxRef](r, cluster.Range{Prefix: refKey(holder, mention.Sender, "")}, math.MaxInt)
		if err != nil {
			return nil, err
		}
		for _, ref := range refs {
			entry, err := cluster.Get[*model.InboxEntry](r, entryKey(holder, ref.Seq))
			if err != nil {
				return nil, err
			}
			if entry != nil && (mention.Match == nil || mention.Match(entry.Notification)) {
				seqs = append(seqs, ref.Seq)
			}
		}
	}
	return seqs, nil
}

// redact leaves each entry as a retracted one, because a feed waits for one that is missing.
// Its sender and id go too: either may name the person.
func (in *Inbox) redact(t *cluster.Turn, m *model.Redact) (*cluster.Done, error) {
	for _, seq := range m.Seqs {
		entry, err := cluster.Get[*model.InboxEntry](t, entryKey(in.account.ID, seq))
		if err != nil {
			return nil, err
		}
		if entry != nil {
			t.Delete(refKey(in.account.ID, entry.Sender, entry.Notification.Id))
			t.Put(entryKey(in.account.ID, seq), &model.InboxEntry{
				Seq: seq, Skipped: entry.Skipped, Stored: entry.Stored, Retracted: true, Sender: &model.Sender{}, Notification: &model.Notification{},
			})
		}
	}
	return nil, nil
}
