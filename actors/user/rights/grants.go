package rights

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"google.golang.org/protobuf/proto"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/actors/privacy/audit"
	"github.com/carewire/carewire/actors/user/account"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/internal/fault"
)

const (
	maxGrants      = 100
	maxGrantsBytes = 128 << 10
)

// grantsWith returns the grants in which a person is client or helper.
func grantsWith(r cluster.Reader, person *model.Person) ([]*model.UserRight, error) {
	var given []*model.UserRight
	for _, link := range person.Links() {
		grants, err := link.Grants(r)
		if err != nil {
			return nil, err
		}
		given = append(given, grants...)
	}
	held, err := model.GrantsHeld(r, person.Id, person.Links()...)
	return append(given, held...), err
}

// Grants returns the grants of an organisation in which a person is client or helper.
func (s *Service) Grants(ctx context.Context, link *model.Link) ([]*model.UserRight, error) {
	if err := s.Node.CatchUp(ctx); err != nil {
		return nil, err
	}
	id, err := account.Linked(ctx, s.Node, link.OrganizationId, link.UserId)
	if err != nil {
		return nil, err
	}
	person, err := cluster.Get[*model.Person](s.Node, model.PersonKey(id))
	if person == nil {
		return nil, cmp.Or[error](err, account.ErrNoPerson)
	}
	s.noteOrganization(ctx, link.OrganizationId, id, audit.Read)
	grants, err := grantsWith(s.Node, person)
	return slices.DeleteFunc(grants, func(g *model.UserRight) bool { return g.Client.OrganizationId != link.OrganizationId }), err
}

// Replace replaces a client's grants in one organisation, on that
// organisation's word. A grant may leave its client out.
func (s *Service) Replace(ctx context.Context, client *model.Link, wanted []*model.UserRight) ([]*model.UserRight, error) {
	msg := &model.ReplaceRights{Client: client}
	for i, grant := range wanted {
		grant, err := completeGrant(client, grant)
		if err != nil {
			return nil, fault.New(fault.Invalid, "[%d].%s", i, err)
		}
		msg.Grants = append(msg.Grants, grant)
	}
	stored, err := account.AskLinked[*model.UserRights](ctx, s.Node, client.OrganizationId, client.UserId, msg)
	if err != nil {
		return nil, err
	}
	id, err := account.Linked(ctx, s.Node, client.OrganizationId, client.UserId)
	if err == nil {
		s.noteOrganization(ctx, client.OrganizationId, id, audit.Change)
	}
	return stored.Grants, err
}

func completeGrant(client *model.Link, wanted *model.UserRight) (*model.UserRight, error) {
	switch {
	case cmp.Or(wanted.Client.GetUserId(), client.UserId) != client.UserId:
		return nil, fault.New(fault.Invalid, "clientUserId: differs from the userId in the path; a PUT replaces the grants that one client has given")
	case cmp.Or(wanted.Client.GetOrganizationId(), client.OrganizationId) != client.OrganizationId:
		return nil, fault.New(fault.Invalid, "organizationId: must be %q, the organisation of the token", client.OrganizationId)
	case wanted.HelperUserId == client.UserId:
		return nil, fault.New(fault.Invalid, "helperUserId: is the client, who needs no rights")
	}
	grant := proto.CloneOf(wanted)
	grant.Client, grant.HelperAccount, grant.Invited = client, 0, false
	for _, right := range grant.Rights {
		if i := slices.IndexFunc(model.KnownRights, func(known *model.Right) bool { return strings.EqualFold(known.Id, right.Id) }); i >= 0 {
			known := model.KnownRights[i]
			right.Id, right.Name, right.Description = known.Id, cmp.Or(right.Name, known.Name), cmp.Or(right.Description, known.Description)
		}
	}
	return grant, model.CheckID("helperUserId", grant.HelperUserId)
}

func (g *Grantor) replaceRights(t *cluster.Turn, m *model.ReplaceRights) (*model.UserRights, error) {
	if err := g.refuseHelper(t, m); err != nil {
		return nil, err
	}
	return g.changeGrants(t, m.Client, func(old []*model.UserRight) []*model.UserRight {
		grants := proto.CloneOf(m).Grants
		// An organisation may keep or change an invited helper's grant. It cannot
		// name any other account that it has not registered.
		for _, grant := range grants {
			if i := slices.IndexFunc(old, forHelper(grant.HelperUserId)); i >= 0 {
				grant.HelperAccount = old[i].HelperAccount
			}
		}
		return grants
	})
}

