package records

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/carewire/carewire/actors/mission/task"
	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/actors/policy"
	"github.com/carewire/carewire/actors/privacy/audit"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/internal/fault"
)

// The interface has no way to change a task. So a change of mind is a task of its own, which names the first.

var errNoTask = fault.New(fault.NotFound, "id: the person has no such request, or you may not change it")

func (r *Request) name() string { return cmp.Or(r.RequestID, r.Id) }

// amendBy takes in what the person has said of a request since, and returns how often they have.
func (r *Request) amendBy(records []*model.TaskRecord) (times int) {
	for _, word := range records {
		if word.Amends != r.name() {
			continue
		}
		times++
		switch {
		case word.Delivery == model.TaskRefused: // they have been told to call
		case word.Purpose == model.PurposeWithdrawal:
			r.WithdrawnAt = word.Request.CreationDate
		case task.Shown(word).Resolution != model.TaskNotDone:
			r.EndsAt = word.Request.To
		}
	}
	return times
}

// amendable is a request that the caller may change.
type amendable struct {
	Request
	permit policy.Permit
	record *model.TaskRecord // nil unless it was made in Carewire
	org    *model.Organization
	times  int
}

// Withdraw takes a request back, and reports whether the organisation had to be asked to disregard it.
func (s *Service) Withdraw(ctx context.Context, ask Ask, id string) (asked bool, err error) {
	a, err := s.amendable(ctx, ask, id)
	if err != nil || a.WithdrawnAt != nil {
		return err == nil, err
	}
	link := a.permit.Link()
	word := s.word(ask, a, model.PurposeWithdrawal,
		fmt.Sprintf("Withdrawn: please disregard the request %s (%s) of %s.", a.Id, a.Type, a.org.Clock(a.CreationDate.AsTime())))
	var message proto.Message = &model.SubmitTask{Record: word}
	if a.record != nil {
		message = &model.WithdrawTask{Link: link, RequestId: a.RequestID, Word: word}
	}
	sent, err := cluster.Ask[*model.TaskRecord](ctx, s.Node, link.TasksActor(), message)
	if err != nil {
		return false, err
	}
	if a.record != nil && a.ChangesMission() { // a letter sees to this too, but the next read is to find the visit free
		s.store(ctx, link.MissionActor(a.CareMissionId), &model.SettleMission{Link: link, Id: a.CareMissionId, RequestId: a.RequestID})
	}
	s.noteChange(ctx, ask, link)
	return sent.Request != nil, nil
}

// EndAbsence tells the organisation when an absence ends.
func (s *Service) EndAbsence(ctx context.Context, ask Ask, id string, end *timestamppb.Timestamp) error {
	a, err := s.amendable(ctx, ask, id)
	switch {
	case err != nil:
		return err
	case a.Type != model.TaskAbsence:
		return fault.New(fault.Conflict, "id: is not an absence")
	case a.WithdrawnAt != nil || a.record.GetWithdrawn() || a.Resolution == model.TaskNotDone:
		return fault.New(fault.Conflict, "id: this absence has been withdrawn or declined; report a new one")
	case end.AsTime().Before(a.From.AsTime()):
		return fault.New(fault.Invalid, "to: is before the absence begins; withdraw it instead")
	case proto.Equal(end, cmp.Or(a.EndsAt, a.To)):
		return nil
	}
	word := s.word(ask, a, model.PurposeAbsenceEnd,
		fmt.Sprintf("End of absence: the absence %s ends at %s. Please plan the visits after that.", a.Id, a.org.Clock(end.AsTime())))
	word.Request.From, word.Request.To = a.From, end
	if err := s.Node.Do(ctx, word.Link.TasksActor(), &model.SubmitTask{Record: word}); err != nil {
		return err
	}
	s.noteChange(ctx, ask, word.Link)
	return nil
}

