package office

import (
	"cmp"
	"slices"
	"time"

	"github.com/carewire/carewire/internal/fault"
	"github.com/carewire/carewire/office/words"
	"github.com/carewire/carewire/transport/api"
)

// State is how far a visit has come.
type State string

// The states.
const (
	StatePlanned  State = "planned"
	StateOnTheWay State = "on the way"
	StateDelayed  State = "running late"
	StateLate     State = "late"
	StateMissed   State = "missed"
	StateThere    State = "there"
	StateDone     State = "done"
	StateNotMet   State = "not met"
	StateCanceled State = "canceled"
	// StateUnknown is that of a visit whose time has passed, where carers record nothing.
	StateUnknown State = "no word"
)

// Limits say when a visit to which nobody has come is late, and when missed. Zero ones say that carers record nothing.
type Limits struct {
	LateAfter, MissedAfter time.Duration
}

// Call is a visit with all that the desk shows of it: a call at someone's home, and not one by video.
type Call struct {
	Report
	Client Person
	State  State
	Away   bool
	// Series is the id of the one that it belongs to, if it does.
	Series string
	// Plan is the visit as a form shows it, in its Version.
	Plan    api.CareMissionDetails
	Version string
}

// NeedsAttention reports whether someone is waiting for a visit that is due.
func (c Call) NeedsAttention() bool {
	return c.State == StateLate || c.State == StateMissed || c.State == StateNotMet
}

func (x *tx) call(visit Visit, client Person, limits Limits) Call {
	c := Call{Report: x.reportOn(visit), Client: client, Series: visit.Series, Plan: x.shownVisit(visit).Sheet, Version: versionOf(visit)}
	c.Plan.NameCareGiver = x.carerName(c.Plan.NameCareGiver)
	c.State = stateOf(c.Report, limits, x.now)
	c.Away = x.absent(visit)
	return c
}

func stateOf(r Report, limits Limits, now time.Time) State {
	visit, due, state := r.Visit, r.Visit.PlannedFrom, StatePlanned
	for _, e := range r.Events {
		switch {
		case e.Mismatch == VisitMoved:
		case e.Type == api.VisitEventTypeNotMet:
			state = StateNotMet
		case e.Mismatch == VisitReassigned: // the promise of someone who is no longer to come
		case e.Type == api.VisitEventTypeOnTheWay:
			state, due = StateOnTheWay, cmp.Or(e.ExpectedAt, due)
		case e.Type == api.VisitEventTypeDelayed:
			state, due = StateDelayed, cmp.Or(e.ExpectedAt, due)
		}
	}
	switch overdue := now.Sub(due); {
	case visit.Status == api.CareMissionStatusCanceled:
		return StateCanceled
	case visit.Status == api.CareMissionStatusCompleted:
		return StateDone
	case !visit.ActualFrom.IsZero():
		return StateThere
	case state == StateNotMet:
	case limits == Limits{} && overdue > 0:
		return StateUnknown
	case limits == Limits{}:
	case overdue >= limits.MissedAfter:
		return StateMissed
	case overdue >= limits.LateAfter:
		return StateLate
	}
	return state
}

// Plan returns everyone's visits that touch a period, in order.
func (o *Office) Plan(period Period, limits Limits) ([]Call, error) {
	return view(o, func(x *tx) ([]Call, error) { return x.plan(period, limits), nil })
}

func (x *tx) plan(period Period, limits Limits) (calls []Call) {
	for _, person := range x.everyone() {
		for _, visit := range x.visitsIn(person.ID, period) {
			calls = append(calls, x.call(visit, person, limits))
		}
	}
	slices.SortStableFunc(calls, func(a, b Call) int { return a.Visit.PlannedFrom.Compare(b.Visit.PlannedFrom) })
	return calls
}

// Export returns the visits that start in the week of a day, and that week's first moment. It is on record.
func (o *Office) Export(day time.Time) (calls []Call, start time.Time, err error) {
	err = o.act(Exported, "", func(x *tx) error {
		first := noon(monday(x.date(day)))
		start = time.Date(first.Year(), first.Month(), first.Day(), 0, 0, 0, 0, x.zone())
		x.detail(start.Format(time.DateOnly))
		calls = slices.DeleteFunc(x.plan(Period{start, start.AddDate(0, 0, 7).Add(-time.Millisecond)}, Limits{}), func(c Call) bool {
			return c.Visit.PlannedFrom.Before(start)
		})
		return nil
	})
	return calls, start, err
}

// Call returns one visit.
func (o *Office) Call(id string, limits Limits) (Call, error) {
	return view(o, func(x *tx) (Call, error) {
		visit, found := x.visit(id)
		if !found {
			return Call{}, words.Refusal(fault.NotFound, "there is no such visit")
		}
		client, _ := people.get(x, visit.Sheet.UserID)
		return x.call(visit, client, limits), nil
	})
}
