package signin

import (
	"cmp"
	"slices"
	"time"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/actors/user/account"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/internal/fault"
)

// The mails name these times; see package mail.
const (
	confirmLinkLife = 24 * time.Hour
	resetLinkLife   = time.Hour
	farewellLife    = 3 * 24 * time.Hour

	// A further request sends nothing. It also ends nothing, so whoever uses up
	// the allowance leaves the person with links that work.
	maxResetLinks = 3
)

// ErrLinkUnknown refuses a link from an e-mail.
var ErrLinkUnknown = fault.New(fault.NotFound, "token: is not valid, has expired, has been used or is another account's; ask for a new e-mail").Named("link_unknown")

func proposeEmail(a *account.Account, t *cluster.Turn, m *model.ProposeEmail) (*cluster.Done, error) {
	waiting, err := model.MailLinks(t, a.ID, model.MailLink_CONFIRM, t.Now())
	if err := cmp.Or(err, checkSignIn(a, t, m.SignInId)); err != nil {
		return nil, err
	}
	for _, link := range waiting {
		if link.Address != m.Address {
			t.DeleteEarly(model.MailLinkKey(a.ID, link.Id))
		}
	}
	orderLink(a, t, &model.MailLink{Id: model.NewSecret(), Purpose: model.MailLink_CONFIRM, Address: m.Address}, confirmLinkLife, "")
	return nil, nil
}

func confirmEmail(a *account.Account, t *cluster.Turn, m *model.ConfirmEmail) (*cluster.Done, error) {
	link, err := model.FindMailLink(t, a.ID, model.MailLink_CONFIRM, m.LinkHash, t.Now())
	if link == nil || !a.MaySignIn() {
		return nil, cmp.Or[error](err, ErrLinkUnknown)
	}
	old, err := dropEmail(a, t)
	if err != nil {
		return nil, err
	}
	if old != "" && model.HashEmail(old) != model.HashEmail(link.Address) {
		sayFarewell(a, t, old)
	}
	t.Put(model.RecoveryEmailKey(a.ID), &model.RecoveryEmail{Address: link.Address, Confirmed: timestamppb.New(t.Now())})
	t.Put(holderKey(a, link.Address), &model.PersonRef{Id: a.ID})
	return nil, nil
}

func removeEmail(a *account.Account, t *cluster.Turn, _ *model.RemoveEmail) (*cluster.Done, error) {
	if err := a.Present(); err != nil {
		return nil, err
	}
	return nil, dismissEmail(a, t)
}

// dismissEmail is dropEmail, and tells the address.
func dismissEmail(a *account.Account, t *cluster.Turn) error {
	old, err := dropEmail(a, t)
	if old != "" {
		sayFarewell(a, t, old)
	}
	return err
}

// dropEmail stages the end of every link, and of the confirmed address, which it returns.
func dropEmail(a *account.Account, t *cluster.Turn) (address string, err error) {
	email, err := cluster.Get[*model.RecoveryEmail](t, model.RecoveryEmailKey(a.ID))
	if email != nil {
		t.Delete(model.RecoveryEmailKey(a.ID))
		t.Delete(holderKey(a, email.Address))
	}
	return email.GetAddress(), cmp.Or(err, withdrawMailLinks(a, t))
}

func holderKey(a *account.Account, address string) string {
	return model.EmailHoldersPrefix(address) + model.UserActor(a.ID).ID
}

func withdrawMailLinks(a *account.Account, t *cluster.Turn) error {
	keys, err := keysUnder(t, model.MailLinkKey(a.ID, ""))
	for _, key := range keys {
		t.DeleteEarly(key)
	}
	return err
}

// orderResetMail is asked for by anyone, so it takes nothing away: no code, and no earlier link.
func orderResetMail(a *account.Account, t *cluster.Turn, m *model.OrderResetMail) (*cluster.Done, error) {
	email, emailErr := cluster.Get[*model.RecoveryEmail](t, model.RecoveryEmailKey(a.ID))
	links, err := model.MailLinks(t, a.ID, model.MailLink_RESET, t.Now())
	if err := cmp.Or(emailErr, err); err != nil || email == nil || !a.MaySignIn() {
		return nil, err
	}
	if len(links) < maxResetLinks && !slices.ContainsFunc(links, func(l *model.MailLink) bool { return l.Id == m.LinkId }) {
		orderLink(a, t, &model.MailLink{Id: m.LinkId, Purpose: model.MailLink_RESET, Address: email.Address}, resetLinkLife, m.Language)
	}
	return nil, nil
}

// Each mail has a lane of its own, so that an address that fails holds up no other.
func post(a *account.Account, t *cluster.Turn, letter proto.Message) {
	t.SendOn("mail-"+model.NewOrderedID(t.Now()), model.MailActor(a.ID), letter)
}

func orderLink(a *account.Account, t *cluster.Turn, link *model.MailLink, life time.Duration, language string) {
	link.Expires = timestamppb.New(t.Now().Add(life))
	t.PutUntil(model.MailLinkKey(a.ID, link.Id), link, link.Expires.AsTime())
	post(a, t, &model.SendLinkMail{LinkId: link.Id, Language: language})
}

func sayFarewell(a *account.Account, t *cluster.Turn, address string) {
	post(a, t, &model.SendFarewellMail{Address: address, Expires: timestamppb.New(t.Now().Add(farewellLife))})
}

func armMailLink(a *account.Account, t *cluster.Turn, m *model.ArmMailLink) (*model.MailLink, error) {
	key := model.MailLinkKey(a.ID, m.Id)
	link, err := cluster.Get[*model.MailLink](t, key)
	if link == nil || !t.Now().Before(link.Expires.AsTime()) {
		return nil, cmp.Or[error](err, ErrLinkUnknown)
	}
	link.Hash = m.Hash
	t.Put(key, link)
	return link, nil
}
