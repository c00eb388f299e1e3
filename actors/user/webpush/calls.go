package webpush

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/actors/user/signin"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/internal/fault"
	"github.com/carewire/carewire/internal/routine"
)

const (
	callAttempts = 3
	callPause    = 2 * time.Second
)

// ForCalls returns the subscriptions that a call for a person wakes. The person is nil if there are none.
func ForCalls(r cluster.Reader, now time.Time, personID uint64) (person *model.Person, wanted []*model.PushSubscription, err error) {
	row, err := cluster.Get[*model.PushSubscriptions](r, model.PushSubscriptionsKey(personID))
	if row == nil {
		return nil, nil, err
	}
	if person, err = cluster.Get[*model.Person](r, model.PersonKey(personID)); person == nil {
		return nil, nil, err
	}
	staff := slices.ContainsFunc(person.Memberships, func(m *model.Membership) bool { return person.IsStaff(m.OrganizationId) })
	for _, subscription := range row.Subscriptions {
		record, readErr := cluster.Get[*model.SignIn](r, model.SignInKey(model.UserActor(personID), subscription.SignInId))
		err = cmp.Or(err, readErr)
		takesCalls := staff
		model.SetIfGiven(&takesCalls, subscription.Calls)
		if takesCalls && signin.Live(record, now) {
			wanted = append(wanted, subscription)
		}
	}
	return person, wanted, err
}

// pushCall wakes browsers at once. It is worth nothing after the call, so no outbox repeats it.
func (p *pusher) pushCall(t *cluster.Turn, m *model.PushCall) (*cluster.Done, error) {
	work := func(ctx context.Context) (struct{}, error) {
		failures := make([]error, len(m.SubscriptionIds))
		var sending sync.WaitGroup
		for i, id := range m.SubscriptionIds {
			sending.Go(func() { failures[i] = p.wake(ctx, id, m.Until.AsTime()) })
		}
		sending.Wait()
		return struct{}{}, errors.Join(failures...)
	}
	return cluster.Await(t, work, func(t *cluster.Turn, _ struct{}, err error) (*cluster.Done, error) {
		if err != nil {
			t.Log().Warn("a browser could not be woken for a call", "error", fault.From(err).Loggable())
		}
		return nil, nil
	})
}

func (p *pusher) wake(ctx context.Context, subscriptionID string, until time.Time) (err error) {
	for range callAttempts {
		life := until.Sub(p.node.Now())
		if life <= 0 {
			break
		}
		_, err = p.deliver(ctx, &model.SendPush{SubscriptionId: subscriptionID}, Push{Life: life, Call: true})
		if err == nil || fault.Final(err) || !routine.Sleep(ctx, callPause) {
			break
		}
	}
	return err
}
