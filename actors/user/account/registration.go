package account

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/actors/privacy/audit"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/internal/fault"
)

const (
	registrationLife = 6 * 7 * 24 * time.Hour
	maxRecordBytes   = 32 << 10 // an account is read on every request
)

// registrable are the roles that an organisation may give. The others are an administrator's to give.
var registrable = []string{model.RoleClient, model.RoleInformalCarer, model.RoleEmployee}

// Register creates or updates the person whom an organisation describes, and
// returns a new token for them. Any earlier token stops working. Unless the
// organisation says that it is the same person, an id in use takes no wholly new name.
func (s *Service) Register(ctx context.Context, organizationID string, record *model.User, samePerson bool) (token string, validThrough time.Time, err error) {
	err = cmp.Or(
		model.CheckID("id", record.Id),
		model.CheckName("firstname", record.Firstname),
		model.CheckName("lastname", record.Lastname))
	if err == nil && !slices.Contains(registrable, record.Type) {
		err = fault.New(fault.Invalid, "type: must be one of %s", strings.Join(registrable, ", "))
	}
	if err == nil && proto.Size(record) > maxRecordBytes {
		err = fault.New(fault.TooLarge, "user: is larger than the limit of %d bytes", maxRecordBytes)
	}
	if err != nil {
		return "", time.Time{}, err
	}
	token = model.NewCode()
	msg := &model.Register{OrganizationId: organizationID, User: record, TokenHash: model.HashCode(token), Existing: true, SamePerson: samePerson}

	registration, err := AskLinked[*model.Registration](ctx, s.Node, organizationID, record.Id, msg)
	if fault.Has(err, fault.NotFound) && !errors.Is(err, errClearing) {
		registration, err = s.registerNew(ctx, msg)
	}
	if errors.Is(err, errLinkTaken) { // another request was first
		registration, err = AskLinked[*model.Registration](ctx, s.Node, organizationID, record.Id, msg)
	}
	if errors.Is(err, errClearing) {
		err = fault.New(fault.Unavailable, "id: its last holder's data is still being removed; try again shortly").After(time.Second)
	}
	if err == nil {
		by := model.Caller{OrganizationID: organizationID}
		audit.Note(ctx, s.Node, audit.Event{By: by, Person: registration.PersonId, Action: audit.Change, Topic: audit.TopicRegistration,
			Organizations: []string{organizationID}, Detail: "registered as " + record.Type})
	}
	return token, registration.GetValidThrough().AsTime(), err
}

func (s *Service) registerNew(ctx context.Context, msg *model.Register) (*model.Registration, error) {
	id, err := s.NewID(ctx)
	if err != nil {
		return nil, err
	}
	first := proto.CloneOf(msg)
	first.Existing = false
	return cluster.Ask[*model.Registration](ctx, s.Node, model.UserActor(id), first)
}

func (a *Account) register(t *cluster.Turn, m *model.Register) (*model.Registration, error) {
	switch {
	case a.Person.GetErasing(), a.Person == nil && m.Existing:
		return nil, errErasing
	case a.Person.GetMergedInto() != 0:
		return nil, ErrMerged
	}
	if err := a.checkRegistration(t, m); err != nil {
		return nil, err
	}
	a.Update(t, func(p *model.Person) {
		membership := p.Membership(m.OrganizationId)
		if membership == nil {
			membership = &model.Membership{OrganizationId: m.OrganizationId, UserId: m.User.Id, Since: timestamppb.New(t.Now())}
			p.Memberships, p.Created = append(p.Memberships, membership), membership.Since
			t.Claim(model.LinkKey(m.OrganizationId, m.User.Id), a.ref(), errLinkTaken)
		}
		if membership.TokenHash != "" {
			t.DeleteEarly(model.RegistrationKey(membership.TokenHash))
		}
		membership.Record, membership.TokenHash = m.User, m.TokenHash
		membership.Role = model.RegisteredRole(membership.Role, m.User)
		if membership == p.Memberships[0] {
			takeOver(p, m.User)
		}
	})

	if err := watchVisits(t, &model.Link{OrganizationId: m.OrganizationId, UserId: m.User.Id}); err != nil {
		return nil, err
	}
	validThrough := t.Now().Add(registrationLife).Truncate(time.Second)
	registration := &model.Registration{PersonId: a.ID, OrganizationId: m.OrganizationId, ValidThrough: timestamppb.New(validThrough)}
	t.PutUntil(model.RegistrationKey(m.TokenHash), registration, validThrough)
	return registration, nil
}

// watchVisits has a member's visits read whether or not they ever sign in, where that raises alarms.
func watchVisits(t *cluster.Turn, link *model.Link) error {
	organization, err := cluster.Get[*model.Organization](t, model.OrganizationKey(link.OrganizationId))
	if organization.Live() {
		t.Send(link.RecordsActor(), &model.LookAheadNow{Look: &model.LookAhead{Link: link, Quiet: true, SoonAgain: true}})
	}
	return err
}

// takeOver copies to an account what its first organisation says of the person.
// A role that only an administrator can give stays.
func takeOver(p *model.Person, record *model.User) {
	p.Firstname, p.Lastname = record.Firstname, record.Lastname
	if !p.IsAdmin() {
		p.Role = model.RegisteredRole(p.Role, record)
	}
}

var errOtherPerson = fault.New(fault.Conflict, "id: belongs to someone with another first and last name. If that person has left, "+
	"free the id with DELETE /care/users/{userId}; if it is the same person, add ?samePerson=true")

// checkRegistration keeps an id that is used again from handing one person's account, family and messages to another.
func (a *Account) checkRegistration(t *cluster.Turn, m *model.Register) error {
	link := &model.Link{OrganizationId: m.OrganizationId, UserId: m.User.Id}
	if !m.Existing {
		_, err := model.FindOpenOrganization(t.Context(), t.Node(), "token", m.OrganizationId)
		return err
	}
	known := cmp.Or(a.Person.Membership(m.OrganizationId).GetRecord(), &model.User{Firstname: a.Person.Firstname, Lastname: a.Person.Lastname})
	if err := a.Holding(link); err != nil || m.SamePerson || sharesName(known, m.User) {
		return err
	}
	given, givenErr := link.Grants(t)
	held, err := model.GrantsHeld(t, a.ID, link)
	if a.Person.Username != "" || a.inbox.Used() || len(given)+len(held) > 0 {
		return errOtherPerson
	}
	return cmp.Or(givenErr, err)
}

func sharesName(a, b *model.User) bool {
	return model.FoldUsername(a.Firstname) == model.FoldUsername(b.Firstname) || model.FoldUsername(a.Lastname) == model.FoldUsername(b.Lastname)
}
