package records

import (
	"cmp"
	"context"
	"slices"
	"strconv"
	"strings"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/carewire/carewire/actors/mission/task"
	"github.com/carewire/carewire/actors/model"
)

// Request is a task, and how far it has come.
type Request struct {
	*model.Task
	// RequestID names a task that was made in Carewire, before and after the
	// organisation has given it an id.
	RequestID string
	Delivery  string
	// Requester is the account of the helper who asked, or 0.
	Requester uint64
	// Purpose says why Carewire has worded it itself.
	Purpose string
	// WithdrawnAt and EndsAt are what the organisation has been told of it since.
	WithdrawnAt, EndsAt *timestamppb.Timestamp
}

func requestOf(record *model.TaskRecord) Request {
	return Request{
		Task:      task.Shown(record),
		RequestID: record.Request.Id,
		Delivery:  record.Delivery,
		Requester: record.Requester,
		Purpose:   record.Purpose,
	}
}

// Tasks returns a person's tasks by their creation: those that their
// organisations list, and those that are on their way or were refused.
func (s *Service) Tasks(ctx context.Context, ask Ask) ([]Item[Request], Freshness, error) {
	access, err := s.access(ctx, ask, model.RightViewTasks)
	if err != nil {
		return nil, Freshness{}, err
	}
	parts, freshness, failure := s.gather(ctx, access, model.TopicTasks, nil, "")
	var items []Item[Request]
	for _, link := range access.Links() {
		part := Part{Link: link}
		if i := slices.IndexFunc(parts, func(p Part) bool { return p.Link == link }); i >= 0 {
			part = parts[i]
		}
		requests, err := s.merge(part)
		if err != nil {
			return nil, freshness, err
		}
		for _, request := range requests {
			items = append(items, Item[Request]{Value: request, PersonID: ask.PersonID, OrganizationID: link.OrganizationId})
		}
	}
	if len(items) == 0 {
		return nil, freshness, failure
	}
	slices.SortStableFunc(items, func(a, b Item[Request]) int {
		return a.Value.CreationDate.AsTime().Compare(b.Value.CreationDate.AsTime())
	})
	return items, freshness, nil
}

// merge joins an organisation's list of tasks with the records of those made here.
func (s *Service) merge(part Part) ([]Request, error) {
	records, err := task.Records(s.Node, part.Link)
	if err != nil {
		return nil, err
	}
	fresh := part.CareAnswer != nil && part.AsOf.IsZero()
	theirs := slices.Clone(part.GetTasks())
	var requests []Request
	news := false
	for _, record := range records {
		request := requestOf(record)
		var listed *model.Task
		if record.Delivery == model.TaskDelivered || record.InDoubtUntil != nil {
			listed = task.Match(record, theirs, records)
		}
		switch {
		case listed != nil && (fresh || !record.Closed || record.IsAlarm()):
			request.Task, request.Delivery = listed, model.TaskDelivered
			news = news || listed.Status == model.TaskCompleted && !record.Closed
		case record.Closed && request.Status != model.TaskCompleted:
			continue // the organisation has dropped it
		case record.Delivery == model.TaskRefused && (record.Withdrawn || record.IsAlarm()):
			continue
		}
		theirs = slices.DeleteFunc(theirs, func(t *model.Task) bool { return t == listed })
		if record.Purpose == model.PurposeEscalation { // it quotes a notification, which needs another right
			request.Task = proto.CloneOf(request.Task)
			request.Description = ""
		}
		requests = append(requests, request)
	}
	if news && fresh {
		_ = s.Node.Tell(part.Link.TasksActor(), &model.FollowTasks{Link: part.Link}) // its timer would find it too, later
	}
	for _, listed := range theirs {
		requester, err := s.requester(part.Link, listed)
		if err != nil {
			return nil, err
		}
		requests = append(requests, Request{Task: listed, Delivery: model.TaskDelivered, Requester: requester})
	}
	for i := range requests {
		requests[i].amendBy(records)
	}
	return requests, nil
}

func (s *Service) requester(client *model.Link, listed *model.Task) (uint64, error) {
	account, err := (&model.Link{OrganizationId: client.OrganizationId, UserId: listed.RequestingUserId}).Account(s.Node)
	if digits, invited := strings.CutPrefix(listed.RequestingUserId, model.InvitedPrefix); invited {
		id, _ := strconv.ParseUint(digits, 10, 64)
		account = cmp.Or(account, id)
	}
	return account, err
}
