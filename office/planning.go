package office

import (
	"cmp"
	"slices"
	"time"

	"github.com/carewire/carewire/office/words"
	"github.com/carewire/carewire/transport/api"
)

// This file is what a row or a form does to a visit.

var visitKind = &kind[Visit]{
	table:   visits,
	columns: visitColumns,
	owner:   func(v Visit) string { return v.Sheet.UserID },
	title:   visitTitle,
	find:    (*tx).visit,
	shown:   (*tx).shownVisit,
	merge:   (*tx).keepDecisions,
	edit:    (*tx).editVisit,
	prepare: (*run).prepareVisit,
	mixUp:   visitMixUp,
	changed: (*tx).visitChanged,
}

func visitTitle(x *tx, v Visit) string {
	return v.Sheet.Subject + ", " + x.moment(v.decided().PlannedFrom)
}

// shownVisit has the desk's decisions, and is completed if a carer has said so.
func (x *tx) shownVisit(v Visit) Visit {
	shown := v.decided()
	shown.Status = x.visitAt(v, x.now).Status
	return Visit{Sheet: shown}
}

// since compares with the time in an export, which has whole seconds.
func since(exported time.Time, changes ...time.Time) bool {
	return slices.ContainsFunc(changes, func(t time.Time) bool { return t.Truncate(time.Second).After(exported) })
}

// keepDecisions carries the desk's decisions over to a new row of the spreadsheet,
// except where that row itself has changed. A cancellation is for one day.
func (x *tx) keepDecisions(v, old Visit) Visit {
	day := x.day(v.Sheet.PlannedFrom)
	sameDay := day == x.day(old.Sheet.PlannedFrom) || day == x.day(old.decided().PlannedFrom)
	v.Canceled = old.Canceled && sameDay && v.Sheet.Status == old.Sheet.Status
	v.Origin, v.Decided = old.Origin, old.Decided
	if sameTimes(v.Sheet, old.Sheet) {
		v.MovedFrom, v.MovedTo, v.Made = old.MovedFrom, old.MovedTo, old.Made
	}
	movedAhead := !sameDay && v.Sheet.PlannedFrom.After(x.now)
	if movedAhead && !v.Sheet.ActualFrom.IsZero() && v.Sheet.ActualFrom.Equal(old.Sheet.ActualFrom) {
		v.Sheet.ActualFrom, v.Sheet.ActualTo, v.Sheet.ActualServices = time.Time{}, api.EndTime{}, nil
	}
	if movedAhead && old.Sheet.Status == api.CareMissionStatusCompleted && v.Sheet.Status == old.Sheet.Status {
		v.Sheet.Status = api.CareMissionStatusPlanned
	}
	return v
}

// editVisit keeps the spreadsheet's times and status beside those that a coordinator wants.
func (x *tx) editVisit(wanted, old Visit) Visit {
	want, shown, v := wanted.Sheet, x.shownVisit(old).Sheet, old
	v.Sheet = want
	v.Sheet.PlannedFrom, v.Sheet.PlannedTo, v.Sheet.Status = old.Sheet.PlannedFrom, old.Sheet.PlannedTo, old.Sheet.Status
	if x.carerName(want.NameCareGiver) == x.carerName(shown.NameCareGiver) {
		v.Sheet.NameCareGiver = old.Sheet.NameCareGiver
	}
	switch {
	case sameTimes(want, shown):
	case sameTimes(want, old.Sheet):
		v.MovedFrom, v.MovedTo = time.Time{}, time.Time{}
	default:
		v.MovedFrom, v.MovedTo = want.PlannedFrom, want.PlannedTo.Time
	}
	if want.Status != shown.Status {
		v.Canceled, v.Dropped, v.Made = want.Status == api.CareMissionStatusCanceled, false, want.Status == api.CareMissionStatusCompleted
		if !v.Canceled {
			v.Sheet.Status = api.CareMissionStatusPlanned
		}
	}
	v.Decided = x.now
	return v
}

