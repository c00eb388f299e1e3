package account

import (
	"cmp"
	"context"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/internal/fault"
)

const maxMembersAsked = 200

// Member is what an organisation may know of one of its people's account.
type Member struct {
	UserID string
	Role   string
	// HasAccount says that they have redeemed a token, and can sign in.
	HasAccount bool
	// Language is empty unless they have chosen one.
	Language string
}

// Members returns those of some ids that are an organisation's members.
func (s *Service) Members(ctx context.Context, organization model.Caller, userIDs []string) ([]Member, error) {
	if len(userIDs) == 0 || len(userIDs) > maxMembersAsked {
		return nil, fault.New(fault.Invalid, "userIds: name 1 to %d people, separated by |", maxMembersAsked)
	}
	if err := cmp.Or(organization.RequireOrganization(), s.Node.CatchUp(ctx)); err != nil {
		return nil, err
	}
	var members []Member
	for _, id := range userIDs {
		link := &model.Link{OrganizationId: organization.OrganizationID, UserId: id}
		person, err := link.Holder(s.Node)
		if err != nil {
			return nil, err
		}
		if person == nil || !person.Holds(link) {
			continue
		}
		profile, err := cluster.Get[*model.Profile](s.Node, model.ProfileKey(person.Id))
		if err != nil {
			return nil, err
		}
		members = append(members, Member{
			UserID:     id,
			Role:       person.RoleIn(link.OrganizationId),
			HasAccount: person.Username != "" && !person.Disabled,
			Language:   profile.GetLanguage(),
		})
	}
	return members, nil
}

// SetStaffRole makes one of an organisation's employees an expert, or an employee again.
func (s *Service) SetStaffRole(ctx context.Context, organization model.Caller, userID, wantedRole string) error {
	role, err := model.OneOf("role", wantedRole, []string{model.RoleEmployee, model.RoleExpert})
	if err := cmp.Or(organization.RequireOrganization(), err, s.Node.Needs(model.MembershipFormat)); err != nil {
		return err
	}
	link := &model.Link{OrganizationId: organization.OrganizationID, UserId: userID}
	person, err := AskLinked[*model.Person](ctx, s.Node, link.OrganizationId, userID, &model.SetMembership{Link: link, Role: role, StaffOnly: true})
	if err == nil {
		s.noteMembership(ctx, organization, person.Id, link.OrganizationId, "linked as "+role)
	}
	return err
}
