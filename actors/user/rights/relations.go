package rights

import (
	"cmp"
	"context"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/actors/policy"
	"github.com/carewire/carewire/actors/privacy/audit"
	"github.com/carewire/carewire/cluster"
)

// Relation is a grant as the people in it see it.
type Relation struct {
	Grant          *model.UserRight
	Client, Helper *model.Person // Helper is nil until they are registered
	Organization   *model.Organization
}

// Relations returns the unexpired grants in which a person is client or helper.
// A helper who asks about a client sees only their own.
func (s *Service) Relations(ctx context.Context, caller model.Caller, personID uint64) ([]Relation, error) {
	access, err := policy.Check(ctx, s.Node, caller, personID, policy.NeedAnyRight)
	if err != nil {
		return nil, err
	}
	grants, err := grantsWith(s.Node, access.Person())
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
		if visible && model.InScope(caller.Scope, grant.Client.OrganizationId) && relation.Client != nil && !grant.Expired(s.Node.Now()) {
			relations = append(relations, relation)
		}
	}
	return relations, nil
}

func relationOf(r cluster.Reader, grant *model.UserRight) (Relation, error) {
	clientID, clientIDErr := grant.Client.Account(r)
	helperID, helperIDErr := grant.Helper(r)
	client, clientErr := cluster.Get[*model.Person](r, model.PersonKey(clientID))
	helper, helperErr := cluster.Get[*model.Person](r, model.PersonKey(helperID))
	organization, err := cluster.Get[*model.Organization](r, model.OrganizationKey(grant.Client.OrganizationId))
	return Relation{Grant: grant, Client: client, Helper: helper, Organization: organization},
		cmp.Or(clientIDErr, helperIDErr, clientErr, helperErr, err)
}

// given finds one of a client's grants among those that the caller sees.
func (s *Service) given(ctx context.Context, caller model.Caller, clientID uint64, grantID string) (Relation, error) {
	relations, err := s.Relations(ctx, caller, clientID)
	for _, r := range relations {
		if r.Grant.ID() == grantID && r.Client.Id == clientID {
			return r, nil
		}
	}
	return Relation{}, cmp.Or[error](err, errNoGrant)
}

// Withdraw ends one of a client's grants, on the word of the client or of its helper.
func (s *Service) Withdraw(ctx context.Context, caller model.Caller, clientID uint64, grantID string) error {
	r, err := s.given(ctx, caller, clientID, grantID)
	if err != nil {
		return err
	}
	if err := s.Node.Do(ctx, model.UserActor(clientID), &model.WithdrawRights{Client: r.Grant.Client, HelperUserId: r.Grant.HelperUserId}); err != nil {
		return err
	}
	audit.Note(ctx, s.Node, audit.Event{By: caller, Person: clientID, Action: audit.Change, Topic: audit.TopicRights,
		Organizations: []string{r.Grant.Client.OrganizationId}})
	return nil
}
