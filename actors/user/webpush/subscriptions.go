package webpush

import (
	"cmp"
	"slices"
	"time"

	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/actors/user/account"
	"github.com/carewire/carewire/actors/user/inbox"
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

// Handlers are the entries for Web Push in the user actor's table.
var Handlers = []cluster.Handler[*Subscriber]{
	cluster.On((*Subscriber).subscribe),
	cluster.On((*Subscriber).unsubscribe),
	cluster.On((*Subscriber).expireSubscriptions),
	cluster.On((*Subscriber).orderPush),
}

// Subscriber is the user actor's memory of Web Push: what a notification has to
// know without a read.
type Subscriber struct {
	account    *account.Account
	inbox      *inbox.Inbox
	subscribed bool
	last       time.Time
}

// Load reads whether a person has subscriptions.
func Load(r cluster.Reader, owner *account.Account, entries *inbox.Inbox) (Subscriber, error) {
	_, subscribed, err := r.Get(model.PushSubscriptionsKey(owner.ID))
	return Subscriber{account: owner, inbox: entries, subscribed: subscribed}, err
}

func (s *Subscriber) subscribe(t *cluster.Turn, m *model.SubscribeToPush) (*cluster.Done, error) {
	ends, err := signInEnd(t, m.Subscription)
	if err := cmp.Or(s.account.Present(), err); err != nil {
		return nil, err
	}
	if ends.IsZero() {
		return nil, fault.New(fault.Unauthenticated, "the sign-in has ended; sign in again")
	}
	return nil, s.changeSubscriptions(t, func(row *model.PushSubscriptions) {
		row.Subscriptions = append(without(row.Subscriptions, m.Subscription.ID()), m.Subscription)
	})
}

func (s *Subscriber) unsubscribe(t *cluster.Turn, m *model.UnsubscribeFromPush) (*cluster.Done, error) {
	return nil, s.changeSubscriptions(t, func(row *model.PushSubscriptions) {
		row.Subscriptions = without(row.Subscriptions, m.Id)
	})
}

func (s *Subscriber) expireSubscriptions(t *cluster.Turn, _ *model.ExpirePushSubscriptions) (*cluster.Done, error) {
	return nil, s.changeSubscriptions(t, func(*model.PushSubscriptions) {})
}

func without(subscriptions []*model.PushSubscription, id string) []*model.PushSubscription {
	return slices.DeleteFunc(subscriptions, func(s *model.PushSubscription) bool { return s.ID() == id })
}

// changeSubscriptions stages a change. It also drops the subscriptions whose
// sign-ins have ended, and then the oldest of too many.
func (s *Subscriber) changeSubscriptions(t *cluster.Turn, change func(*model.PushSubscriptions)) error {
	key := model.PushSubscriptionsKey(s.account.ID)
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
	t.Then(func() { s.subscribed = len(live) > 0 })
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

// PushLater stages a push for a new entry, unless one is waiting already.
func (s *Subscriber) PushLater(t *cluster.Turn, entry *model.InboxEntry) {
	if s.subscribed && !t.HasTimer(pushTimer) {
		wait := max(pushDelay, s.last.Add(pushGap).Sub(t.Now()))
		t.SetTimer(pushTimer, t.Now().Add(wait), &model.OrderPush{After: entry.Seq - 1})
	}
}

func (s *Subscriber) orderPush(t *cluster.Turn, m *model.OrderPush) (*cluster.Done, error) {
	if unread, err := s.inbox.HasUnread(t, m.After, ""); !unread {
		return nil, err
	}
	now := t.Now()
	t.Then(func() { s.last = now })
	var failure error
	err := s.changeSubscriptions(t, func(row *model.PushSubscriptions) {
		row.Pushed, _, _ = s.inbox.Cursors()
		for _, subscription := range row.Subscriptions {
			if subscription.Scope != "" {
				unread, err := s.inbox.HasUnread(t, m.After, subscription.Scope)
				failure = cmp.Or(failure, err)
				if !unread {
					continue
				}
			}
			// A lane for each, so that a push service that is down holds up no other.
			t.SendOn("push."+subscription.ID(), model.WebPushActor(s.account.ID),
				&model.SendPush{SubscriptionId: subscription.ID(), Seq: row.Pushed, Ordered: timestamppb.New(now)})
		}
	})
	return nil, cmp.Or(err, failure)
}
