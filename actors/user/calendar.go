package user

import (
	"context"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/internal/fault"
)

// A calendar feed belongs to its holder, who is the person or one of their
// helpers. It reads as the holder, so it ends with their right.

var errNoFeed = fault.New(fault.NotFound, "there is no such calendar address, or it has been revoked")

func calendarKey(holder, personID uint64) string {
	return model.UserActor(holder).Key("calendar", cluster.Num(personID))
}

func calendarFeeds(holder uint64) cluster.Range {
	return cluster.Range{Prefix: model.UserActor(holder).Key("calendar", "")}
}

func calendarSecretKey(secret string) string {
	return cluster.Key("calendar", model.HashSecret(secret))
}

// CalendarSecret returns the secret of the caller's feed of a person's visits.
func (s *Service) CalendarSecret(ctx context.Context, caller model.Caller, personID uint64) (string, error) {
	if _, err := s.Access(ctx, caller, personID, model.RightViewMissions); err != nil {
		return "", err
	}
	feed, err := cluster.Get[*model.CalendarFeed](s.Node, calendarKey(caller.PersonID, personID))
	if feed == nil && err == nil {
		err = errNoFeed
	}
	return feed.GetSecret(), err
}

// RenewCalendar gives the caller's feed a new secret. The old one stops working.
func (s *Service) RenewCalendar(ctx context.Context, caller model.Caller, personID uint64) (string, error) {
	if _, err := s.Access(ctx, caller, personID, model.RightViewMissions); err != nil {
		return "", err
	}
	secret := model.NewSecret()
	return secret, s.Node.Do(ctx, model.UserActor(caller.PersonID), &model.SetCalendarFeed{PersonId: personID, Secret: secret})
}

// RevokeCalendar ends the caller's feed. That needs no right.
func (s *Service) RevokeCalendar(ctx context.Context, caller model.Caller, personID uint64) error {
	return s.Node.Do(ctx, model.UserActor(caller.PersonID), &model.SetCalendarFeed{PersonId: personID})
}

// OpenCalendar returns who reads at a secret address, and whose visits.
func (s *Service) OpenCalendar(ctx context.Context, secret string) (caller model.Caller, personID uint64, err error) {
	if err := s.Node.CatchUp(ctx); err != nil {
		return model.Caller{}, 0, err
	}
	feed, err := cluster.Get[*model.CalendarFeed](s.Node, calendarSecretKey(secret))
	if err != nil {
		return model.Caller{}, 0, err
	}
	holder, err := cluster.Get[*model.Person](s.Node, model.PersonKey(feed.GetHolder()))
	if err == nil && (holder == nil || holder.Disabled) {
		err = errNoFeed
	}
	return model.Caller{PersonID: holder.GetId(), Role: holder.GetRole()}, feed.GetPersonId(), err
}

func (u *user) setCalendarFeed(t *cluster.Turn, m *model.SetCalendarFeed) (*cluster.Done, error) {
	key := calendarKey(u.id, m.PersonId)
	old, err := cluster.Get[*model.CalendarFeed](t, key)
	if err != nil {
		return nil, err
	}
	if old != nil {
		t.Delete(key)
		t.Delete(calendarSecretKey(old.Secret))
	}
	if m.Secret != "" {
		if err := u.present(); err != nil {
			return nil, err
		}
		t.Put(key, &model.CalendarFeed{Holder: u.id, PersonId: m.PersonId, Secret: m.Secret})
		t.Put(calendarSecretKey(m.Secret), &model.CalendarFeed{Holder: u.id, PersonId: m.PersonId})
	}
	return nil, nil
}
