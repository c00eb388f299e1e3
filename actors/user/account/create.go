package account

import (
	"cmp"
	"context"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/carewire/carewire/actors/auth/password"
	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/actors/privacy/audit"
	"github.com/carewire/carewire/actors/user/sequence"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/internal/fault"
)

var (
	errUsernameTaken = fault.New(fault.Conflict, "username: is taken; choose another")
	errLinkTaken     = fault.New(fault.Conflict, "userId: the organisation knows another account by that id").Named("link_taken")
)

// Add creates an account that can sign in. It does not check who asks.
func (s *Service) Add(ctx context.Context, wanted *model.Person, plainPassword string) (*model.Person, error) {
	person := proto.CloneOf(wanted)
	var usernameErr, roleErr error
	person.Username, usernameErr = model.CleanUsername(person.Username)
	person.Role, roleErr = model.OneOf("role", person.Role, model.Roles)
	err := cmp.Or(usernameErr, roleErr,
		model.CheckName("firstname", person.Firstname),
		model.CheckName("lastname", person.Lastname),
		s.checkMemberships(ctx, person))
	if err != nil {
		return nil, err
	}
	for _, m := range person.Memberships {
		if m.Role == "" {
			m.Role = person.Format1Role(m)
		}
	}
	hash, err := password.HashFor(ctx, person, "password", plainPassword)
	if err != nil {
		return nil, err
	}
	id, err := s.NewID(ctx)
	if err != nil {
		return nil, err
	}
	return cluster.Ask[*model.Person](ctx, s.Node, model.UserActor(id), &model.CreateAccount{Person: person, PasswordHash: hash})
}

// AddAs is [Service.Add], with a record of the administrator who asked.
func (s *Service) AddAs(ctx context.Context, admin model.Caller, wanted *model.Person, plainPassword string) (*model.Person, error) {
	person, err := s.Add(ctx, wanted, plainPassword)
	if err == nil {
		audit.Note(ctx, s.Node, audit.Event{By: admin, Person: person.Id, Action: audit.Change, Topic: audit.TopicAccount,
			Detail: "added as " + person.MainRole()})
	}
	return person, err
}

func (s *Service) checkMemberships(ctx context.Context, person *model.Person) error {
	for _, m := range person.Memberships {
		if _, err := model.FindOpenOrganization(ctx, s.Node, "organizations", m.OrganizationId); err != nil {
			return err
		}
		if person.Membership(m.OrganizationId) != m {
			return fault.New(fault.Invalid, "organizations: %q is named twice", m.OrganizationId)
		}
		if m.Role != "" {
			var err error
			if m.Role, err = model.OneOf("organizations.role", m.Role, model.MemberRoles); err != nil {
				return err
			}
			if m.Role != person.Format1Role(m) {
				if err := s.Node.Needs(model.MembershipFormat); err != nil {
					return err
				}
			}
		}
		if m.UserId != "" {
			if err := model.CheckID("userId", m.UserId); err != nil {
				return err
			}
		}
	}
	return nil
}

// NewID returns an account id that has never been used.
func (s *Service) NewID(ctx context.Context) (uint64, error) {
	return sequence.Next(ctx, s.Node, "person")
}

func (a *Account) create(t *cluster.Turn, m *model.CreateAccount) (*model.Person, error) {
	if a.Person != nil {
		return nil, fault.New(fault.Conflict, "id: the account exists already")
	}
	a.claimUsername(t, m.Person.Username, m.PasswordHash)
	for _, membership := range m.Person.Memberships {
		if membership.UserId != "" {
			t.Claim(model.LinkKey(membership.OrganizationId, membership.UserId), a.ref(), errLinkTaken)
		}
	}
	return a.Update(t, func(p *model.Person) {
		proto.Merge(p, m.Person)
		p.Id, p.Created = a.ID, timestamppb.New(t.Now())
		for _, membership := range p.Memberships {
			membership.Since = p.Created
		}
	}), nil
}

// claimUsername stages what lets the person sign in.
func (a *Account) claimUsername(t *cluster.Turn, username, passwordHash string) {
	t.Claim(model.UsernameKey(username), a.ref(), errUsernameTaken)
	t.Put(model.CredentialKey(a.ID), &model.Credential{PasswordHash: passwordHash, DeviceSecret: model.NewSecret()})
}

func (a *Account) ref() *model.PersonRef { return &model.PersonRef{Id: a.ID} }
