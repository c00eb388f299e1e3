package mission

import (
	"cmp"
	"fmt"
	"time"

	"github.com/carewire/carewire/actors/mission/visit"
	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/cluster"
)

const (
	checkTimer = "arrival"
	// Pages tell a carer's notices by this start of their ids.
	roundNotice  = "round-"
	missedNotice = "missed-"
)

func planCheck(t *cluster.Turn, state *model.MissionState, later time.Duration) {
	if due := state.GetAlarms().GetDue(); due != nil {
		t.SetTimer(checkTimer, due.AsTime().Add(later), &model.CheckArrival{Link: state.Link, Id: state.Id})
	} else {
		t.CancelTimer(checkTimer)
	}
}

// checkArrival judges the visit by what is known, whether or not the organisation answers.
func (v *mission) checkArrival(t *cluster.Turn, m *model.CheckArrival) (*cluster.Done, error) {
	return v.readThen(t, m, func(t *cluster.Turn, _ bool) error {
		if changed, err := v.step(t, m); changed || err != nil {
			return err
		}
		// The visit has moved, or the clock has gone back. A timer that is set to the time at which it rang would end.
		state, err := State(t, m.Link, m.Id)
		planCheck(t, state, time.Millisecond)
		return err
	})
}

// carryOut stages an effect. What concerns one person goes on one lane, so that the end of an alarm follows the alarm.
func carryOut(t *cluster.Turn, input visit.Input, e visit.Effect) error {
	link := input.GetLink()
	switch e.Kind {
	case visit.Forward:
		forward(t, input.(*model.RecordEvent))
		return nil
	case visit.TellCarer, visit.UntellCarer:
		return tellCarer(t, &model.Link{OrganizationId: link.OrganizationId, UserId: e.Carer}, e)
	}
	client, accountErr := link.Account(t)
	o, err := cluster.Get[*model.Organization](t, model.OrganizationKey(link.OrganizationId))
	if err := cmp.Or(accountErr, err); err != nil || client == 0 {
		return err
	}
	notice := &model.Notice{Link: link, Id: missedNotice + e.ID, Kind: e.Notice, Mission: e.Visit, Phone: o.GetPhone()}
	if e.Kind == visit.Raise {
		text := fmt.Sprintf("Missed visit: nobody is known to have come to the visit planned for %s. Please call the client and the carer.", o.Clock(e.Visit.PlannedFrom.AsTime()))
		alarm := link.CallBack(e.ID, model.PurposeMissed, t.Now(), text)
		alarm.Request.CareMissionId = input.GetId()
		t.Send(link.TasksActor(), &model.RaiseTask{Record: alarm})
	} else {
		t.Send(link.TasksActor(), &model.WithdrawTask{Link: link, RequestId: e.ID})
		t.Send(model.UserActor(client), &model.Retract{Sender: &model.Sender{OrganizationId: link.OrganizationId, Source: model.NoticeSource}, Id: notice.Id})
		notice.Id += "-over"
	}
	t.Send(model.UserActor(client), notice)
	return nil
}

// tellCarer names the visit by its time alone, because an inbox outlasts a carer's sight of the client.
func tellCarer(t *cluster.Turn, link *model.Link, e visit.Effect) error {
	carer, err := link.Holder(t)
	if !carer.IsStaff(link.OrganizationId) {
		return err
	}
	if e.Kind == visit.UntellCarer {
		t.Send(model.UserActor(carer.Id), retraction(e.ID))
		return nil
	}
	t.Send(model.UserActor(carer.Id), &model.Notice{
		OrganizationId: link.OrganizationId,
		Id:             roundNotice + e.ID,
		Kind:           e.Notice,
		Mission:        &model.CareMission{Id: e.Visit.Id, PlannedFrom: e.Visit.PlannedFrom},
	})
	return nil
}

// retraction takes back what a carer was told.
func retraction(effectID string) *model.Retract {
	return &model.Retract{Sender: &model.Sender{Source: model.NoticeSource}, Id: roundNotice + effectID}
}
