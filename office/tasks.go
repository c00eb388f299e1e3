package office

import (
	"slices"
	"time"

	"github.com/carewire/carewire/internal/fault"
	"github.com/carewire/carewire/transport/api"
)

const (
	open     = "open"
	resolved = "resolved"

	maxIDBytes = 512
)

// agendaEntry is a task's place on the desk.
type agendaEntry struct {
	TaskID     string    `json:"taskId"`
	Since      time.Time `json:"since"` // when it came in, or was resolved
	ResolvedBy string    `json:"resolvedBy,omitempty"`
	// Planned is the start that the visit had when the task came in.
	Planned time.Time `json:"planned,omitzero"`
}

var (
	tasks  = newTable("tasks", undoable, func(t api.Task) place { return place{t.UserID, instant(t.CreationDate), t.ID} })
	agenda = newTable("agenda", undoable, func(e agendaEntry) place {
		if e.ResolvedBy != "" {
			return place{resolved, instant(e.Since), e.TaskID}
		}
		return place{open, instant(e.Since), e.TaskID}
	})

	errNoTask = fault.New(fault.NotFound, "id: the office knows no such task")
)

// AddTask takes a request. One whose id the office has is answered with the stored task.
func (o *Office) AddTask(wanted api.Task) (task api.Task, err error) {
	err = o.update(func(x *tx) error {
		var known bool
		if task, known = tasks.get(x, wanted.ID); known {
			if task.UserID != wanted.UserID || task.Type != wanted.Type {
				return fault.New(fault.Conflict, "id: belongs to another task")
			}
			return nil
		}
		task = wanted
		task.Status, task.Resolution, task.ResolutionComment = api.TaskStatusOpen, "", ""
		if err := x.checkTask(task); err != nil {
			return err
		}
		tasks.put(x, task)
		visit, _ := x.visit(task.CareMissionID)
		agenda.put(x, agendaEntry{TaskID: task.ID, Since: x.now, Planned: visit.decided().PlannedFrom})
		return nil
	})
	return task, err
}

func (x *tx) checkTask(task api.Task) error {
	switch {
	case len(task.ID) > maxIDBytes:
		return fault.New(fault.Invalid, "id: is longer than %d bytes", maxIDBytes)
	case !people.has(x, task.UserID):
		return errNoPerson
	case doubts.has(x, task.UserID):
		return fault.New(fault.Conflict, "userId: the office cannot take requests for this person at present; please call it")
	case !task.To.IsZero() && task.To.Before(task.From):
		return fault.New(fault.Invalid, "to: is before from")
	case task.Type == api.TaskTypeAbsence && task.From.IsZero():
		return fault.New(fault.Invalid, "from: an absence needs it")
	case task.Type == api.TaskTypePhoneCallback: // it may be about a visit that has been deleted
		return nil
	case task.CareMissionID == "" && task.Type != api.TaskTypeCancelCareMission && task.Type != api.TaskTypePostponeCareMission:
		return nil
	}
	visit, err := x.visitOf(task)
	// A request counts from when it was made, however long it was on its way.
	switch details := x.visitAt(visit, task.CreationDate); {
	case err != nil:
		return err
	case task.Type == api.TaskTypeCancelCareMission && !details.IsCancelable:
		return fault.New(fault.Conflict, "careMissionId: this visit cannot be canceled; please call the office")
	case task.Type == api.TaskTypePostponeCareMission && !details.IsShiftable:
		return fault.New(fault.Conflict, "careMissionId: this visit cannot be moved; please call the office")
	}
	return nil
}

func (x *tx) visitOf(task api.Task) (Visit, error) {
	visit, _ := x.visit(task.CareMissionID)
	if visit.Sheet.UserID != task.UserID {
		return Visit{}, fault.New(fault.Conflict, "careMissionId: is not one of this person's visits")
	}
	return visit, nil
}

// Tasks returns the tasks of some people. An unknown person has none.
func (o *Office) Tasks(userIDs []string) ([]api.Task, error) {
	return view(o, func(x *tx) ([]api.Task, error) {
		found := []api.Task{}
		for _, id := range slices.Compact(slices.Sorted(slices.Values(userIDs))) {
			found = slices.AppendSeq(found, tasks.of(x, id))
		}
		return found, nil
	})
}

// missedVisits returns the visits that an absence takes out of the plan.
func (x *tx) missedVisits(absence api.Task) []Visit {
	return slices.DeleteFunc(x.visitsIn(absence.UserID, Period{absence.From, absence.To.Time}), func(v Visit) bool {
		details := x.visitAt(v, x.now)
		return !awaited(details) || !fallsInto(details, absence)
	})
}

// fallsInto leaves out a visit that was over when the absence was reported. An absence without an end is open.
func fallsInto(visit api.CareMissionDetails, absence api.Task) bool {
	away := Period{absence.From, absence.To.Time}
	return away.touches(visit) && !visit.PlannedTo.Before(absence.CreationDate) && !visit.PlannedFrom.Equal(absence.To.Time)
}

func (x *tx) removeTask(id string) {
	tasks.remove(x, id)
	agenda.remove(x, id)
}
