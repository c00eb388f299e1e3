package org

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/google/uuid"
	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/internal/fault"
)

// The verdicts of a [Finding].
const (
	VerdictOK        = "ok"
	VerdictTolerated = "tolerated" // it deviates, and Carewire copes
	VerdictFailed    = "failed"
	VerdictUntested  = "untested"
)

// Finding is how one webhook compares with the interface. It holds no care data.
type Finding struct {
	Webhook string
	Verdict string
	Notes   []string
}

// Check calls each read webhook for the person whom the organisation knows as
// userID. With write it also posts one task.
func (s *Service) Check(ctx context.Context, hooks Webhooks, id, userID string, write bool) ([]Finding, error) {
	if err := model.CheckID("userId", userID); err != nil {
		return nil, err
	}
	o, err := model.FindOrganization(ctx, s.Node, "id", id)
	if err != nil {
		return nil, err
	}
	if o.Url == "" {
		return nil, fault.New(fault.Conflict, "id: the organisation has no webhooks; give their address with `carewire org set %s --url URL`", id)
	}
	c := &checker{witness: witness{s.Node, hooks, o, &model.Link{OrganizationId: id, UserId: userID}}}
	now := s.Node.Now().In(o.Zone())
	near, past := model.Around(now, 90, 90), model.Around(now, 365, 0)

	person := c.read(ctx, model.TopicUser, nil, "").GetUsers()
	if o.Live() && len(person) > 0 && person[0].Type == model.RoleEmployee {
		c.read(ctx, model.TopicAssignments, model.Around(now, 7, 7), "")
		return c.findings, nil
	}
	if missions := c.read(ctx, model.TopicMissions, near, "").GetMissions(); len(missions) > 0 {
		c.read(ctx, model.TopicMission, nil, missions[0].Id)
	} else {
		c.add(model.TopicMission, VerdictUntested, "needs a person with a visit within 90 days")
	}
	c.read(ctx, model.TopicTasks, nil, "")
	c.read(ctx, model.TopicContacts, nil, "")
	c.read(ctx, model.TopicPicture, nil, "")
	c.read(ctx, model.TopicPlan, near, "")
	invoices := c.read(ctx, model.TopicInvoices, past, "").GetInvoices()
	if i := slices.IndexFunc(invoices, func(i *model.Invoice) bool { return i.FileReferenceId != "" }); i >= 0 {
		c.read(ctx, model.TopicFile, nil, invoices[i].FileReferenceId)
	} else {
		c.add(model.TopicFile, VerdictUntested, "needs a person with an invoice of the last year that has a fileReferenceId")
	}
	c.read(ctx, model.TopicVitals, past, "")
	if o.Live() {
		c.add(model.TopicAssignments, VerdictUntested, "needs an employee; check again with the id of one")
	}
	if write {
		c.post(ctx, &model.Task{
			Id:           uuid.NewString(),
			UserId:       userID,
			Type:         model.TaskPhoneCallback,
			CreationDate: timestamppb.New(now),
			Description:  "A test of the connection to Carewire. Nobody needs a call; please close this task.",
			Status:       model.TaskOpen,
		})
	}
	return c.findings, nil
}

type checker struct {
	witness
	findings []Finding
}

func (c *checker) add(webhook, verdict string, notes ...string) {
	const most = 10
	if len(notes) > most {
		notes = append(notes[:most], fmt.Sprintf("and %d more", len(notes)-most))
	}
	c.findings = append(c.findings, Finding{Webhook: webhook, Verdict: verdict, Notes: notes})
}

