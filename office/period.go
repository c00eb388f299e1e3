package office

import (
	"time"

	"github.com/carewire/carewire/transport/api"
	"github.com/carewire/carewire/transport/lenient"
)

// Period is a span of time, with both ends in it. A zero end is open.
type Period struct {
	From, To time.Time
}

func (p Period) bounds(order func(time.Time) string) (first, final string) {
	if !p.From.IsZero() {
		first = order(p.From)
	}
	if !p.To.IsZero() {
		final = order(p.To)
	}
	return first, final
}

func (p Period) touches(visit api.CareMissionDetails) bool {
	return (visit.PlannedTo.After(p.From) || visit.PlannedFrom.Equal(p.From)) && (p.To.IsZero() || !visit.PlannedFrom.After(p.To))
}

// date is the day on which a moment falls where the agency works.
func (x *tx) date(t time.Time) lenient.Date { return lenient.DateOf(t.In(x.zone())) }

func (x *tx) day(t time.Time) string { return string(x.date(t)) }
