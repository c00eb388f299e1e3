package user

import (
	"errors"
	"slices"

	"google.golang.org/protobuf/proto"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/cluster"
)

// noticeSource is the source of Carewire's own notifications about a person's care.
const noticeSource = "carewire"

// forwardable reports whether a sender's notifications go on to helpers. Those
// that were forwarded themselves do not.
func forwardable(sender *model.Sender) bool {
	return sender.GetOrganizationId() != "" && (sender.Source == "" || sender.Source == noticeSource)
}

// relayed is the sender under which helpers get this person's notifications.
// It keeps equal ids for two of a helper's clients apart.
func (u *user) relayed(sender *model.Sender) *model.Sender {
	return relayedFor(u.link(sender.OrganizationId), sender.Source)
}

func relayedFor(client *model.Link, source string) *model.Sender {
	return &model.Sender{OrganizationId: client.OrganizationId, Source: "helper:" + model.Digest(client.UserId, source)}
}

func (u *user) link(organizationID string) *model.Link {
	return &model.Link{OrganizationId: organizationID, UserId: u.person.Membership(organizationID).GetUserId()}
}

// listeners returns the helpers who get this person's notifications from a
// sender. For a person without helpers it costs one read of a missing row.
func (u *user) listeners(t *cluster.Turn, sender *model.Sender) ([]uint64, error) {
	if !forwardable(sender) {
		return nil, nil
	}
	return u.helpers(t, sender.OrganizationId, model.RightNotifications)
}

// helpers returns the accounts that meet a need for this person in an organisation.
func (u *user) helpers(t *cluster.Turn, organizationID, need string) ([]uint64, error) {
	grants, err := grantsOf(t, u.link(organizationID))
	if err != nil {
		return nil, err
	}
	var accounts []uint64
	for _, grant := range grants {
		account, err := helperAccount(t, grant)
		if err != nil {
			return nil, err
		}
		if account != 0 && account != u.id && meets(grant, need, t.Now()) && !slices.Contains(accounts, account) {
			accounts = append(accounts, account)
		}
	}
	return accounts, nil
}

// receives reports whether a message for the inbox is to be handled here. A
// letter cannot look again for the account behind an id, as the service does,
// so an account that has been dissolved sends it on.
func (u *user) receives(t *cluster.Turn, msg proto.Message) (bool, error) {
	err := u.present()
	direct, _ := msg.(interface{ GetSender() *model.Sender })
	letter := direct == nil || direct.GetSender().GetSource() != ""
	if letter && errors.Is(err, errMerged) && len(u.person.Memberships) == 0 {
		t.Send(model.UserActor(u.person.MergedInto), msg)
		return false, nil
	}
	return err == nil, err
}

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
