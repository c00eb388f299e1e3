package user

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strings"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/internal/fault"
)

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
		Match: func(n *model.Notification) bool {
			return strings.HasPrefix(n.Id, naming(model.NoticeAccepted, person.Id)) || strings.HasPrefix(n.Id, naming(model.NoticeApproved, person.Id))
		},
	}}
	for _, link := range person.Links() {
		mentions = append(mentions, Mention{Sender: relayedFor(link, "")}, Mention{Sender: relayedFor(link, noticeSource)})
	}
	return mentions
}

// RemoveTraces removes from the holder's rows what speaks of a person who is
// being erased. It only reads if there is nothing, which is the usual case.
func (s *Service) RemoveTraces(ctx context.Context, holder, erased uint64, mentions []Mention) error {
	const perCommit = 500
	seqs, seqsErr := mentioning(s.Node, holder, mentions)
	invitations, invitationsErr := openInvitations(s.Node, holder, s.Node.Now())
	_, subscribed, err := s.Node.Get(calendarKey(holder, erased))
	if err := cmp.Or(seqsErr, invitationsErr, err); err != nil {
		return err
	}
	actor := model.UserActor(holder)
	for some := range slices.Chunk(seqs, perCommit) {
		if err := s.Node.Do(ctx, actor, &model.Redact{Seqs: some}); err != nil {
			return err
		}
	}
	for _, invitation := range invitations {
		if invitation.Helper != erased {
			continue
		}
		if err := s.Node.Do(ctx, actor, &model.CancelInvitation{Id: invitation.Id}); err != nil && !fault.Has(err, fault.NotFound) {
			return err
		}
	}
	if subscribed {
		return s.Node.Do(ctx, actor, &model.SetCalendarFeed{PersonId: erased})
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

// redact leaves each entry as a retracted one, because an inbox has no gaps.
// Its sender and id go too: either may name the person.
func (u *user) redact(t *cluster.Turn, m *model.Redact) (*cluster.Done, error) {
	for _, seq := range m.Seqs {
		entry, err := cluster.Get[*model.InboxEntry](t, entryKey(u.id, seq))
		if err != nil {
			return nil, err
		}
		if entry != nil {
			t.Delete(refKey(u.id, entry.Sender, entry.Notification.Id))
			t.Put(entryKey(u.id, seq), &model.InboxEntry{
				Seq: seq, Stored: entry.Stored, Retracted: true, Sender: &model.Sender{}, Notification: &model.Notification{},
			})
		}
	}
	return nil, nil
}
