package rights

import (
	"context"
	"slices"
	"time"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/actors/privacy/audit"
	"github.com/carewire/carewire/actors/user/account"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/internal/fault"
)

// What [Check] can be asked for, besides one of the rights.
const (
	// NeedSelf is for what only the person may do.
	NeedSelf = "self"
	// NeedAnyRight is for what every helper may see.
	NeedAnyRight = "any"
	// NeedContact is for a person's name, phone and photo. Staff see those of
	// everyone in their organisations, and everyone sees the staff's.
	NeedContact = "contact"
)

// readUnder is what the audit trail calls a read with each need. A change is
// recorded where it is made.
var readUnder = map[string]string{
	model.RightViewMissions:  model.TopicMissions,
	model.RightViewTasks:     model.TopicTasks,
	model.RightViewPlan:      model.TopicPlan,
	model.RightViewInvoices:  model.TopicInvoices,
	model.RightViewVitals:    model.TopicVitals,
	model.RightViewContacts:  model.TopicContacts,
	model.RightNotifications: audit.TopicNotifications,
	NeedAnyRight:             audit.TopicProfile,
	NeedContact:              audit.TopicProfile,
}

// Access is a caller's leave to use a person's data.
type Access struct {
	Person *model.Person
	// Permits has one entry for each organisation whose data may be used.
	Permits []Permit
}

// Permit is the part of an [Access] that concerns one organisation.
type Permit struct {
	Link *model.Link
	// HelperUserID is the organisation's id for the caller, if they act on a grant.
	HelperUserID string
}

// Covers reports whether an organisation's data may be used.
func (a Access) Covers(organizationID string) bool {
	return slices.ContainsFunc(a.Permits, func(p Permit) bool { return p.Link.OrganizationId == organizationID })
}

// Links returns the person as each of the permitted organisations knows them.
func (a Access) Links() []*model.Link {
	links := make([]*model.Link, len(a.Permits))
	for i, permit := range a.Permits {
		links[i] = permit.Link
	}
	return links
}

// Check decides what a caller may use of a person's care data. Every read and
// every change of it asks here first, whether it is served from the
// organisation or from a copy. A read by anyone else enters the audit trail.
func Check(ctx context.Context, node *cluster.Node, caller model.Caller, personID uint64, need string) (Access, error) {
	// A grant that was withdrawn, or a link that was made, on another node just now counts.
	if err := node.CatchUp(ctx); err != nil {
		return Access{}, err
	}
	person, err := cluster.Get[*model.Person](node, model.PersonKey(personID))
	if err != nil {
		return Access{}, err
	}
	if person.GetErasing() {
		return Access{}, denied(need)
	}
	access := Access{Person: person}
	if person != nil && personID == caller.PersonID {
		for _, link := range person.Links() {
			access.Permits = append(access.Permits, Permit{Link: link})
		}
		return access, nil
	}

	asker, err := cluster.Get[*model.Person](node, model.PersonKey(caller.PersonID))
	if err != nil {
		return Access{}, err
	}
	for _, link := range person.Links() {
		grants, err := grantsOf(node, link)
		if err != nil {
			return Access{}, err
		}
		now := node.Now()
		if i := slices.IndexFunc(grants, func(g *model.UserRight) bool { return isHelper(g, asker) && meets(g, need, now) }); i >= 0 {
			access.Permits = append(access.Permits, Permit{Link: link, HelperUserID: grants[i].HelperUserId})
		} else if need == NeedContact && inContact(asker, person, link.OrganizationId) {
			access.Permits = append(access.Permits, Permit{Link: link})
		}
	}
	known := need == NeedContact && slices.ContainsFunc(person.GetMemberships(), func(m *model.Membership) bool {
		return inContact(asker, person, m.OrganizationId)
	})
	if len(access.Permits) == 0 && !known {
		return Access{}, denied(need)
	}
	if topic := readUnder[need]; topic != "" {
		audit.Note(ctx, node, audit.Event{By: caller, Person: personID, Action: audit.Read, Topic: topic})
	}
	return access, nil
}

// Helpers returns the accounts that meet a need for a person in an organisation.
func Helpers(t *cluster.Turn, client *account.Account, organizationID, need string) ([]uint64, error) {
	grants, err := grantsOf(t, client.Link(organizationID))
	if err != nil {
		return nil, err
	}
	var helpers []uint64
	for _, grant := range grants {
		helper, err := helperAccount(t, grant)
		if err != nil {
			return nil, err
		}
		if helper != 0 && helper != client.ID && meets(grant, need, t.Now()) && !slices.Contains(helpers, helper) {
			helpers = append(helpers, helper)
		}
	}
	return helpers, nil
}

func isHelper(grant *model.UserRight, person *model.Person) bool {
	if grant.HelperAccount != 0 {
		return grant.HelperAccount == person.GetId()
	}
	return grant.HelperUserId == person.Membership(grant.Client.OrganizationId).GetUserId()
}

func meets(grant *model.UserRight, need string, now time.Time) bool {
	if need == NeedAnyRight || need == NeedContact {
		return slices.ContainsFunc(model.KnownRights, func(r *model.Right) bool { return grant.Gives(r.Id, now) })
	}
	return need != NeedSelf && grant.Gives(need, now)
}

func inContact(asker, person *model.Person, organizationID string) bool {
	return asker.Membership(organizationID) != nil && (isStaff(asker) || isStaff(person))
}

func isStaff(p *model.Person) bool {
	return p.Role == model.RoleEmployee || p.Role == model.RoleExpert || p.Role == model.RoleAdmin
}

// denied is the same whether or not the account exists.
func denied(need string) error {
	switch need {
	case NeedSelf:
		return fault.New(fault.Forbidden, "userId: only the person themselves may do this")
	case NeedAnyRight:
		return fault.New(fault.Forbidden, "userId: you hold no right for this person")
	case NeedContact:
		return fault.New(fault.Forbidden, "userId: this person is not in your care, or on the staff of your care organisation")
	}
	return fault.New(fault.Forbidden, "userId: this needs the right %s for this person; they or their care organisation can grant it", need)
}
