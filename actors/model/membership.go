package model

import (
	"cmp"
	"slices"

	"google.golang.org/protobuf/proto"

	"github.com/carewire/carewire/cluster"
)

// MembershipFormat is the data format in which a membership has its own role, and can end.
const MembershipFormat = 2

// MemberRoles lists the roles that a membership can have.
var MemberRoles = []string{RoleClient, RoleInformalCarer, RoleEmployee, RoleExpert}

// Membership returns the person's place in an organisation, or nil.
func (p *Person) Membership(organizationID string) *Membership {
	for _, m := range p.GetMemberships() {
		if m.OrganizationId == organizationID {
			return m
		}
	}
	return nil
}

// Link returns the person as the organisation knows them.
func (m *Membership) Link() *Link {
	return &Link{OrganizationId: m.GetOrganizationId(), UserId: m.GetUserId()}
}

// Links returns the person as each organisation knows them that has an id for them.
func (p *Person) Links() []*Link {
	var links []*Link
	for _, m := range p.GetMemberships() {
		if m.UserId != "" {
			links = append(links, m.Link())
		}
	}
	return links
}

// Holds reports whether the person is a member of the link's organisation, under its id.
func (p *Person) Holds(link *Link) bool {
	m := p.Membership(link.GetOrganizationId())
	return m != nil && m.UserId == link.GetUserId()
}

// IsAdmin reports whether the account is an administrator's.
func (p *Person) IsAdmin() bool { return p.GetRole() == RoleAdmin }

// RoleIn returns the person's role in an organisation, or "" if they are no member.
func (p *Person) RoleIn(organizationID string) string {
	m := p.Membership(organizationID)
	if m == nil {
		return ""
	}
	return cmp.Or(m.Role, p.Format1Role(m))
}

// Format1Role is the role of a membership that is stored without one: what the
// organisation's own record says, and without a record the account's.
func (p *Person) Format1Role(m *Membership) string {
	switch {
	case m.Record != nil:
		return RegisteredRole(p.Role, m.Record)
	case p.IsAdmin():
		return RoleEmployee
	}
	return p.Role
}

// RegisteredRole is the role that an organisation's record gives to someone who
// had another. A record cannot say "expert", so an expert who is an employee stays one.
func RegisteredRole(had string, record *User) string {
	if had == RoleExpert && record.Type == RoleEmployee {
		return RoleExpert
	}
	return record.Type
}

// MainRole is the one role of a reply that has room for no more.
func (p *Person) MainRole() string {
	if p.IsAdmin() || len(p.GetMemberships()) == 0 {
		return p.GetRole()
	}
	return p.RoleIn(p.Memberships[0].OrganizationId)
}

// IsExpert reports whether the person is an expert in any organisation.
func (p *Person) IsExpert() bool {
	return slices.ContainsFunc(p.GetMemberships(), func(m *Membership) bool { return p.RoleIn(m.OrganizationId) == RoleExpert })
}

// AssignRoles writes each membership's role into it.
func (p *Person) AssignRoles() {
	for _, m := range p.Memberships {
		m.Role = p.RoleIn(m.OrganizationId)
	}
}

// Within returns the person with only some of their memberships, and no trace
// of a role in the others. The result must not be changed.
func (p *Person) Within(keep func(organizationID string) bool) *Person {
	outside := func(m *Membership) bool { return !keep(m.OrganizationId) }
	if !slices.ContainsFunc(p.GetMemberships(), outside) {
		return p
	}
	part := proto.CloneOf(p)
	part.AssignRoles()
	part.Memberships = slices.DeleteFunc(part.Memberships, outside)
	if !part.IsAdmin() {
		part.Role = RoleInformalCarer // as for an invited helper, who has no organisation either
	}
	return part
}

// IsStaff reports whether the person works for an organisation.
func (p *Person) IsStaff(organizationID string) bool {
	role := p.RoleIn(organizationID)
	return role == RoleEmployee || role == RoleExpert
}

// Holder returns the person who has an organisation's id, or nil.
func (l *Link) Holder(r cluster.Reader) (*Person, error) {
	id, err := l.Account(r)
	if id == 0 {
		return nil, err
	}
	return cluster.Get[*Person](r, PersonKey(id))
}

// Repeatable implements [cluster.Repeatable].
func (*SetMembership) Repeatable() {}
