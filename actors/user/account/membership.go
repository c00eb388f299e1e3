package account

import (
	"cmp"
	"context"
	"slices"

	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/actors/privacy/audit"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/internal/fault"
)

// SetMembership makes a person a member of an organisation, or changes their
// role there, on an administrator's word. The link may leave the user id out.
func (s *Service) SetMembership(ctx context.Context, admin model.Caller, id uint64, link *model.Link, wantedRole string) (*model.Person, error) {
	role, err := model.OneOf("role", wantedRole, model.MemberRoles)
	if err == nil && link.UserId != "" {
		err = model.CheckID("userId", link.UserId)
	}
	if err := cmp.Or(admin.RequireAdmin(), err, s.Node.Needs(model.MembershipFormat)); err != nil {
		return nil, err
	}
	person, err := cluster.Ask[*model.Person](ctx, s.Node, model.UserActor(id), &model.SetMembership{Link: link, Role: role})
	if err == nil {
		s.noteMembership(ctx, admin, id, link.OrganizationId, "linked as "+role)
	}
	return person, err
}

// noteMembership records that a person has joined an organisation, or has another role there.
func (s *Service) noteMembership(ctx context.Context, by model.Caller, id uint64, organizationID, detail string) {
	audit.NoteAccess(ctx, s.Node, audit.Event{By: by, Person: id, Action: audit.Change, Topic: audit.TopicMembership,
		Organizations: []string{organizationID}, Detail: detail})
}

func (a *Account) setMembership(t *cluster.Turn, m *model.SetMembership) (*model.Person, error) {
	organizationID, userID := m.Link.OrganizationId, m.Link.UserId
	_, err := model.FindOpenOrganization(t.Context(), t.Node(), "organizationId", organizationID)
	known := a.Person.Membership(organizationID)
	switch err := cmp.Or(a.Present(), err); {
	case err != nil:
		return nil, err
	case m.StaffOnly && !a.Person.Holds(m.Link):
		return nil, ErrMerged
	case m.StaffOnly && !a.Person.IsStaff(organizationID):
		return nil, fault.New(fault.Conflict, "userId: is no employee; register them as one first")
	case known == nil && a.Person.Username == "":
		// Whoever holds the first organisation's letter would get the second's data.
		return nil, fault.New(fault.Conflict, "userId: the person has not redeemed their token yet; link them once they can sign in")
	case userID != "" && cmp.Or(known.GetUserId(), userID) != userID:
		return nil, fault.New(fault.Conflict, "userId: the organisation knows the person by another id; unlink them first")
	}
	return a.Update(t, func(p *model.Person) {
		if known == nil {
			p.Memberships = append(p.Memberships, &model.Membership{OrganizationId: organizationID, Since: timestamppb.New(t.Now())})
		}
		membership := p.Membership(organizationID)
		membership.Role = m.Role
		if userID != "" && membership.UserId == "" {
			membership.UserId, membership.Since = userID, timestamppb.New(t.Now())
			t.Claim(model.LinkKey(organizationID, userID), a.ref(), errLinkTaken)
		}
	}), nil
}

// setMainRole makes an account an administrator's, or else changes the role that
// its replies show: in the first organisation, and wherever else it has that role.
func setMainRole(p *model.Person, role string) {
	p.Role = role
	if p.IsAdmin() || len(p.Memberships) == 0 {
		return
	}
	shown := p.Memberships[0].Role
	for _, m := range p.Memberships {
		if m.Role == shown {
			m.Role = role
		}
	}
}

// storable refuses roles that the cluster's level cannot hold yet.
func storable(t *cluster.Turn, p *model.Person) error {
	if slices.ContainsFunc(p.Memberships, func(m *model.Membership) bool { return m.Role != p.Format1Role(m) }) {
		return t.Node().Needs(model.MembershipFormat)
	}
	return nil
}

// Leave stages the end of a membership that the account holds, and of its token.
// The organisation's id passes to the successor, or else waits to be cleared.
func (a *Account) Leave(t *cluster.Turn, link *model.Link, successor uint64) error {
	membership := a.Person.Membership(link.OrganizationId)
	if membership.TokenHash != "" {
		t.DeleteEarly(model.RegistrationKey(membership.TokenHash))
	}
	switch key := model.LinkKey(link.OrganizationId, link.UserId); {
	case successor != 0:
		t.Put(key, &model.PersonRef{Id: successor})
	case link.UserId != "":
		t.Put(key, &model.PersonRef{Clearing: true, Left: a.ID})
	}
	impostor := successor != 0 && namedBy(a.Person, membership)
	a.Update(t, func(p *model.Person) {
		i := slices.IndexFunc(p.Memberships, func(m *model.Membership) bool { return m.OrganizationId == link.OrganizationId })
		if successor != 0 && membership.EarlierRole != "" {
			p.Memberships[i] = &model.Membership{OrganizationId: link.OrganizationId, Role: membership.EarlierRole}
		} else {
			p.Memberships = slices.Delete(p.Memberships, i, i+1)
		}
		if !p.IsAdmin() {
			p.Role = model.RoleInformalCarer // shown only if no membership is left
		}
		if impostor {
			rename(p)
		}
	})
	if impostor {
		return a.dropDetails(t)
	}
	return nil
}
