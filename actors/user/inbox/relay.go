package inbox

import (
	"errors"

	"google.golang.org/protobuf/proto"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/actors/user/account"
	"github.com/carewire/carewire/actors/user/rights"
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
func (in *Inbox) relayed(sender *model.Sender) *model.Sender {
	return relayedFor(in.account.Link(sender.OrganizationId), sender.Source)
}

func relayedFor(client *model.Link, source string) *model.Sender {
	return &model.Sender{OrganizationId: client.OrganizationId, Source: relayedPrefix + model.Digest(client.UserId, source)}
}

// listeners returns the helpers who get this person's notifications from a
// sender. For a person without helpers it costs one read of a missing row.
func (in *Inbox) listeners(t *cluster.Turn, sender *model.Sender) ([]uint64, error) {
	if !forwardable(sender) {
		return nil, nil
	}
	return rights.Helpers(t, in.account, sender.OrganizationId, model.RightNotifications)
}

// receives reports whether a message for the inbox is to be handled here. A
// letter cannot look again for the account behind an id, as the service does,
// so an account that has been dissolved sends it on.
func (in *Inbox) receives(t *cluster.Turn, msg proto.Message) (bool, error) {
	err := in.account.Present()
	direct, _ := msg.(interface{ GetSender() *model.Sender })
	letter := direct == nil || direct.GetSender().GetSource() != ""
	if letter && errors.Is(err, account.ErrMerged) && len(in.account.Person.Memberships) == 0 {
		t.Send(model.UserActor(in.account.Person.MergedInto), msg)
		return false, nil
	}
	return err == nil, err
}
