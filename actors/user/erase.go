package user

import (
	"context"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/internal/fault"
)

// An account that is being erased keeps its row and its claims to the end. The
// row says what is still to be removed, and the claims keep a newcomer with the
// same id from finding the old person's data.

func (u *user) closeAccount(t *cluster.Turn, _ *model.CloseAccount) (*cluster.Done, error) {
	if u.person == nil || u.person.Erasing {
		return nil, nil
	}
	if err := u.signOutEverywhere(t, ""); err != nil {
		return nil, err
	}
	t.Delete(model.CredentialKey(u.id))
	for feed, err := range cluster.Rows[*model.CalendarFeed](t, calendarFeeds(u.id)) {
		if err != nil {
			return nil, err
		}
		t.Delete(calendarSecretKey(feed.Secret))
	}
	for _, link := range u.person.Links() {
		grants, err := grantsOf(t, link)
		if err != nil {
			return nil, err
		}
		for _, grant := range grants {
			t.Delete(helpsKey(grant))
		}
		t.Delete(grantsKey(link))
	}
	u.update(t, func(p *model.Person) { p.Erasing, p.Disabled = true, true })
	return nil, nil
}

func (u *user) removeAccount(t *cluster.Turn, _ *model.RemoveAccount) (*cluster.Done, error) {
	if !u.person.GetErasing() {
		return nil, nil
	}
	claims := []string{model.UsernameKey(u.person.Username)}
	for _, link := range u.person.Links() {
		claims = append(claims, model.LinkKey(link.OrganizationId, link.UserId))
	}
	for _, key := range claims {
		ref, err := cluster.Get[*model.PersonRef](t, key)
		if err != nil {
			return nil, err
		}
		if ref.GetId() == u.id {
			t.Delete(key)
		}
	}
	indexExpert(t, u.person, &model.Person{Id: u.id})
	t.Delete(model.PersonKey(u.id))
	t.Then(func() { u.person = nil })
	return nil, nil
}

// StopHelping withdraws the grants that clients have given to a closed account.
func (s *Service) StopHelping(ctx context.Context, helper *model.Person) error {
	grants, err := grantsWith(s.Node, helper)
	if err != nil {
		return err
	}
	for _, grant := range grants {
		withdraw := &model.WithdrawRights{Client: grant.Client, HelperUserId: grant.HelperUserId}
		_, err := askLinked[*model.UserRights](ctx, s, grant.Client.OrganizationId, grant.Client.UserId, withdraw)
		if err != nil && !fault.Has(err, fault.NotFound) { // the client may be erased too
			return err
		}
	}
	return nil
}
