// Package calendar is the part of the user actor that keeps the secret addresses
// of calendar feeds. A feed belongs to its holder, who is the person or one of
// their helpers. It reads as the holder, so it ends with their right. Package
// records says what it shows.
//
// It handles SetCalendarFeed, and stores:
//
//	user/HOLDER/calendar/PERSON   the feed's secret
//	calendar/HASH                 what leads from the secret to the feed
package calendar

import (
	"context"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/actors/user/account"
	"github.com/carewire/carewire/actors/user/rights"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/internal/fault"
)

// Handlers are the calendar's entries in the user actor's table.
var Handlers = []cluster.Handler[*account.Account]{cluster.On(setFeed)}

// Service is how people manage the addresses of their feeds.
type Service struct {
	Node *cluster.Node
}

var errNoFeed = fault.New(fault.NotFound, "there is no such calendar address, or it has been revoked")

func feedKey(holder, personID uint64) string {
	return model.UserActor(holder).Key("calendar", cluster.Num(personID))
}

func feedsOf(holder uint64) cluster.Range {
	return cluster.Range{Prefix: model.UserActor(holder).Key("calendar", "")}
}

func secretKey(secret string) string {
	return cluster.Key("calendar", model.HashSecret(secret))
}

// Secret returns the secret of the caller's feed of a person's visits.
func (s *Service) Secret(ctx context.Context, caller model.Caller, personID uint64) (string, error) {
	if _, err := rights.Check(ctx, s.Node, caller, personID, model.RightViewMissions); err != nil {
		return "", err
	}
	feed, err := cluster.Get[*model.CalendarFeed](s.Node, feedKey(caller.PersonID, personID))
	if feed == nil && err == nil {
		err = errNoFeed
	}
	return feed.GetSecret(), err
}

// Renew gives the caller's feed a new secret. The old one stops working.
func (s *Service) Renew(ctx context.Context, caller model.Caller, personID uint64) (string, error) {
	if _, err := rights.Check(ctx, s.Node, caller, personID, model.RightViewMissions); err != nil {
		return "", err
	}
	secret := model.NewSecret()
	return secret, s.Node.Do(ctx, model.UserActor(caller.PersonID), &model.SetCalendarFeed{PersonId: personID, Secret: secret})
}

// Revoke ends the caller's feed. That needs no right.
func (s *Service) Revoke(ctx context.Context, caller model.Caller, personID uint64) error {
	return s.Node.Do(ctx, model.UserActor(caller.PersonID), &model.SetCalendarFeed{PersonId: personID})
}

// Open returns who reads at a secret address, and whose visits.
func Open(ctx context.Context, node *cluster.Node, secret string) (caller model.Caller, personID uint64, err error) {
	if err := node.CatchUp(ctx); err != nil {
		return model.Caller{}, 0, err
	}
	feed, err := cluster.Get[*model.CalendarFeed](node, secretKey(secret))
	if err != nil {
		return model.Caller{}, 0, err
	}
	holder, err := cluster.Get[*model.Person](node, model.PersonKey(feed.GetHolder()))
	if err == nil && (holder == nil || holder.Disabled) {
		err = errNoFeed
	}
	return model.Caller{PersonID: holder.GetId(), Role: holder.GetRole()}, feed.GetPersonId(), err
}

func setFeed(a *account.Account, t *cluster.Turn, m *model.SetCalendarFeed) (*cluster.Done, error) {
	key := feedKey(a.ID, m.PersonId)
	old, err := cluster.Get[*model.CalendarFeed](t, key)
	if err != nil {
		return nil, err
	}
	if old != nil {
		t.Delete(key)
		t.Delete(secretKey(old.Secret))
	}
	if m.Secret != "" {
		if err := a.Present(); err != nil {
			return nil, err
		}
		t.Put(key, &model.CalendarFeed{Holder: a.ID, PersonId: m.PersonId, Secret: m.Secret})
		t.Put(secretKey(m.Secret), &model.CalendarFeed{Holder: a.ID, PersonId: m.PersonId})
	}
	return nil, nil
}
