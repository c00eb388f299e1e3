package calendar

import (
	"context"
	"math"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/cluster"
)

// Export returns the feeds that a person holds, without their secrets.
func Export(r cluster.Reader, holder uint64) ([]*model.CalendarFeed, error) {
	feeds, err := cluster.List[*model.CalendarFeed](r, feedsOf(holder), math.MaxInt)
	for _, feed := range feeds {
		feed.Secret = ""
	}
	return feeds, err
}

// RevokeAll stages the end of the addresses of every feed that a person holds.
func RevokeAll(t *cluster.Turn, holder uint64) error {
	for feed, err := range cluster.Rows[*model.CalendarFeed](t, feedsOf(holder)) {
		if err != nil {
			return err
		}
		t.Delete(secretKey(feed.Secret))
	}
	return nil
}

// RemoveTraces ends the holder's feed of an erased person's visits, if there is one.
func RemoveTraces(ctx context.Context, node *cluster.Node, holder, erased uint64) error {
	if _, subscribed, err := node.Get(feedKey(holder, erased)); !subscribed || err != nil {
		return err
	}
	return node.Do(ctx, model.UserActor(holder), &model.SetCalendarFeed{PersonId: erased})
}
