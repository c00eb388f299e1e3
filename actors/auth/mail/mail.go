// Package mail is the actors that send the e-mail with which people get back in.
//
// The actor with a person's id handles SendLinkMail and SendFarewellMail, which
// the outbox of the user actor repeats for as long as they fail. A link's secret
// is drawn for each attempt, and only its hash is ever stored. One more actor,
// [Desk], handles RequestResetMail. None stores anything but its outbox.
package mail

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/actors/user/signin"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/internal/fault"
)

// Message is one e-mail, in plain text.
type Message struct {
	To, Subject, Body string
}

// Sender reaches a mail server.
type Sender interface {
	// Send fails with a final fault if trying again would not help. Its errors hold no address.
	Send(context.Context, Message) error
}

// Settings are the same on every node.
type Settings struct {
	Sender Sender // nil if the operator has named no server
	// Origin starts every link. It is the operator's word, and never a request's.
	Origin       string
	PasskeyRoles model.PasskeyRoles
}

var errNoServer = fault.New(fault.Unavailable, "this node has no mail server; give every node --smtp-url and --mail-from").After(time.Minute)

// Kind declares the mail actors.
func Kind(settings Settings) *cluster.Kind {
	load := func(t *cluster.Turn) (*mailer, error) {
		id, _ := model.Caller{}.Resolve(t.Self().ID) // the desk has none
		return &mailer{Settings: settings, id: id, node: t.Node()}, nil
	}
	return cluster.NewKind(model.MailKind, load,
		cluster.On((*mailer).request),
		cluster.On((*mailer).sendLink),
		cluster.On((*mailer).sendFarewell),
	)
}

// mailer never changes, so awaited work may use it.
type mailer struct {
	Settings
	id   uint64
	node *cluster.Node
}

func (m *mailer) sendLink(t *cluster.Turn, order *model.SendLinkMail) (*cluster.Done, error) {
	return m.attempt(t, order.Language, func(ctx context.Context, person *model.Person, say *wording) (*Message, error) {
		secret := model.NewSecret()
		link, err := cluster.Ask[*model.MailLink](ctx, m.node, model.UserActor(m.id), &model.ArmMailLink{Id: order.LinkId, Hash: model.HashSecret(secret)})
		switch {
		case errors.Is(err, signin.ErrLinkUnknown):
			return nil, nil // withdrawn, or expired while the mail server failed
		case err != nil:
			return nil, err
		case link.Purpose == model.MailLink_CONFIRM:
			// The address may be mistyped, so this one says nothing of the person.
			return say.confirm.to(link.Address, m.Origin+"/app/#/settings/email?token="+secret), nil
		case m.PasskeyRoles.Bind(person):
			return say.passkeyOnly.to(link.Address, person.Username, m.Origin+"/oauth/reset"), nil
		}
		page := fmt.Sprintf("%s/oauth/reset?link=%d.%s&ui_locales=%s", m.Origin, m.id, secret, say.language)
		return say.reset.to(link.Address, person.Username, page), nil
	})
}

func (m *mailer) sendFarewell(t *cluster.Turn, order *model.SendFarewellMail) (*cluster.Done, error) {
	if t.Now().After(order.Expires.AsTime()) {
		return nil, fault.New(fault.Conflict, "the e-mail is too old to be sent")
	}
	return m.attempt(t, "", func(_ context.Context, person *model.Person, say *wording) (*Message, error) {
		return say.farewell.to(order.Address, person.Username), nil
	})
}

// composer returns nil if there is nothing to send any more.
type composer func(context.Context, *model.Person, *wording) (*Message, error)

// attempt makes one attempt beside the actor. The language is for a person who has chosen none.
func (m *mailer) attempt(t *cluster.Turn, language string, compose composer) (*cluster.Done, error) {
	work := func(ctx context.Context) (*cluster.Done, error) { return nil, m.send(ctx, language, compose) }
	return cluster.Await(t, work, func(_ *cluster.Turn, _ *cluster.Done, err error) (*cluster.Done, error) { return nil, err })
}

func (m *mailer) send(ctx context.Context, language string, compose composer) error {
	if err := m.node.CatchUp(ctx); err != nil {
		return err
	}
	person, personErr := cluster.Get[*model.Person](m.node, model.PersonKey(m.id))
	profile, err := cluster.Get[*model.Profile](m.node, model.ProfileKey(m.id))
	if err := cmp.Or(personErr, err); err != nil || person == nil || person.Erasing {
		return err
	}
	message, err := compose(ctx, person, wordingFor(cmp.Or(profile.GetLanguage(), language)))
	if message == nil {
		return err
	}
	if m.Sender == nil {
		err = errNoServer
	} else {
		err = m.Sender.Send(ctx, *message)
	}
	if err != nil {
		m.node.LogFor(ctx).Warn("an e-mail could not be sent", "person", m.id, "again", !fault.Final(err), "error", err)
	}
	return err
}