func (c *checker) read(ctx context.Context, topic string, period *model.Period, id string) *model.CareAnswer {
	query := &model.CareQuery{Link: c.link, Topic: topic, Period: period, Id: id}
	reply, err := c.hooks.Inspect(ctx, c.org, query)
	absent := fault.Has(err, fault.NotFound)
	saidSo := func() bool { return errors.Is(c.hear(ctx, topic, func() error { return err }), errSaidSo) }
	switch {
	case absent && topic != model.TopicVitals && query.IsList() && saidSo():
		c.add(topic, VerdictTolerated, "it answers 404, 204 or null, which is read as an empty list; if the person has any, the webhook is missing")
		return nil
	case absent && topic == model.TopicPicture:
		c.add(topic, VerdictUntested, "needs a person with a picture")
		return nil
	case absent && topic == model.TopicVitals:
		c.add(topic, VerdictUntested, "is not offered, and is optional; or the person has no vital data")
		return nil
	case absent && topic == model.TopicUser:
		c.add(topic, VerdictFailed, fault.From(err).Description+"; check --user, and the path in the organisation's --url")
		return nil
	case err == nil:
		err = reply.keepOwn(query)
	}
	if err != nil {
		c.add(topic, VerdictFailed, fault.From(err).Description)
		return nil
	}
	if period != nil && slices.ContainsFunc(reply.Missions, func(m *model.CareMission) bool {
		days := model.Around(m.PlannedFrom.AsTime(), 2, 2)
		return days.To < period.From || days.From > period.To
	}) {
		reply.Tolerated = append(reply.Tolerated, "plannedFrom: is outside the days that were asked for; check that it is read as it was meant")
	}
	var notes []string
	for _, reason := range slices.Compact(reply.Skipped) {
		notes = append(notes, "left out: "+reason)
	}
	notes = append(notes, contradictions(reply.CareAnswer)...)
	switch {
	case len(notes) > 0:
		c.add(topic, VerdictFailed, append(notes, reply.Tolerated...)...)
	case len(reply.Tolerated) > 0:
		c.add(topic, VerdictTolerated, reply.Tolerated...)
	default:
		c.add(topic, VerdictOK)
	}
	return reply.CareAnswer
}

// contradictions are shown to people as they were sent, but cannot all be what was meant.
func contradictions(answer *model.CareAnswer) (notes []string) {
	if slices.ContainsFunc(answer.Missions, func(m *model.CareMission) bool { return m.PlannedTo.AsTime().Before(m.PlannedFrom.AsTime()) }) {
		notes = append(notes, "plannedTo: is before plannedFrom; a visit through the night ends on the next day")
	}
	if repeatsID(answer.Missions) || repeatsID(answer.Tasks) || repeatsID(answer.Users) || repeatsID(answer.Invoices) {
		notes = append(notes, "id: is the same for several items, so details, reminders and changes cannot tell them apart")
	}
	return notes
}

func repeatsID[T interface{ GetId() string }](items []T) bool {
	ids := map[string]bool{}
	for _, item := range items {
		ids[item.GetId()] = true
	}
	return len(ids) < len(items)
}

func (c *checker) post(ctx context.Context, task *model.Task) {
	const webhook = "create task"
	stored, err := c.hooks.CreateTask(ctx, c.org, task)
	if err != nil {
		c.add(webhook, VerdictFailed, "the task was not taken: "+fault.From(err).Description)
		return
	}
	listed, err := c.hooks.Read(ctx, c.org, &model.CareQuery{Link: c.link, Topic: model.TopicTasks})
	same := func(other *model.Task) bool { return other.Id == stored.GetId() }
	switch {
	case stored == nil:
		c.add(webhook, VerdictTolerated, "the reply is not the stored Task, so Carewire has to find it by its content")
	case err != nil || !slices.ContainsFunc(listed.Tasks, same):
		c.add(webhook, VerdictFailed, "the new task is not in the list of tasks, so a lost reply would have it posted twice")
	case stored.Id != task.Id && stored.CreationDate.AsTime().Sub(task.CreationDate.AsTime()).Abs() > 5*time.Minute:
		c.add(webhook, VerdictTolerated, "the task has another id and creationDate, so after a lost reply it may be posted twice; check the clock and --time-zone")
	case stored.Id != task.Id && stored.Description != task.Description:
		c.add(webhook, VerdictTolerated, "the task has another id and description, so after a lost reply it may be posted twice")
	default:
		c.add(webhook, VerdictOK)
	}
}
