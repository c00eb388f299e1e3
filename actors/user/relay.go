package user

import (
	"errors"
	"slices"

	"google.golang.org/protobuf/proto"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/cluster"
)

// relayedPrefix starts the source of what a helper gets of a client's notifications.
const relayedPrefix = "helper:"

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
	return &model.Sender{OrganizationId: client.OrganizationId, Source: relayedPrefix + model.Digest(client.UserId, source)}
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
