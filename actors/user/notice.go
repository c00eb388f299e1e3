package user

import (
	"slices"

	"google.golang.org/protobuf/proto"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/cluster"
)

// noticeSource is the source of Carewire's own notifications about a person's care.
const noticeSource = "carewire"

// announce words a notice for this person. The notice itself goes on to their
// helpers, so that each of them gets it in their own language.
func (u *user) announce(t *cluster.Turn, m *model.Notice) (*cluster.Done, error) {
	if here, err := u.receives(t, m); !here {
		return nil, err
	}
	profile, err := ProfileOf(t, u.person)
	if err != nil {
		return nil, err
	}
	notification := word(m, profile)
	if m.About != 0 {
		notification.PersonId = m.About
		_, err := u.add(t, u.nextEntry(t, relayedFor(m.Link, noticeSource), notification, nil))
		return nil, err
	}

	notification.PersonId = u.id
	sender := &model.Sender{OrganizationId: m.Link.GetOrganizationId(), Source: noticeSource}
	helpers, err := u.listeners(t, sender)
	if err != nil {
		return nil, err
	}
	if m.Requester != 0 && !slices.Contains(helpers, m.Requester) {
		entitled, err := u.helpers(t, sender.OrganizationId, NeedAnyRight)
		if err != nil {
			return nil, err
		}
		if slices.Contains(entitled, m.Requester) {
			helpers = append(helpers, m.Requester)
		}
	}
	added, err := u.add(t, u.nextEntry(t, sender, notification, nil))
	if added {
		onward := proto.CloneOf(m)
		onward.About, onward.Name = u.id, u.person.FullName()
		for _, helper := range helpers {
			t.Send(model.UserActor(helper), onward)
		}
	}
	return nil, err
}
