// Package departure ends memberships: when someone leaves, when the wrong person
// has redeemed a token, and when a whole organisation goes.
//
// Access ends with one commit of the person's actor. What hangs on the membership
// belongs to many actors, so each departure is an actor that sees the rest through.
// Every step can be repeated, and a timer repeats them all after a failure or a
// crash. Until the last, the organisation's id for the person is taken.
//
// It handles Departure and ContinueDeparture, and stores until it is done:
//
//	departure/ID/state    what is to end, and who asked
package departure

import (
	"context"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/actors/user/account"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/internal/fault"
)

const (
	kind       = "departure"
	retryTimer = "retry"
	retryAfter = time.Second
)

var (
	errBusy       = fault.New(fault.Unavailable, "an earlier ending of this is still under way; try again shortly").Named("departure_busy")
	errUnfinished = fault.New(fault.Unavailable, "the ending has begun, and goes on by itself; repeat the request to learn when it is done").
			Named("departure_unfinished").After(retryAfter)
)

// actorOf is the same for all that can happen to one id, so that they take turns.
func actorOf(d *model.Departure) cluster.Address {
	switch id := d.Link.OrganizationId; {
	case d.OrganizationCreated != nil:
		return cluster.Address{Kind: kind, ID: id}
	case d.Link.UserId == "":
		return cluster.Address{Kind: kind, ID: id + "." + model.Digest("", cluster.Num(d.PersonId))}
	default:
		return cluster.Address{Kind: kind, ID: id + "." + model.Digest(d.Link.UserId)}
	}
}

func stateKey(actor cluster.Address) string { return actor.Key("state") }

func linkKey(link *model.Link) string { return model.LinkKey(link.OrganizationId, link.UserId) }

// Kind declares the departure actor.
func Kind() *cluster.Kind {
	return cluster.NewKind(kind, func(*cluster.Turn) (*departure, error) { return &departure{}, nil },
		cluster.On((*departure).begin),
		cluster.On((*departure).resume),
	)
}

type departure struct {
	working bool
}

// begin replies once the departure is done.
func (d *departure) begin(t *cluster.Turn, m *model.Departure) (*cluster.Done, error) {
	if t.HasTimer(retryTimer) {
		return nil, errBusy
	}
	state := proto.CloneOf(m)
	if state.Link.UserId != "" {
		if due, err := pin(t, state); !due {
			return nil, err
		}
	}
	t.Put(stateKey(t.Self()), state)
	return d.work(t, state)
}

// pin notes whose the id is now, and reports whether there is anything to do.
func pin(t *cluster.Turn, state *model.Departure) (due bool, err error) {
	if err := t.Node().CatchUp(t.Context()); err != nil {
		return false, err
	}
	holder, err := state.Link.Account(t)
	if err != nil || state.PersonId != 0 && state.PersonId != holder {
		return false, err
	}
	person, err := cluster.Get[*model.Person](t, model.PersonKey(holder))
	state.PersonId = holder
	switch {
	case err != nil:
		return false, err
	case person.GetMergedInto() != 0:
		return false, errBusy
	case state.Successor != 0 && person == nil:
		return false, account.ErrNoPerson
	case state.Successor != 0:
		return person.Username != "", nil
	case person == nil: // grants may name an id that was never registered
		t.Claim(linkKey(state.Link), &model.PersonRef{Clearing: true}, errBusy)
	}
	return true, nil
}

func (d *departure) resume(t *cluster.Turn, _ *model.ContinueDeparture) (*cluster.Done, error) {
	state, err := cluster.Get[*model.Departure](t, stateKey(t.Self()))
	if state == nil {
		return nil, err
	}
	return d.work(t, state)
}

func (d *departure) work(t *cluster.Turn, state *model.Departure) (*cluster.Done, error) {
	t.SetTimer(retryTimer, t.Now().Add(retryAfter), &model.ContinueDeparture{})
	if d.working {
		return nil, nil
	}
	t.Then(func() { d.working = true })
	run := newSteps(t.Node(), state).run
	work := func(ctx context.Context) (struct{}, error) { return struct{}{}, run(ctx) }
	return cluster.Await(t, work, func(t *cluster.Turn, _ struct{}, failure error) (*cluster.Done, error) {
		d.working = false // it mirrors no row
		if failure != nil {
			t.Log().Warn("the end of a membership is unfinished, and will be tried again", "error", failure)
			return nil, errUnfinished
		}
		return nil, finish(t, state)
	})
}

// finish frees the id in the commit that ends the departure, so that no repeat can meet its next holder.
func finish(t *cluster.Turn, state *model.Departure) error {
	ref, err := cluster.Get[*model.PersonRef](t, linkKey(state.Link))
	if ref.GetClearing() {
		t.Delete(linkKey(state.Link))
	}
	t.Delete(stateKey(t.Self()))
	t.CancelTimer(retryTimer)
	t.Forget()
	t.Retire()
	return err
}
