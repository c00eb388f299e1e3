package office

import (
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/carewire/carewire/transport/api"
)

// The interface has no way to change a task. So when a person withdraws a request
// or says when an absence ends, Carewire sends a call back that names the request's id.

// request is a task with the call backs that amend it, oldest first.
type request struct {
	api.Task
	amendments []api.Task
}

// taskHistory is all of one person's tasks.
type taskHistory []request

func (x *tx) taskHistoryOf(userID string) (h taskHistory) {
	places := map[string]int{}
	for task := range tasks.of(x, userID) {
		places[task.ID] = len(h)
		h = append(h, request{Task: task})
	}
	for _, r := range h {
		if r.Type != api.TaskTypePhoneCallback {
			continue
		}
		for word := range strings.FieldsFuncSeq(r.Description, endsID) {
			if i, found := places[word]; found && word != r.ID && len(word) >= minNamedIDBytes {
				h[i].amendments = append(h[i].amendments, r.Task)
				break
			}
		}
	}
	return h
}

func endsID(c rune) bool { return c != '-' && !unicode.IsLetter(c) && !unicode.IsDigit(c) }

// minNamedIDBytes keeps a number in someone's own words from being taken for an id. Carewire's are UUIDs.
const minNamedIDBytes = 16

func (h taskHistory) find(taskID string) request {
	if i := slices.IndexFunc(h, func(r request) bool { return r.ID == taskID }); i >= 0 {
		return h[i]
	}
	return request{}
}

// amendedBy returns the request that a task amends, or zero.
func (h taskHistory) amendedBy(taskID string) request {
	for _, r := range h {
		if slices.ContainsFunc(r.amendments, func(a api.Task) bool { return a.ID == taskID }) {
			return r
		}
	}
	return request{}
}

// isEnd reports whether an amendment gives an absence's end. Any other withdraws the request.
func (r request) isEnd(amendment api.Task) bool {
	return r.Type == api.TaskTypeAbsence && !amendment.To.IsZero()
}

// amended is the request after the amendments that count.
func (r request) amended(counts func(api.Task) bool) (task api.Task, withdrawn bool) {
	task = r.Task
	for _, amendment := range r.amendments {
		switch {
		case !counts(amendment):
		case r.isEnd(amendment):
			task.To = amendment.To
		default:
			withdrawn = true
		}
	}
	return task, withdrawn
}

// wished is the request as the person wants it now.
func (r request) wished() (task api.Task, withdrawn bool) {
	return r.amended(func(api.Task) bool { return true })
}

// agreed is the request with those of its amendments that have been granted.
func (r request) agreed() (task api.Task, withdrawn bool) {
	return r.amended(func(a api.Task) bool { return a.Resolution == api.ResolutionDone })
}

// cancels reports whether a granted request, with its granted amendments, takes a visit out of the plan.
func (r request) cancels(visit api.CareMissionDetails, alsoGranted string) bool {
	task, withdrawn := r.amended(func(a api.Task) bool { return a.Resolution == api.ResolutionDone || a.ID == alsoGranted })
	switch {
	case withdrawn || task.Resolution != api.ResolutionDone:
		return false
	case task.Type == api.TaskTypeAbsence:
		return fallsInto(visit, task)
	}
	return task.Type == api.TaskTypeCancelCareMission && task.CareMissionID == visit.ID
}

// revisions returns the visits to come as they will be once an amendment of a granted request is granted too.
// A visit that another request has canceled stays so.
func (x *tx) revisions(h taskHistory, amendmentID string) (revised []Visit) {
	r := h.amendedBy(amendmentID)
	if r.Resolution != api.ResolutionDone {
		return nil
	}
	for _, visit := range x.visitsIn(r.UserID, Period{From: x.now}) {
		details := x.visitAt(visit, x.now)
		before, after := r.cancels(details, ""), r.cancels(details, amendmentID)
		postponed := r.Type == api.TaskTypePostponeCareMission && r.CareMissionID == details.ID && !visit.MovedFrom.IsZero()
		switch {
		case visit.Sheet.Status != api.CareMissionStatusPlanned || !details.ActualFrom.IsZero() || !details.PlannedFrom.After(x.now):
			continue
		case postponed && visit.Sheet.PlannedFrom.After(x.now):
			visit.MovedFrom, visit.MovedTo = time.Time{}, time.Time{}
		case !before && after && !visit.Canceled:
			visit.Canceled = true
		case before && visit.Canceled && !slices.ContainsFunc(h, func(other request) bool { return other.cancels(details, amendmentID) }):
			visit.Canceled = false
		default:
			continue
		}
		revised = append(revised, visit)
	}
	return revised
}

// isAway reports whether a visit falls into an absence that has been granted.
func (x *tx) isAway(visit api.CareMissionDetails) bool {
	absences, known := x.away[visit.UserID]
	if !known {
		absences = slices.DeleteFunc(x.taskHistoryOf(visit.UserID), func(r request) bool { return r.Type != api.TaskTypeAbsence })
		put(&x.away, visit.UserID, absences)
	}
	return awaited(visit) && slices.ContainsFunc(absences, func(r request) bool { return r.cancels(visit, "") })
}

// absent reports whether a visit is canceled for an absence.
func (x *tx) absent(v Visit) bool {
	canceled := v.Canceled
	v.Canceled = false
	return canceled && x.isAway(v.decided())
}