func (r *run) prepareVisit(at source, v, old Visit) Visit {
	if r.batch.Form && r.absent(old) && !sameTimes(old.decided(), v.decided()) { // unless it is still in the absence
		v.Canceled = false
	}
	was, is, isNew := old.decided(), v.decided(), old.Sheet.ID == ""
	if isNew {
		v.Origin = r.origin(at)
		if r.batch.Form {
			v.Decided = r.now
		}
	}
	v.Origin = cmp.Or(v.Origin, old.Origin)
	v.Revised = old.Revised
	if !isNew && len(differences(r.tx, visitColumns, old, v)) > 0 {
		v.Revised = r.now
	}
	if !at.exported.IsZero() {
		r.watchExport(at, v, old)
	}
	if !isNew && is.UserID == was.UserID && sameTimes(was, is) {
		decided := v.Canceled || !v.MovedFrom.IsZero()
		if decided && !r.edits(at, old) && is.PlannedFrom.After(r.now) && v.Sheet.Status == api.CareMissionStatusPlanned {
			r.note(at, "the desk has canceled or moved this visit, and that stands: %s, %s", visitTitle(r.tx, v), words.Term(string(is.Status)))
		}
		return v
	}
	if r.isAway(is) {
		v.Canceled = true
		r.query(at, "%s is away then, so the visit is canceled: %s", r.nameOf(is.UserID), visitTitle(r.tx, v))
	} else if !isNew && is.Status == api.CareMissionStatusCanceled && was.Status == is.Status && v.Sheet.Status == old.Sheet.Status {
		r.note(at, "has a new time, and stays canceled: %s", visitTitle(r.tx, v))
	}
	r.noteOddities(at, is)
	return v
}

// watchExport looks for a row of an export that would take back what has been done since.
func (r *run) watchExport(at source, v, old Visit) {
	id, _ := seriesAndDay(v.Sheet.ID)
	s, _ := series.get(r.tx, id)
	if !since(at.exported, old.Decided, old.Revised, s.Revised) {
		return
	}
	if old.Sheet.ID == "" || len(differences(r.tx, visitColumns, r.shownVisit(old), r.shownVisit(v))) > 0 {
		r.suspect(at, words.New("%s for %s has been changed since this file was exported, and this would change it again", visitTitle(r.tx, v), r.nameOf(v.Sheet.UserID)))
	}
}

// noteOddities points out what can be, but seldom is.
func (r *run) noteOddities(at source, visit details) {
	const (
		earliestHour, eveningHour = 5, 17
		day, far                  = 24 * time.Hour, 2 * 365 * 24 * time.Hour
	)
	if visit.Status != api.CareMissionStatusPlanned {
		return
	}
	from := visit.PlannedFrom.In(r.zone())
	switch length := visit.PlannedTo.Sub(from); {
	case from.Sub(r.now) > far:
		r.query(at, "is more than two years ahead: %s", from)
	case r.now.Sub(visit.PlannedTo.Time) > day && visit.ActualFrom.IsZero():
		r.query(at, "is planned, but its time has passed: %s", from)
	case visit.PlannedTo.Before(r.now) && visit.ActualFrom.IsZero():
		r.note(at, "is planned, but its time has passed: %s", from)
	case length == 0:
		r.note(at, "ends when it starts: %s", from)
	case length > day/2 && length < day-time.Hour && from.Hour() < eveningHour && r.day(from) != r.day(visit.PlannedTo.Time):
		r.query(at, "lasts until the next day: %s", visit.PlannedTo.In(r.zone()))
	case from.Hour() < earliestHour:
		r.note(at, "starts in the night: %s", from)
	}
	if client, _ := people.get(r.tx, visit.UserID); client.Type != api.UserTypeClient {
		r.note(at, "%s is no client, and gets a visit", r.nameOf(visit.UserID))
	}
}

// visitChanged follows a visit, which is zero before it is added and after it is deleted.
func (x *tx) visitChanged(old, visit Visit) {
	if visit.Sheet.ID == "" {
		rota.remove(x, old.Sheet.ID)
	} else {
		x.putOnRota(visit)
	}
	x.announce(old, visit)
}
