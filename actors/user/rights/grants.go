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

// A grant names both parties by the organisation's ids. So it can be made
// before the helper is registered, and holds when either merges accounts.
const (
	maxGrants      = 100
	maxGrantsBytes = 128 << 10
)

func grantsKey(client *model.Link) string { return client.Key("rights") }

// helpsKey is the key of the row that leads from a helper to a client's grants.
func helpsKey(grant *model.UserRight) string {
	client := grant.Client
	if grant.HelperAccount != 0 {
		return model.UserActor(grant.HelperAccount).Key("helps", client.OrganizationId, client.UserId)
	}
	return helperLink(grant).Key("helps", client.UserId)
}

func helperLink(grant *model.UserRight) *model.Link {
	return &model.Link{OrganizationId: grant.Client.OrganizationId, UserId: grant.HelperUserId}
}

// helperAccount returns 0 for a helper who is not registered yet.
func helperAccount(r cluster.Reader, grant *model.UserRight) (uint64, error) {
	if grant.HelperAccount != 0 {
		return grant.HelperAccount, nil
	}
	return helperLink(grant).Account(r)
}

func grantsOf(r cluster.Reader, client *model.Link) ([]*model.UserRight, error) {
	row, err := cluster.Get[*model.UserRights](r, grantsKey(client))
	return row.GetGrants(), err
}

// grantsWith returns the grants in which a person is client or helper.
func grantsWith(r cluster.Reader, person *model.Person) ([]*model.UserRight, error) {
	var all []*model.UserRight
	prefixes := []string{model.UserActor(person.Id).Key("helps", "")}
	for _, link := range person.Links() {
		grants, err := grantsOf(r, link)
		if err != nil {
			return nil, err
		}
		all, prefixes = append(all, grants...), append(prefixes, link.Key("helps", ""))
	}
	for _, prefix := range prefixes {
		for client, err := range cluster.Rows[*model.Link](r, cluster.Range{Prefix: prefix}) {
			if err != nil {
				return nil, err
			}
			grants, err := grantsOf(r, client)
			if err != nil {
				return nil, err
			}
			all = append(all, slices.DeleteFunc(grants, func(g *model.UserRight) bool { return !strings.HasPrefix(helpsKey(g), prefix) })...)
		}
	}
	return all, nil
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
		return nil, fault.New(fault.Invalid, "clientUserId: differs from the userId in the path")
	case cmp.Or(wanted.Client.GetOrganizationId(), client.OrganizationId) != client.OrganizationId:
		return nil, fault.New(fault.Invalid, "organizationId: must be %q, the organisation of the token", client.OrganizationId)
	case wanted.HelperUserId == client.UserId:
		return nil, fault.New(fault.Invalid, "helperUserId: is the client, who needs no rights")
	}
	grant := proto.CloneOf(wanted)
	grant.Client, grant.HelperAccount = client, 0
	for _, right := range grant.Rights {
		if i := slices.IndexFunc(model.KnownRights, func(known *model.Right) bool { return strings.EqualFold(known.Id, right.Id) }); i >= 0 {
			known := model.KnownRights[i]
			right.Id, right.Name, right.Description = known.Id, cmp.Or(right.Name, known.Name), cmp.Or(right.Description, known.Description)
		}
	}
	return grant, model.CheckID("helperUserId", grant.HelperUserId)
}

// Relation is a grant as the people in it see it.
type Relation struct {
	Grant          *model.UserRight
	Client, Helper *model.Person // Helper is nil until they are registered
	Organization   *model.Organization
}

// Relations returns the unexpired grants in which a person is client or helper.
// A helper who asks about a client sees only their own.
func (s *Service) Relations(ctx context.Context, caller model.Caller, personID uint64) ([]Relation, error) {
	access, err := Check(ctx, s.Node, caller, personID, NeedAnyRight)
	if err != nil {
		return nil, err
	}
	grants, err := grantsWith(s.Node, access.Person)
	if err != nil {
		return nil, err
	}
	var relations []Relation
	for _, grant := range grants {
		relation, err := relationOf(s.Node, grant)
		if err != nil {
			return nil, err
		}
		visible := personID == caller.PersonID || relation.Helper.GetId() == caller.PersonID
		if visible && relation.Client != nil && !grant.Expired(s.Node.Now()) {
			relations = append(relations, relation)
		}
	}
	return relations, nil
}

func relationOf(r cluster.Reader, grant *model.UserRight) (Relation, error) {
	clientID, clientIDErr := grant.Client.Account(r)
	helperID, helperIDErr := helperAccount(r, grant)
	client, clientErr := cluster.Get[*model.Person](r, model.PersonKey(clientID))
	helper, helperErr := cluster.Get[*model.Person](r, model.PersonKey(helperID))
	organization, err := cluster.Get[*model.Organization](r, model.OrganizationKey(grant.Client.OrganizationId))
	return Relation{Grant: grant, Client: client, Helper: helper, Organization: organization},
		cmp.Or(clientIDErr, helperIDErr, clientErr, helperErr, err)
}

// Withdraw ends one of a client's grants, on the word of the client or of its helper.
func (s *Service) Withdraw(ctx context.Context, caller model.Caller, clientID uint64, grantID string) error {
	relations, err := s.Relations(ctx, caller, clientID)
	if err != nil {
		return err
	}
	for _, r := range relations {
		if r.Grant.ID() == grantID && r.Client.Id == clientID {
			err := s.Node.Do(ctx, model.UserActor(clientID), &model.WithdrawRights{Client: r.Grant.Client, HelperUserId: r.Grant.HelperUserId})
			if err == nil {
				audit.Note(ctx, s.Node, audit.Event{By: caller, Person: clientID, Action: audit.Change, Topic: audit.TopicRights})
			}
			return err
		}
	}
	return fault.New(fault.NotFound, "id: the person has given no such grant")
}

func (g *Grantor) replaceRights(t *cluster.Turn, m *model.ReplaceRights) (*model.UserRights, error) {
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

func (g *Grantor) withdrawRights(t *cluster.Turn, m *model.WithdrawRights) (*model.UserRights, error) {
	return g.changeGrants(t, m.Client, func(old []*model.UserRight) []*model.UserRight {
		return slices.DeleteFunc(old, forHelper(m.HelperUserId))
	})
}

func forHelper(userID string) func(*model.UserRight) bool {
	return func(g *model.UserRight) bool { return g.HelperUserId == userID }
}

// changeGrants stages a change of a client's grants, and of the rows that lead to them.
func (g *Grantor) changeGrants(t *cluster.Turn, client *model.Link, change func([]*model.UserRight) []*model.UserRight) (*model.UserRights, error) {
	old, err := grantsOf(t, client)
	if err := cmp.Or(g.Account.Present(), err); err != nil {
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
		t.Delete(helpsKey(grant))
	}
	for _, grant := range row.Grants {
		t.Put(helpsKey(grant), client)
	}
	if len(row.Grants) == 0 {
		t.Delete(grantsKey(client))
	} else {
		t.Put(grantsKey(client), row)
	}
	return row, nil
}

// noteOrganization records that an organisation's system read or changed a person's grants.
func (s *Service) noteOrganization(ctx context.Context, organizationID string, personID uint64, action string) {
	audit.Note(ctx, s.Node, audit.Event{By: model.Caller{OrganizationID: organizationID}, Person: personID, Action: action, Topic: audit.TopicRights})
}