// refuseHelper refuses an empty list for someone who only helps. It would change
// nothing, and the organisation would believe that their access had ended.
func (g *Grantor) refuseHelper(t *cluster.Turn, m *model.ReplaceRights) error {
	if len(m.Grants) > 0 || g.Account.Person.RoleIn(m.Client.OrganizationId) == model.RoleClient {
		return nil
	}
	if err := t.Node().CatchUp(t.Context()); err != nil { // other actors write the grants that name a helper
		return err
	}
	given, givenErr := m.Client.Grants(t)
	held, err := heldIn(t, g.Account.ID, m.Client)
	if len(given) == 0 && len(held) > 0 {
		return fault.New(fault.Invalid, "userId: has given no grants, and holds %d as a helper, which this would not end. "+
			"PUT each client's grants without them, or end the membership with DELETE /care/users/{userId}", len(held))
	}
	return cmp.Or(givenErr, err)
}

// heldIn returns the grants of one organisation that name an account, or its id there, as their helper.
func heldIn(r cluster.Reader, personID uint64, helper *model.Link) ([]*model.UserRight, error) {
	held, err := model.GrantsHeld(r, personID, helper)
	return slices.DeleteFunc(held, func(g *model.UserRight) bool { return g.Client.OrganizationId != helper.OrganizationId }), err
}

func (g *Grantor) withdrawRights(t *cluster.Turn, m *model.WithdrawRights) (*model.UserRights, error) {
	return g.changeGrants(t, m.Client, func(old []*model.UserRight) []*model.UserRight {
		return slices.DeleteFunc(old, forHelper(m.HelperUserId))
	})
}

func forHelper(userID string) func(*model.UserRight) bool {
	return func(g *model.UserRight) bool { return g.HelperUserId == userID }
}

// changeGrants stages a change of the grants that the person has given in one organisation.
func (g *Grantor) changeGrants(t *cluster.Turn, client *model.Link, change func([]*model.UserRight) []*model.UserRight) (*model.UserRights, error) {
	if err := cmp.Or(g.Account.Present(), g.Account.Holding(client)); err != nil {
		return nil, err
	}
	return rewrite(t, client, change)
}

// rewrite stages a change of a client's grants, and of the rows that lead to them.
func rewrite(t *cluster.Turn, client *model.Link, change func([]*model.UserRight) []*model.UserRight) (*model.UserRights, error) {
	old, err := client.Grants(t)
	if err != nil {
		return nil, err
	}
	row := &model.UserRights{Grants: change(slices.Clone(old))}
	if len(row.Grants) > maxGrants || proto.Size(row) > maxGrantsBytes {
		return nil, fault.New(fault.TooLarge, "rights: the limit for one client is %d grants and %d bytes", maxGrants, maxGrantsBytes)
	}
	if proto.Equal(row, &model.UserRights{Grants: old}) {
		return row, nil
	}
	for _, grant := range old {
		t.Delete(grant.HelpsKey())
		if !slices.ContainsFunc(row.Grants, func(g *model.UserRight) bool { return proto.Equal(g, grant) }) {
			helper, err := grant.Helper(t)
			if err != nil {
				return nil, err
			}
			tellApps(t, helper)
		}
	}
	for _, grant := range row.Grants {
		t.Put(grant.HelpsKey(), client)
	}
	if len(row.Grants) == 0 {
		t.Delete(client.GrantsKey())
	} else {
		t.Put(client.GrantsKey(), row)
	}
	return row, nil
}

// tellApps has a helper's open apps look again at what they may show.
func tellApps(t *cluster.Turn, helper uint64) {
	if helper != 0 && t.Node().Needs(model.MembershipFormat) == nil {
		t.Send(model.UserActor(helper), &model.AccessChanged{})
	}
}

// noteOrganization records that an organisation's system read or changed a person's grants.
func (s *Service) noteOrganization(ctx context.Context, organizationID string, personID uint64, action string) {
	audit.Note(ctx, s.Node, audit.Event{By: model.Caller{OrganizationID: organizationID}, Person: personID, Action: action, Topic: audit.TopicRights})
}
