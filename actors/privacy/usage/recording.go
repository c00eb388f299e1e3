package usage

import (
	"cmp"
	"context"
	"slices"
	"time"

	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/cluster"
)

const (
	maxWaiting = 500
	// maxAge stays under the day after which Matomo takes an event only with a token.
	maxAge = 23 * time.Hour

	batchTimer = "batch"
)

// Tracker is where usage is recorded.
type Tracker interface {
	// Tracks reports whether an application's events are wanted.
	Tracks(application string) bool
	// Track sends events, which are oldest first. After an error they are sent again.
	Track(ctx context.Context, pseudonym string, events []*model.UsageEvent) error
}

func (s *Settings) tracks(application string) bool {
	return s.Tracker != nil && s.Tracker.Tracks(application)
}

// Note records an event of the server's own, once any actor's turn has been
// committed and if the person agrees. It costs that turn one read, and never
// fails it: the event may be lost instead.
func Note(t *cluster.Turn, personID uint64, category, action string) {
	if choices, _ := choicesOf(t, personID); choices.Pseudonym == "" {
		return
	}
	node := t.Node()
	event := &model.UsageEvent{Application: model.ServerApplication, Category: category, Action: action, At: timestamppb.New(t.Now())}
	t.Then(func() { _ = node.Tell(actor(personID), &model.RecordUsage{Events: []*model.UsageEvent{event}}) })
}

// waiting returns the events that have not been sent, and the pseudonym to send them under.
func (p *participant) waiting(t *cluster.Turn) (pseudonym string, events []*model.UsageEvent, err error) {
	choices, choicesErr := choicesOf(t, p.id)
	row, err := cluster.Get[*model.WaitingUsage](t, model.WaitingUsageKey(p.id))
	return choices.Pseudonym, row.GetEvents(), cmp.Or(choicesErr, err)
}

func (p *participant) keepWaiting(t *cluster.Turn, events []*model.UsageEvent) {
	if len(events) == 0 {
		t.Delete(model.WaitingUsageKey(p.id))
		t.CancelTimer(batchTimer)
	} else {
		t.Put(model.WaitingUsageKey(p.id), &model.WaitingUsage{Events: events})
	}
}

// sendable returns the events that are still wanted.
func (p *participant) sendable(t *cluster.Turn, events []*model.UsageEvent) []*model.UsageEvent {
	return slices.DeleteFunc(slices.Clone(events), func(event *model.UsageEvent) bool {
		return !p.settings.tracks(event.Application) || t.Now().Sub(event.At.AsTime()) > maxAge
	})
}

// record only appends, so what an attempt has sent is still at the front when it ends.
func (p *participant) record(t *cluster.Turn, m *model.RecordUsage) (*cluster.Done, error) {
	pseudonym, waiting, err := p.waiting(t)
	fresh := p.sendable(t, m.Events)
	fresh = fresh[:min(len(fresh), maxWaiting-len(waiting))]
	if err != nil || pseudonym == "" || len(fresh) == 0 {
		return nil, err
	}
	if len(waiting) == 0 {
		p.openBatch(t)
	}
	p.keepWaiting(t, append(waiting, fresh...))
	return nil, nil
}

func (p *participant) openBatch(t *cluster.Turn) {
	t.SetTimer(batchTimer, t.Now().Add(p.settings.BatchTime), &model.CloseUsageBatch{})
}

func (p *participant) closeBatch(t *cluster.Turn, _ *model.CloseUsageBatch) (*cluster.Done, error) {
	t.Send(t.Self(), &model.SendUsage{})
	return nil, nil
}

// send makes one attempt. The outbox repeats it until nothing is left that is young enough.
func (p *participant) send(t *cluster.Turn, _ *model.SendUsage) (*cluster.Done, error) {
	pseudonym, waiting, err := p.waiting(t)
	if err != nil {
		return nil, err
	}
	batch := p.sendable(t, waiting)
	if len(batch) < len(waiting) {
		p.keepWaiting(t, batch)
	}
	if len(batch) == 0 {
		return nil, nil
	}
	slices.SortStableFunc(batch, func(a, b *model.UsageEvent) int { return a.At.AsTime().Compare(b.At.AsTime()) })

	tracker := p.settings.Tracker
	track := func(ctx context.Context) (int, error) { return len(batch), tracker.Track(ctx, pseudonym, batch) }
	return cluster.Await(t, track, func(t *cluster.Turn, sent int, failure error) (*cluster.Done, error) {
		current, waiting, err := p.waiting(t)
		if err != nil || current != pseudonym {
			return nil, err // the consent was withdrawn meanwhile
		}
		if failure != nil {
			return nil, failure
		}
		rest := waiting[min(sent, len(waiting)):]
		p.keepWaiting(t, rest)
		if len(rest) > 0 {
			p.openBatch(t)
		}
		return nil, nil
	})
}
