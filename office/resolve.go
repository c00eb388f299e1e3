package office

import (
	"time"

	"github.com/carewire/carewire/internal/fault"
	"github.com/carewire/carewire/office/words"
	"github.com/carewire/carewire/transport/api"
)

// Decision is a coordinator's answer to a task.
type Decision struct {
	By         string
	Resolution api.Resolution
	Comment    string
	From, To   time.Time // of a visit that is moved; without To it keeps its length
	Grant      Grant     // for a relative who is linked
	// Amendments is how many the task had when the coordinator read it.
	Amendments int
}

// Begin shows the person that someone is working on their task.
func (o *Office) Begin(taskID string) error {
	return o.update(func(x *tx) error {
		task, err := x.undecided(taskID)
		if err == nil {
			task.Status = api.TaskStatusInProgress
			tasks.put(x, task)
		}
		return err
	})
}

// Resolve completes a task with its amendments, and gives it its effect if it is granted.
// The person hears of that from Carewire, which follows the task and knows their language.
func (o *Office) Resolve(taskID string, decision Decision) error {
	if len(decision.Comment) > maxTextBytes {
		return words.Refusal(fault.Invalid, "comment: is longer than %d bytes; shorten it", maxTextBytes)
	}
	c, err := o.Case(taskID)
	if err != nil {
		return err
	}
	return o.As(decision.By).act(Decided, c.UserID, func(x *tx) error {
		task, err := x.undecided(taskID)
		if err != nil {
			return err
		}
		h := x.taskHistoryOf(task.UserID)
		own := h.find(taskID)
		wished, withdrawn := own.wished()
		switch amended := h.amendedBy(taskID); {
		case amended.ID != "" && amended.Status != api.TaskStatusCompleted:
			return words.Refusal(fault.Conflict, "task: changes a request that is still open; decide on that one")
		case withdrawn && decision.Resolution == api.ResolutionDone:
			return words.Refusal(fault.Conflict, "task: has been withdrawn, and cannot be granted")
		case decision.Amendments != len(own.amendments):
			return words.Refusal(fault.Conflict, "task: has changed since you opened it; read it again, and then decide")
		case decision.Resolution == api.ResolutionDone:
			if err := x.carryOut(h, wished, decision); err != nil {
				return err
			}
		}
		x.complete(task, decision)
		for _, amendment := range own.amendments {
			x.complete(amendment, Decision{By: decision.By, Resolution: api.ResolutionDone})
		}
		x.refresh(task.UserID)
		return nil
	})
}

func (x *tx) complete(task api.Task, decision Decision) {
	task.Status, task.Resolution, task.ResolutionComment = api.TaskStatusCompleted, decision.Resolution, decision.Comment
	tasks.put(x, task)
	agenda.put(x, agendaEntry{TaskID: task.ID, Since: x.now, ResolvedBy: decision.By})
}

func (x *tx) undecided(taskID string) (api.Task, error) {
	task, found := tasks.get(x, taskID)
	switch {
	case !found:
		return task, errNoTask
	case task.Status == api.TaskStatusCompleted:
		return task, words.Refusal(fault.Conflict, "task: has been resolved already, and stays as it is")
	}
	return task, nil
}

func (x *tx) carryOut(h taskHistory, task api.Task, decision Decision) error {
	switch task.Type {
	case api.TaskTypeCancelCareMission:
		return x.cancel(task)
	case api.TaskTypePostponeCareMission:
		return x.move(task, decision.From, decision.To)
	case api.TaskTypeAbsence:
		missed := x.missedVisits(task)
		for i := range missed {
			missed[i].Canceled = true
		}
		x.replan(missed...)
	case api.TaskTypeLinkUser:
		return x.link(task, decision.Grant)
	case api.TaskTypePhoneCallback:
		x.replan(x.revisions(h, task.ID)...)
	}
	return nil
}

// replan stores decisions on visits that a person has asked for.
func (x *tx) replan(decided ...Visit) {
	x.news.answered = true
	for _, visit := range decided {
		old, _ := x.visit(visit.Sheet.ID)
		visit.Decided = x.now
		visitKind.store(x, old, visit, nil)
	}
}

func (x *tx) cancel(task api.Task) error {
	visit, err := x.visitOf(task)
	if err != nil {
		return err
	}
	if x.visitAt(visit, x.now).Status == api.CareMissionStatusCompleted {
		return words.Refusal(fault.Conflict, "visit: has taken place; decline the task")
	}
	visit.Canceled = true
	x.replan(visit)
	return nil
}

func (x *tx) move(task api.Task, from, to time.Time) error {
	visit, err := x.visitOf(task)
	before := x.visitAt(visit, x.now)
	if to.IsZero() {
		to = from.Add(before.PlannedTo.Sub(before.PlannedFrom))
	}
	switch {
	case err != nil:
		return err
	case before.Status != api.CareMissionStatusPlanned:
		return words.Refusal(fault.Conflict, "visit: is %s, and cannot be moved; decline the task", words.Term(string(before.Status)))
	case !awaited(before):
		return words.Refusal(fault.Conflict, "visit: has begun, and cannot be moved; decline the task")
	case !from.After(x.now):
		return words.Refusal(fault.Invalid, "start: must be a time that is still to come")
	case to.Before(from) || to.Sub(from) > MaxVisitLength:
		return words.Refusal(fault.Invalid, "end: must be after the start, and within a week of it")
	}
	visit.MovedFrom, visit.MovedTo = from, to
	x.replan(visit)
	return nil
}

func (x *tx) link(task api.Task, grant Grant) error {
	switch _, problem := x.checkGrant(grant); {
	case !problem.IsZero():
	case grant.ClientID != task.UserID && grant.HelperID != task.UserID: // a slip would open a stranger's records
		return words.Refusal(fault.Invalid, "client, relative: one of them must be %s, whose task this is", task.UserID)
	case len(grant.Rights) == 0:
		return errNoRights
	}
	return x.setRights(grant)
}
