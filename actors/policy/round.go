package policy

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/actors/privacy/audit"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/internal/fault"
)

// A carer sees a client from this long before a visit of theirs until this long after it.
const (
	seenBefore = 7 * 24 * time.Hour
	seenAfter  = 2 * 24 * time.Hour
)

// Post is leave to read and record one's own visits for an organisation that has live visits.
type Post struct {
	caller model.Caller
	member *model.Membership
	org    *model.Organization
}

// Member is the carer's membership.
func (p Post) Member() *model.Membership { return p.member }

// Organization is the carer's employer.
func (p Post) Organization() *model.Organization { return p.org }

// Posts returns a caller's own posts, in one organisation or with "" in all.
func Posts(ctx context.Context, node *cluster.Node, caller model.Caller, personID uint64, organizationID string) ([]Post, error) {
	access, err := Check(ctx, node, caller, personID, NeedSelf)
	if err != nil {
		return nil, err
	}
	var posts []Post
	var refusal error
	person, onStaff := access.Person(), false
	for _, member := range person.Memberships {
		if id := member.OrganizationId; !person.IsStaff(id) || !model.InScope(organizationID, id) {
			continue
		}
		organization, err := cluster.Get[*model.Organization](node, model.OrganizationKey(member.OrganizationId))
		onStaff = true
		switch {
		case err != nil:
			return nil, err
		case !organization.Live():
		case member.UserId == "":
			refusal = fault.New(fault.Conflict, "userId: your care organisation's system has no id for you, so your visits cannot be read; ask it for a code")
		default:
			caller.Role = person.RoleIn(member.OrganizationId)
			posts = append(posts, Post{caller: caller, member: member, org: organization})
		}
	}
	switch {
	case !onStaff:
		return nil, fault.New(fault.Forbidden, "userId: only the staff of a care organisation have a round")
	case len(posts) == 0:
		return nil, refusal
	}
	return posts, nil
}

// Consulted returns a carer's post for someone whom she has in a call about one of her visits, who
// may be herself. Both must be on that organisation's staff. What they see is audited as theirs.
func Consulted(ctx context.Context, node *cluster.Node, caller model.Caller, visit *model.CallVisit) (Post, *model.Person, error) {
	id := visit.OrganizationId
	viewer, err := PartyOf(node, caller.PersonID, caller.Scope)
	if err != nil {
		return Post{}, nil, err
	}
	if viewer.Person == nil || !viewer.covers(id) || !viewer.Person.IsStaff(id) {
		return Post{}, nil, fault.New(fault.Forbidden, "id: the call is about a visit of an organisation that you do not work for")
	}
	posts, err := Posts(ctx, node, model.Caller{PersonID: visit.CarerId}, visit.CarerId, id)
	if len(posts) == 0 && (err == nil || fault.Final(err)) {
		err = fault.New(fault.NotFound, "id: the carer has no round in that organisation any more")
	}
	if err != nil {
		return Post{}, nil, err
	}
	caller.Role = viewer.Person.RoleIn(id)
	posts[0].caller = caller
	return posts[0], viewer.Person, nil
}

// Visiting returns leave to see the client of one of the carer's visits, if that
// is near. It enters the client's audit trail.
func (p Post) Visiting(ctx context.Context, node *cluster.Node, visit *model.CareMission, clientID uint64) (Permit, bool) {
	now := node.Now()
	if now.Before(visit.PlannedFrom.AsTime().Add(-seenBefore)) || now.After(visit.PlannedTo.AsTime().Add(seenAfter)) {
		return Permit{}, false
	}
	audit.Note(ctx, node, audit.Event{By: p.caller, Person: clientID, Action: audit.Read, Topic: model.TopicMissions, Organizations: []string{p.org.Id}})
	return Permit{link: &model.Link{OrganizationId: p.org.Id, UserId: visit.UserId}}, true
}

// Onlookers are the accounts that may follow a visit live.
type Onlookers struct {
	Client uint64
	Family []uint64 // the client, and the helpers who may see their visits
	Carers []uint64 // also one from whom it has just been taken
}

// OnlookersOf returns them as they are now.
func OnlookersOf(r cluster.Reader, now time.Time, state *model.MissionState) (o Onlookers, err error) {
	if o.Client, err = state.Link.Account(r); o.Client == 0 {
		return o, err
	}
	helpers, err := Helpers(r, now, o.Client, state.Link, model.RightViewMissions)
	o.Family = append(helpers, o.Client)
	for _, assignment := range state.Carers {
		id := state.Link.OrganizationId
		carer, carerErr := (&model.Link{OrganizationId: id, UserId: assignment.UserId}).Holder(r)
		if carer.IsStaff(id) && assignment.HeldAt(carer.Membership(id), now.Add(-time.Minute)) && !slices.Contains(o.Carers, carer.Id) {
			o.Carers = append(o.Carers, carer.Id)
		}
		err = cmp.Or(err, carerErr)
	}
	return o, err
}