// word has the same id for two who say the same at once.
func (s *Service) word(ask Ask, a amendable, purpose, text string) *model.TaskRecord {
	link := a.permit.Link()
	word := link.CallBack(model.TaskID(link.Key(), a.name(), strconv.Itoa(a.times), text), purpose, s.Node.Now(), text)
	word.Amends, word.Request.RequestingUserId, word.Request.CareMissionId = a.name(), a.permit.HelperUserID(), a.CareMissionId
	if ask.Caller.PersonID != ask.PersonID {
		word.Requester = ask.Caller.PersonID
	}
	return word
}

func (s *Service) noteChange(ctx context.Context, ask Ask, link *model.Link) {
	audit.Note(ctx, s.Node, audit.Event{By: ask.Caller, Person: ask.PersonID, Action: audit.Change, Topic: model.TopicTasks,
		Organizations: []string{link.OrganizationId}})
}

// amendable finds a request by either of its ids. It asks the organisations only for one that was not made here.
func (s *Service) amendable(ctx context.Context, ask Ask, id string) (amendable, error) {
	access, err := s.access(ctx, ask, model.RightCreateTasks)
	changes, changesErr := s.access(ctx, ask, model.RightChangeMissions)
	if err != nil && changesErr != nil {
		return amendable{}, err
	}
	permits := access.Permits()
	for _, permit := range changes.Permits() {
		if !access.Covers(permit.Link().OrganizationId) {
			permits = append(permits, permit)
		}
	}
	var doubt error
	for _, find := range []func(context.Context, policy.Permit, string, []*model.TaskRecord) (*amendable, error){madeHere, s.madeThere} {
		var found []amendable
		for _, permit := range permits {
			records, err := task.Records(s.Node, permit.Link())
			if err != nil {
				return amendable{}, err
			}
			a, err := find(ctx, permit, id, records)
			doubt = cmp.Or(doubt, err)
			if a != nil && s.mayAmend(ask, permit, a.Request) {
				a.permit, a.times = permit, a.amendBy(records)
				found = append(found, *a)
			}
		}
		if len(found) > 1 {
			return amendable{}, fault.New(fault.Invalid, "organizationId: is needed, because several of the person's care organisations have a task with this id")
		} else if len(found) == 1 {
			a := found[0]
			a.org, err = model.FindOrganization(ctx, s.Node, "organizationId", a.permit.Link().OrganizationId)
			return a, cmp.Or(err, s.Node.Needs(model.LiveFormat))
		}
	}
	return amendable{}, cmp.Or[error](doubt, errNoTask)
}

func (s *Service) mayAmend(ask Ask, permit policy.Permit, r Request) bool {
	now := s.Node.Now()
	return r.Purpose == "" && permit.Gives(rightFor(r.Task), now) &&
		(r.Requester == ask.Caller.PersonID || r.ChangesMission() || permit.Gives(model.RightViewTasks, now))
}

func madeHere(_ context.Context, _ policy.Permit, id string, records []*model.TaskRecord) (*amendable, error) {
	if i := slices.IndexFunc(records, func(r *model.TaskRecord) bool { return r.Request.Id == id || r.Remote.GetId() == id }); i >= 0 {
		return &amendable{Request: requestOf(records[i]), record: records[i]}, nil
	}
	return nil, nil
}

func (s *Service) madeThere(ctx context.Context, permit policy.Permit, id string, records []*model.TaskRecord) (*amendable, error) {
	part, err := s.Fetch(ctx, permit, model.TopicTasks)
	for _, listed := range part.GetTasks() {
		if listed.Id != id {
			continue
		}
		for _, record := range records { // one whose reply was lost is known there by an id that is not known here
			if (record.Delivery == model.TaskDelivered || record.InDoubtUntil != nil) && task.Match(record, part.Tasks, records) == listed {
				request := requestOf(record)
				request.Task = listed
				return &amendable{Request: request, record: record}, nil
			}
		}
		return &amendable{Request: Request{Task: listed}}, nil
	}
	return nil, err
}
