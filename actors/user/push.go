package user

import (
	"cmp"
	"slices"
	"time"

	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/actors/user/signin"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/internal/fault"
)

const (
	maxSubscriptions = 10

	// A push waits pushDelay for the rest of its burst, and follows the last by at least pushGap.
	pushDelay = time.Second
	pushGap   = 10 * time.Second

	pushTimer       = "push"
	pushExpiryTimer = "push-expiry"
)

// pushing is what a notification has to know of Web Push, without a read.
type pushing struct {
	subscribed bool
	last       time.Time
}

func loadPushing(r cluster.Reader, id uint64) (pushing, error) {
	_, subscribed, err := r.Get(model.PushSubscriptionsKey(id))
	return pushing{subscribed: subscribed}, err
}

func (u *user) subscribe(t *cluster.Turn, m *model.SubscribeToPush) (*cluster.Done, error) {
	ends, err := signInEnd(t, m.Subscription)
	if err := cmp.Or(u.present(), err); err != nil {
		return nil, err
	}
	if ends.IsZero() {
		return nil, fault.New(fault.Unauthenticated, "the sign-in has ended; sign in again")
	}
	return nil, u.changeSubscriptions(t, func(row *model.PushSubscriptions) {
		row.Subscriptions = append(without(row.Subscriptions, m.Subscription.ID()), m.Subscription)
	})
}

func (u *user) unsubscribe(t *cluster.Turn, m *model.UnsubscribeFromPush) (*cluster.Done, error) {
	return nil, u.changeSubscriptions(t, func(row *model.PushSubscriptions) {
		row.Subscriptions = without(row.Subscriptions, m.Id)
	})
}

func (u *user) expireSubscriptions(t *cluster.Turn, _ *model.ExpirePushSubscriptions) (*cluster.Done, error) {
	return nil, u.changeSubscriptions(t, func(*model.PushSubscriptions) {})
}

func without(subscriptions []*model.PushSubscription, id string) []*model.PushSubscription {
	return slices.DeleteFunc(subscriptions, func(s *model.PushSubscription) bool { return s.ID() == id })
}

// changeSubscriptions stages a change. It also drops the subscriptions whose
// sign-ins have ended, and then the oldest of too many.
func (u *user) changeSubscriptions(t *cluster.Turn, change func(*model.PushSubscriptions)) error {
	key := model.PushSubscriptionsKey(u.id)
	stored, err := cluster.Get[*model.PushSubscriptions](t, key)
	if err != nil {
		return err
	}
	row := cmp.Or(stored, &model.PushSubscriptions{})
	change(row)

	var live []*model.PushSubscription
	var ends []time.Time
	for _, subscription := range row.Subscriptions {
		end, err := signInEnd(t, subscription)
		if err != nil {
			return err
		}
		if !end.IsZero() {
			live, ends = append(live, subscription), append(ends, end)
		}
	}
	row.Subscriptions = live[max(len(live)-maxSubscriptions, 0):]

	if len(live) > 0 {
		t.Put(key, row)
		t.SetTimer(pushExpiryTimer, slices.MinFunc(ends, time.Time.Compare), &model.ExpirePushSubscriptions{})
	} else if stored != nil {
		t.Delete(key)
		t.CancelTimer(pushExpiryTimer)
	}
	t.Then(func() { u.push.subscribed = len(live) > 0 })
	return nil
}

// signInEnd returns when a subscription's sign-in runs out, or zero if it is over.
func signInEnd(t *cluster.Turn, subscription *model.PushSubscription) (time.Time, error) {
	record, err := cluster.Get[*model.SignIn](t, model.SignInKey(t.Self(), subscription.SignInId))
	if !signin.Live(record, t.Now()) {
		return time.Time{}, err
	}
	return record.Expires.AsTime(), nil
}

// pushLater stages a push for a new entry, unless one is waiting already.
func (u *user) pushLater(t *cluster.Turn, entry *model.InboxEntry) {
	if u.push.subscribed && !t.HasTimer(pushTimer) {
		wait := max(pushDelay, u.push.last.Add(pushGap).Sub(t.Now()))
		t.SetTimer(pushTimer, t.Now().Add(wait), &model.OrderPush{After: entry.Seq - 1})
	}
}

func (u *user) orderPush(t *cluster.Turn, m *model.OrderPush) (*cluster.Done, error) {
	if unread, err := u.hasUnread(t, m.After); !unread {
		return nil, err
	}
	now := t.Now()
	t.Then(func() { u.push.last = now })
	return nil, u.changeSubscriptions(t, func(row *model.PushSubscriptions) {
		row.Pushed = u.inbox.head
		for _, subscription := range row.Subscriptions {
			// A lane for each, so that a push service that is down holds up no other.
			t.SendOn("push."+subscription.ID(), model.WakeActor(u.id),
				&model.SendPush{SubscriptionId: subscription.ID(), Seq: row.Pushed, Ordered: timestamppb.New(now)})
		}
	})
}

// hasUnread does not go by acknowledgements: a tab that was left open gives
// those although nobody is looking.
func (u *user) hasUnread(t *cluster.Turn, after uint64) (bool, error) {
	for entry, err := range cluster.Rows[*model.InboxEntry](t, entriesAfter(u.id, after)) {
		if err != nil || entry.Read == nil && !entry.Retracted {
			return err == nil, err
		}
	}
	return false, nil
}
