package inbox

import (
	"slices"

	"google.golang.org/protobuf/proto"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/actors/user/account"
	"github.com/carewire/carewire/actors/user/rights"
	"github.com/carewire/carewire/cluster"
)

// noticeSource is the source of Carewire's own notifications about a person's care.
const noticeSource = "carewire"

// Announce words a notice for this person. The notice itself goes on to their
// helpers, so that each of them gets it in their own language.
func (in *Inbox) Announce(t *cluster.Turn, m *model.Notice) (*cluster.Done, error) {
	if here, err := in.receives(t, m); !here {
		return nil, err
	}
	profile, err := account.ProfileOf(t, in.account.Person)
	if err != nil {
		return nil, err
	}
	notification := word(m, profile)
	if m.About != 0 {
		notification.PersonId = m.About
		_, err := in.add(t, in.nextEntry(t, relayedFor(m.Link, noticeSource), notification, nil))
		return nil, err
	}

	notification.PersonId = in.account.ID
	sender := &model.Sender{OrganizationId: m.Link.GetOrganizationId(), Source: noticeSource}
	helpers, err := in.listeners(t, sender)
	if err != nil {
		return nil, err
	}
	if m.Requester != 0 && !slices.Contains(helpers, m.Requester) {
		entitled, err := rights.Helpers(t, in.account, sender.OrganizationId, rights.NeedAnyRight)
		if err != nil {
			return nil, err
		}
		if slices.Contains(entitled, m.Requester) {
			helpers = append(helpers, m.Requester)
		}
	}
	added, err := in.add(t, in.nextEntry(t, sender, notification, nil))
	if added {
		onward := proto.CloneOf(m)
		onward.About, onward.Name = in.account.ID, in.account.Person.FullName()
		for _, helper := range helpers {
			t.Send(model.UserActor(helper), onward)
		}
	}
	return nil, err
}
