package account

import (
	"context"
	"time"

	"github.com/carewire/carewire/actors/auth/password"
	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/internal/fault"
)

var (
	errNoRegistration = fault.New(fault.NotFound,
		"token: is not valid, has expired or has been used; check it, or ask the care organisation for a new one")

	// A token must never replace a password: the organisation that issued it
	// could then read what other organisations hold on the person.
	errHasAccount = fault.New(fault.Conflict, "token: belongs to a person who has an account already; sign in to that account")
)

// Preview says whose token it is.
type Preview struct {
	User         *model.User
	Organization *model.Organization
	ValidThrough time.Time
	HasAccount   bool
}

// Preview looks at a token without spending it.
func (s *Service) Preview(ctx context.Context, token string) (Preview, error) {
	registration, err := s.registration(ctx, token)
	if err != nil {
		return Preview{}, err
	}
	person, err := s.Person(ctx, registration.PersonId)
	if err != nil {
		return Preview{}, err
	}
	if person.Disabled {
		return Preview{}, errNoRegistration
	}
	organization, err := model.FindOrganization(ctx, s.Node, "token", registration.OrganizationId)
	return Preview{
		User:         person.Membership(registration.OrganizationId).GetRecord(),
		Organization: organization,
		ValidThrough: registration.ValidThrough.AsTime(),
		HasAccount:   person.Username != "",
	}, err
}

// Spend is [Service.Link] or [Service.Redeem], whichever the caller means, and
// returns the account's id.
func (s *Service) Spend(ctx context.Context, caller model.Caller, token, username, plainPassword string) (uint64, error) {
	if meansToLink(caller, username, plainPassword) {
		return caller.PersonID, s.Link(ctx, caller, token)
	}
	return s.Redeem(ctx, token, username, plainPassword)
}

// meansToLink is true of a caller who showed an access token and chose no
// credentials. With either one they want a new account, perhaps a relative's.
func meansToLink(caller model.Caller, username, plainPassword string) bool {
	return caller.ClientID != "" && username == "" && plainPassword == ""
}

// Redeem spends a token on a new username and password, and returns the account's id.
func (s *Service) Redeem(ctx context.Context, token, username, plainPassword string) (uint64, error) {
	username, err := model.CleanUsername(username)
	if err != nil {
		return 0, err
	}
	registration, err := s.registration(ctx, token)
	if err != nil {
		return 0, err
	}
	person, err := cluster.Get[*model.Person](s.Node, model.PersonKey(registration.PersonId))
	if err != nil {
		return 0, err
	}
	hash, err := password.HashFor(ctx, &model.Person{Role: person.GetRole(), Username: username}, "password", plainPassword)
	if err != nil {
		return 0, err
	}
	id := registration.PersonId
	err = s.Node.Do(ctx, model.UserActor(id), &model.Redeem{TokenHash: model.HashCode(token), Username: username, PasswordHash: hash})
	if err == nil {
		s.noteRedeemed(ctx, model.Caller{PersonID: id}, id, registration, "joined with a token, as a new account")
	}
	return id, err
}

func (s *Service) noteRedeemed(ctx context.Context, by model.Caller, id uint64, registration *model.Registration, detail string) {
	if by.Role == "" {
		person, _ := s.Person(ctx, id) // the record matters more than the role in it
		by.Role = person.MainRole()
	}
	s.noteMembership(ctx, by, id, registration.OrganizationId, detail)
}

func (s *Service) registration(ctx context.Context, token string) (*model.Registration, error) {
	registration, err := cluster.Lookup[*model.Registration](ctx, s.Node, model.RegistrationKey(model.HashCode(token)))
	if err == nil && !redeemable(registration, s.Node.Now()) {
		return nil, errNoRegistration
	}
	return registration, err
}

func redeemable(registration *model.Registration, now time.Time) bool {
	return registration != nil && now.Before(registration.ValidThrough.AsTime())
}

func (a *Account) redeem(t *cluster.Turn, m *model.Redeem) (*model.Person, error) {
	registration, err := a.spendToken(t, m.TokenHash)
	if err != nil {
		return nil, err
	}
	if a.Person.Username != "" {
		return nil, errHasAccount
	}
	a.claimUsername(t, m.Username, m.PasswordHash)
	return a.Update(t, func(p *model.Person) {
		p.Username = m.Username
		p.Membership(registration.OrganizationId).TokenHash = ""
	}), nil
}

// spendToken stages the end of one of this account's tokens.
func (a *Account) spendToken(t *cluster.Turn, tokenHash string) (*model.Registration, error) {
	key := model.RegistrationKey(tokenHash)
	registration, err := cluster.Get[*model.Registration](t, key)
	if err != nil {
		return nil, err
	}
	if !redeemable(registration, t.Now()) || registration.PersonId != a.ID || a.Person == nil || a.Person.Disabled {
		return nil, errNoRegistration
	}
	t.DeleteEarly(key)
	return registration, nil
}
