package org

import (
	"context"
	"errors"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/internal/fault"
)

// Webhooks calls organisations' systems. Every call ends within its
// organisation's deadline. An error is a fault that holds no care data, except
// for the reason of a refused task.
type Webhooks interface {
	// Read fails with NotFound if the system says so, with TooLarge for a file
	// past the limit, and else with Unavailable.
	Read(ctx context.Context, o *model.Organization, query *model.CareQuery) (Reply, error)
	// Inspect is Read, and also lists the deviations that Read puts up with.
	Inspect(ctx context.Context, o *model.Organization, query *model.CareQuery) (Reply, error)
	// CreateTask returns the task as the system stored it, or nil if it took the
	// task without saying how. A final fault is a refusal. After any other error
	// the system may have the task, unless that is [ErrNotSent].
	CreateTask(ctx context.Context, o *model.Organization, task *model.Task) (*model.Task, error)
	// PostEvent returns nil once the system has the event. A final fault is a refusal of this one event.
	PostEvent(ctx context.Context, o *model.Organization, missionID string, event *model.VisitEvent) error
	// CountLeftOut tells the operator's metrics of items that a person was not shown.
	CountLeftOut(organizationID string, items int)
}

// Failures that say what became of a request. Each is matched by its name.
var (
	// ErrNotSent is a request that never left.
	ErrNotSent = fault.New(fault.Unavailable, "the request was not sent").Named("webhook_not_sent")
	// ErrNoAnswer is a request that the system may still be working on.
	ErrNoAnswer = fault.New(fault.Unavailable, "the request was not answered").Named("webhook_no_answer")
	// ErrDuplicate is a refusal which says that the system has such a task already.
	ErrDuplicate = fault.New(fault.Conflict, "the task exists already").Named("webhook_duplicate")
	// ErrNoSystem is an organisation that has no webhooks.
	ErrNoSystem = fault.New(fault.Unavailable, "the care organisation has no system connected").Named("no_system")
)

// Read asks a person's organisation, and returns only what belongs to that
// person. A list says how many items it lacks, and one that lacks all has failed.
func Read(ctx context.Context, node *cluster.Node, hooks Webhooks, query *model.CareQuery) (*model.CareAnswer, error) {
	reply, err := read(ctx, node, hooks, query)
	if err == nil && reply.LeftOut > 0 && reply.Items() == 0 {
		err = fault.New(fault.Unavailable, "the care organisation's system sent a list of which nothing can be used: %s", reply.Skipped[0])
	}
	if err != nil {
		return nil, err
	}
	return reply.CareAnswer, nil
}

// ReadTasks returns a person's tasks, and whether one that is not among them is
// sure not to exist. Some systems list everyone's, which casts no doubt on that.
func ReadTasks(ctx context.Context, node *cluster.Node, hooks Webhooks, link *model.Link) (tasks []*model.Task, whole bool, err error) {
	reply, err := read(ctx, node, hooks, &model.CareQuery{Link: link, Topic: model.TopicTasks})
	if fault.Has(err, fault.NotFound) {
		return nil, true, nil
	}
	return reply.GetTasks(), int(reply.GetLeftOut()) == reply.foreign, err
}

// read counts what goes wrong for the operator.
func read(ctx context.Context, node *cluster.Node, hooks Webhooks, query *model.CareQuery) (Reply, error) {
	o, err := Connected(ctx, node, query.Link.OrganizationId)
	if err != nil {
		return Reply{}, err
	}
	var reply Reply
	call := func() (err error) {
		if reply, err = hooks.Read(ctx, o, query); err == nil {
			err = reply.keepOwn(query)
		}
		return err
	}
	if query.Topic == model.TopicPicture || query.Topic == model.TopicUser { // nobody is misled by their absence
		err = call()
	} else {
		err = witness{node, hooks, o, query.Link}.hear(ctx, query.Topic, call)
	}
	if errors.Is(err, errSaidSo) && query.IsList() {
		return Reply{CareAnswer: &model.CareAnswer{}}, nil
	}
	if err != nil && !fault.Final(err) && ctx.Err() == nil {
		ReportFailure(node, o.Id, query.Topic, err)
	}
	if count := int(reply.GetLeftOut()); count > 0 {
		hooks.CountLeftOut(o.Id, count)
		report(node, o.Id, &model.WebhookHealth{SkippedItems: tally(node, count, query.Topic+": "+reply.Skipped[0])})
	}
	return reply, err
}

// CreateTask is [Webhooks.CreateTask], with a refusal that may be a proxy's put to the test.
func CreateTask(ctx context.Context, node *cluster.Node, hooks Webhooks, o *model.Organization, link *model.Link, task *model.Task) (*model.Task, error) {
	var stored *model.Task
	err := witness{node, hooks, o, link}.hear(ctx, "", func() (err error) {
		stored, err = hooks.CreateTask(ctx, o, task)
		return err
	})
	return stored, err
}

// Connected returns an organisation that has webhooks.
func Connected(ctx context.Context, node *cluster.Node, id string) (*model.Organization, error) {
	o, err := model.FindOrganization(ctx, node, "organizationId", id)
	if err == nil && o.Url == "" {
		return nil, ErrNoSystem
	}
	return o, err
}
