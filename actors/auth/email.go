package auth

import (
	"cmp"
	"context"
	netmail "net/mail"
	"strings"

	"github.com/carewire/carewire/actors/auth/mail"
	"github.com/carewire/carewire/actors/auth/throttle"
	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/actors/privacy/audit"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/internal/fault"
)

const maxAddressBytes = 254

// EmailState is the address with which a person can get back in.
type EmailState struct {
	// Available is false if no address can be given, or none would help this person.
	Available bool
	Confirmed string
	// Pending waits for its link to be followed.
	Pending string
}

// OffersMail reports whether people can get back in by e-mail.
func (s *Service) OffersMail() bool { return s.needMail() == nil }

func (s *Service) needMail() error {
	if !s.SendsMail {
		return fault.New(fault.Conflict, "this server sends no e-mail; its operator turns that on with --smtp-url and --mail-from")
	}
	return s.Node.Needs(model.MembershipFormat)
}

// Email returns the caller's address.
func (s *Service) Email(ctx context.Context, caller model.Caller) (EmailState, error) {
	o, err := s.asOwner(ctx, caller)
	if err != nil {
		return EmailState{}, err
	}
	email, emailErr := cluster.Get[*model.RecoveryEmail](s.Node, model.RecoveryEmailKey(caller.PersonID))
	links, err := model.MailLinks(s.Node, caller.PersonID, model.MailLink_CONFIRM, s.Node.Now())
	state := EmailState{Available: s.OffersMail() && !s.PasskeyRoles.Bind(o.person), Confirmed: email.GetAddress()}
	if len(links) > 0 {
		state.Pending = links[0].Address
	}
	return state, cmp.Or(emailErr, err)
}

// ProposeEmail sends a link to an address, which counts once [Service.ConfirmEmail]
// has it. It takes the caller's password, or else a recent sign-in.
func (s *Service) ProposeEmail(ctx context.Context, caller model.Caller, from Visitor, address, typed string) error {
	address, addressErr := cleanAddress(address)
	o, err := s.asOwner(ctx, caller)
	if err := cmp.Or(err, s.needMail(), addressErr); err != nil {
		return err
	}
	if typed != "" {
		if _, _, err := s.checkPassword(ctx, from, o.person.Username, typed); err != nil {
			return refusedAs(fault.New(fault.Invalid, "password: is not correct"), err)
		}
	} else if !o.provenRecently(s.Node.Now()) {
		return fault.New(fault.Forbidden, "password: is required, unless you have just signed in")
	}
	actor := model.UserActor(caller.PersonID)
	attempt := &model.MailAttempt{Account: model.HashSecret(actor.String()), Address: model.HashEmail(address)}
	if err := s.Node.Do(ctx, throttle.Actor, attempt); err != nil {
		return err
	}
	return s.Node.Do(ctx, actor, &model.ProposeEmail{Address: address, SignInId: caller.SignInID})
}

func cleanAddress(typed string) (string, error) {
	address := strings.TrimSpace(typed)
	parsed, err := netmail.ParseAddress(address)
	_, domain, _ := strings.Cut(address, "@")
	if err != nil || parsed.Address != address || len(address) > maxAddressBytes || !strings.Contains(domain, ".") || strings.HasPrefix(domain, "[") {
		return "", fault.New(fault.Invalid, "address: must be one e-mail address, such as erika@example.org")
	}
	return address, nil
}

// ConfirmEmail spends the token of a link. It takes the person's own sign-in too,
// or a mistyped address would hand the account to whoever has that mailbox.
func (s *Service) ConfirmEmail(ctx context.Context, caller model.Caller, token string) error {
	_, err := s.asOwner(ctx, caller)
	if err := cmp.Or(err, s.Node.Needs(model.MembershipFormat)); err != nil {
		return err
	}
	if err = s.Node.Do(ctx, model.UserActor(caller.PersonID), &model.ConfirmEmail{LinkHash: model.HashSecret(token)}); err == nil {
		s.noteWayIn(ctx, caller, audit.TopicAccount, "e-mail address for recovery confirmed")
	}
	return err
}

// RemoveEmail removes the caller's address, and one that waits to be confirmed.
func (s *Service) RemoveEmail(ctx context.Context, caller model.Caller) error {
	state, err := s.Email(ctx, caller)
	if err != nil || state.Confirmed == "" && state.Pending == "" {
		return err
	}
	if err = s.Node.Do(ctx, model.UserActor(caller.PersonID), &model.RemoveEmail{}); err == nil && state.Confirmed != "" {
		s.noteWayIn(ctx, caller, audit.TopicAccount, "e-mail address for recovery removed")
	}
	return err
}

// RequestResetMail has a link sent for each account with that username or
// confirmed address. Nothing that it does or waits for depends on whether there is one.
func (s *Service) RequestResetMail(ctx context.Context, from Visitor, name, language string) error {
	if err := cmp.Or(s.needMail(), required("name", strings.TrimSpace(name))); err != nil {
		return err
	}
	if err := s.Node.Do(ctx, throttle.Actor, &model.MailAttempt{Source: model.HashSecret(from.network())}); err != nil {
		return err
	}
	name = strings.ToValidUTF8(name[:min(len(name), 2*maxAddressBytes)], "")
	return s.Node.Tell(mail.Desk, &model.RequestResetMail{Name: name, Language: language})
}
