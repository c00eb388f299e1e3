package office

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/carewire/carewire/transport/api"
)

// Purpose says why Carewire has worded a call back itself. It is empty for a person's own.
type Purpose string

// The purposes.
const (
	MissedVisit Purpose = "missedVisit"
	Withdrawal  Purpose = "withdrawal"
	AbsenceEnd  Purpose = "absenceEnd"
	Unread      Purpose = "unread"
	// NotMet is raised by the office itself.
	NotMet Purpose = "notMet"
)

// openings are the words before the colon of such a call back. The interface has no field for its purpose.
var openings = map[string]Purpose{"Missed visit": MissedVisit, "Withdrawn": Withdrawal, "End of absence": AbsenceEnd, "Unread notification": Unread, "Not met": NotMet}

func purposeOf(task api.Task) Purpose {
	opening, _, found := strings.Cut(task.Description, ":")
	purpose := openings[opening]
	ownWords := purpose.AboutArrival() && task.CareMissionID == ""
	if !found || task.Type != api.TaskTypePhoneCallback || ownWords {
		return ""
	}
	return purpose
}

// IsAlarm reports whether the task was raised, and nobody has asked for anything.
func (p Purpose) IsAlarm() bool { return p.AboutArrival() || p == Unread }

// AboutArrival reports whether the task is about a visit that has not taken place.
func (p Purpose) AboutArrival() bool { return p == MissedVisit || p == NotMet }

// Case is a task with what a coordinator needs to decide on it.
type Case struct {
	// Task has the end that the person has last given, while it is undecided.
	api.Task
	Purpose
	Person    Person
	Requester Requester
	// Visits are the one that it names, or the planned ones that an absence covers.
	// For an amendment they are those that granting it changes, as they will be.
	Visits []api.CareMissionDetails
	// Report is that of the visit which a call back names.
	Report Report
	// MovedFrom is the start that the visit had when the task came in, if it has another now.
	MovedFrom time.Time
	// Amendments withdraw it or give its end, and Amends is the request to which it does that.
	Amendments []api.Task
	Amends     api.Task
	Withdrawn  bool
	ResolvedBy string
	Since      time.Time
}

// Requester is who has asked for someone else. It is zero if the person asked themselves.
type Requester struct {
	// ID is empty for someone who is not among the office's people.
	ID string
	// Name is then Carewire's words, with any number in them.
	Name, Phone string
}

// Case returns one task.
func (o *Office) Case(taskID string) (Case, error) {
	return view(o, func(x *tx) (Case, error) {
		e, found := agenda.get(x, taskID)
		if !found {
			return Case{}, errNoTask
		}
		return x.caseOf(e), nil
	})
}

// OpenCases returns at most limit tasks that await a decision: the alarms and then the others, each oldest first.
func (o *Office) OpenCases(limit int) ([]Case, error) {
	return view(o, func(x *tx) ([]Case, error) {
		var alarms, others []agendaEntry
		for e := range agenda.of(x, open) {
			if task, _ := tasks.get(x, e.TaskID); purposeOf(task).IsAlarm() {
				alarms = append(alarms, e)
			} else {
				others = append(others, e)
			}
		}
		return api.Each(take(slices.Values(append(alarms, others...)), limit), x.caseOf), nil
	})
}

// ResolvedCases returns the newest tasks that were resolved since a time, at most limit.
func (o *Office) ResolvedCases(since time.Time, limit int) ([]Case, error) {
	return view(o, func(x *tx) ([]Case, error) {
		entries := slices.Collect(agenda.between(x, resolved, instant(since), ""))
		slices.Reverse(entries)
		return api.Each(entries[:min(len(entries), limit)], x.caseOf), nil
	})
}

func (x *tx) caseOf(e agendaEntry) Case {
	task, _ := tasks.get(x, e.TaskID)
	h := x.taskHistoryOf(task.UserID)
	own, amended := h.find(task.ID), h.amendedBy(task.ID)
	c := Case{Purpose: purposeOf(task), Amendments: own.amendments, Amends: amended.Task, ResolvedBy: e.ResolvedBy, Since: e.Since}
	c.Task, c.Withdrawn = own.wished()
	if c.ResolvedBy != "" {
		c.Task, _ = own.agreed()
	}
	c.Person, _ = people.get(x, c.UserID)
	c.Requester, c.Description = x.requesterOf(task)
	switch {
	case amended.ID != "":
		c.Purpose = Withdrawal
		if amended.isEnd(task) {
			c.Purpose = AbsenceEnd
		}
		if c.ResolvedBy == "" {
			c.Visits = api.Each(x.revisions(h, task.ID), x.planned)
		}
	case c.Type == api.TaskTypeAbsence:
		c.Visits = api.Each(x.missedVisits(c.Task), x.planned)
	case c.CareMissionID != "":
		if c.Report = x.report(c.UserID, c.CareMissionID); c.Report.Visit.UserID != "" {
			c.Visits = append(c.Visits, c.Report.Visit)
			if !e.Planned.Equal(c.Report.Visit.PlannedFrom) {
				c.MovedFrom = e.Planned
			}
		}
	}
	return c
}

// requesterOf also returns the description without the line in which Carewire names a helper whom the office has not registered.
func (x *tx) requesterOf(task api.Task) (_ Requester, description string) {
	if task.RequestingUserID == "" {
		return Requester{}, task.Description
	}
	if person, found := people.get(x, task.RequestingUserID); found {
		return Requester{person.ID, person.Name(), cmp.Or(person.PhoneNumber, person.PhoneNumber2)}, task.Description
	}
	lastLine := strings.LastIndex(task.Description, "\n") + 1
	if asker, named := strings.CutPrefix(task.Description[lastLine:], "Asked by "); named {
		return Requester{Name: asker}, strings.TrimSpace(task.Description[:lastLine])
	}
	return Requester{Name: "a helper"}, task.Description
}

// Absences returns a person's granted absences that are not over.
func (o *Office) Absences(userID string) ([]api.Task, error) {
	return about(o, userID, func(x *tx) (found []api.Task) {
		for _, r := range x.taskHistoryOf(userID) {
			task, withdrawn := r.agreed()
			granted := task.Resolution == api.ResolutionDone && !withdrawn
			if task.Type == api.TaskTypeAbsence && granted && (task.To.IsZero() || task.To.After(x.now)) {
				found = append(found, task)
			}
		}
		return found
	})
}
