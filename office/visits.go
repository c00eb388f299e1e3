package office

import (
	"cmp"
	"slices"
	"time"

	"github.com/carewire/carewire/internal/fault"
	"github.com/carewire/carewire/transport/api"
)

// MaxVisitLength bounds how long before a period a visit in it can have started.
const MaxVisitLength = 7 * 24 * time.Hour

type details = api.CareMissionDetails

// Visit is a care mission as the spreadsheet has it, and what the desk has
// decided since. The two are kept apart, so that importing a file that does not
// know of the decision yet does not undo it.
type Visit struct {
	Sheet     api.CareMissionDetails `json:"sheet"`
	Canceled  bool                   `json:"canceled,omitempty"`
	MovedFrom time.Time              `json:"movedFrom,omitzero"`
	MovedTo   time.Time              `json:"movedTo,omitzero"`
	// Made stands in for the events that completed it, once they have expired.
	Made bool `json:"made,omitempty"`
	// Dropped cancels it for as long as the spreadsheet has no row for it.
	Dropped bool `json:"dropped,omitempty"`
	// Series is the id of the one that it belongs to. Else Origin is the sheet that added it.
	Series string `json:"series,omitempty"`
	Origin string `json:"origin,omitempty"`
	// Decided is when the desk last changed it.
	Decided time.Time `json:"decided,omitzero"`
	// Revised is when a row last did.
	Revised time.Time `json:"revised,omitzero"`
}

var visits = newTable("visits", undoable, func(v Visit) place { return place{v.Sheet.UserID, instant(v.decided().PlannedFrom), v.Sheet.ID} })

// decided is the visit with the desk's decisions.
func (v Visit) decided() api.CareMissionDetails {
	details := v.Sheet
	if v.Made && details.Status == api.CareMissionStatusPlanned {
		details.Status = api.CareMissionStatusCompleted
	}
	if v.Canceled || v.Dropped {
		details.Status = api.CareMissionStatusCanceled
	}
	if !v.MovedFrom.IsZero() {
		details.PlannedFrom, details.PlannedTo.Time = v.MovedFrom, v.MovedTo
	}
	return details
}

// planned is the decided visit with its carer. One whose id is in doubt may be another person to Carewire.
// Nobody visits a client who has left, and a carer who has left makes no visit.
func (x *tx) planned(v Visit) api.CareMissionDetails {
	details := v.decided()
	carer := x.carer(details.NameCareGiver)
	details.NameCareGiver = cmp.Or(carer.Name, details.NameCareGiver)
	if departures.has(x, carer.ID) && !details.PlannedTo.Before(x.now) {
		details.NameCareGiver = ""
	} else if !doubts.has(x, carer.ID) {
		details.CareGiverID = carer.ID
	}
	if left, found := departures.get(x, details.UserID); found && awaited(details) && details.PlannedFrom.After(left.Since) {
		details.Status = api.CareMissionStatusCanceled
	}
	return details
}

// visitAt is the visit as a client sees it. Only one that lies ahead can be changed.
func (x *tx) visitAt(v Visit, now time.Time) api.CareMissionDetails {
	details := withEvents(x.planned(v), x.eventsAt(v.Sheet.UserID, v.Sheet.ID))
	if !awaited(details) || !details.PlannedFrom.After(now) {
		details.IsCancelable, details.IsShiftable = false, false
	}
	return details
}

// awaited reports whether a visit is planned, and has not begun.
func awaited(visit api.CareMissionDetails) bool {
	return visit.Status == api.CareMissionStatusPlanned && visit.ActualFrom.IsZero()
}

func sameTimes(a, b api.CareMissionDetails) bool {
	return a.PlannedFrom.Equal(b.PlannedFrom) && a.PlannedTo.Equal(b.PlannedTo.Time)
}

// Visits returns a client's visits that touch a period, in order.
func (o *Office) Visits(userID string, period Period) ([]api.CareMissionDetails, error) {
	return about(o, userID, func(x *tx) []api.CareMissionDetails {
		return api.Each(x.visitsIn(userID, period), func(v Visit) api.CareMissionDetails { return x.visitAt(v, x.now) })
	})
}

func (x *tx) visitsIn(userID string, period Period) (found []Visit) {
	first, final := period.bounds(instant)
	if first != "" {
		first = instant(period.From.Add(-MaxVisitLength))
	}
	for visit := range visits.between(x, userID, first, final) {
		if period.touches(visit.decided()) {
			found = append(found, visit)
		}
	}
	for _, s := range slices.Collect(series.of(x, userID)) {
		found = append(found, x.foreseen(s, period)...)
	}
	slices.SortStableFunc(found, func(a, b Visit) int {
		return cmp.Or(a.decided().PlannedFrom.Compare(b.decided().PlannedFrom), cmp.Compare(a.Sheet.ID, b.Sheet.ID))
	})
	return found
}

// Visit returns one visit.
func (o *Office) Visit(id string) (api.CareMissionDetails, error) {
	return view(o, func(x *tx) (api.CareMissionDetails, error) {
		visit, found := x.visit(id)
		if !found {
			return api.CareMissionDetails{}, fault.New(fault.NotFound, "careMissionId: the office knows no such visit")
		}
		return x.visitAt(visit, x.now), nil
	})
}

// visit also finds one of a series that is not stored yet.
func (x *tx) visit(id string) (Visit, bool) {
	if visit, found := visits.get(x, id); found {
		return visit, true
	}
	return x.foresee(id)
}
