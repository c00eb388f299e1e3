package call

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/actors/policy"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/internal/fault"
)

var errNoExpert = fault.New(fault.Forbidden, "only an expert sees who waits for one")

// Asker is someone who waits for an expert: on the line, or for a call back.
type Asker struct {
	// CallID is that of their earliest call that is still open.
	CallID string
	Person *model.Person
	Since  time.Time

	claimed bool
}

// Queue returns who waits on the line for an expert, the longest wait first.
func (s *Service) Queue(ctx context.Context, caller model.Caller) ([]Asker, error) {
	expert, err := s.expert(ctx, caller)
	if err != nil {
		return nil, err
	}
	return s.queue(expert)
}

func (s *Service) expert(ctx context.Context, caller model.Caller) (policy.Party, error) {
	if err := s.Node.CatchUp(ctx); err != nil {
		return policy.Party{}, err
	}
	expert, err := policy.PartyOf(s.Node, caller.PersonID, caller.Scope)
	if err == nil && !policy.Consults(expert, expert) {
		err = errNoExpert
	}
	return expert, err
}

func (s *Service) queue(expert policy.Party) (askers []Asker, err error) {
	waiters, err := waitersIn(s.Node)
	slices.SortFunc(waiters, byWait)
	for _, w := range waiters {
		from, err := policy.PartyOf(s.Node, w.Device.PersonId, w.Device.Scope)
		if err != nil {
			return nil, err
		}
		if !w.Left && asks(from, expert) && isConnected(w.Device, s.Devices.Connected(from.Person.Id)) && indexOf(askers, from.Person.Id) < 0 {
			askers = append(askers, Asker{CallID: w.CallId, Person: from.Person, Since: w.Since.AsTime()})
		}
	}
	return askers, err
}

func asks(from, expert policy.Party) bool {
	return policy.Consults(from, expert) && !from.Person.Disabled && from.Person.Id != expert.Person.Id
}

func indexOf(askers []Asker, personID uint64) int {
	return slices.IndexFunc(askers, func(a Asker) bool { return a.Person.Id == personID })
}

// Callbacks returns whom an expert could call back, the longest wait first. It leaves
// out those who are claimed, and those who are waiting on the line again.
func (s *Service) Callbacks(ctx context.Context, caller model.Caller) ([]Asker, error) {
	expert, err := s.expert(ctx, caller)
	if err != nil {
		return nil, err
	}
	askers, askersErr := s.callbacks(expert)
	queue, err := s.queue(expert)
	askers = slices.DeleteFunc(askers, func(a Asker) bool { return a.claimed || indexOf(queue, a.Person.Id) >= 0 })
	slices.SortStableFunc(askers, func(a, b Asker) int { return a.Since.Compare(b.Since) })
	return askers, cmp.Or(askersErr, err)
}

func (s *Service) callbacks(expert policy.Party) (askers []Asker, err error) {
	requests, err := cluster.List[*model.Callback](s.Node, cluster.Range{Prefix: allCallbacks}, math.MaxInt)
	for _, request := range requests {
		from, err := policy.PartyOf(s.Node, request.PersonId, request.Scope)
		if err != nil {
			return nil, err
		}
		if !asks(from, expert) {
			continue
		}
		switch met, underWay, err := s.followUp(request, from); {
		case err != nil:
			return nil, err
		case met:
			_ = s.Node.Tell(model.CallActor(request.CallId), &model.SettleCallback{}) // else the next list finds it met again
		default:
			if indexOf(askers, request.PersonId) < 0 {
				askers = append(askers, Asker{CallID: request.CallId, Person: from.Person, Since: request.At.AsTime()})
			}
			asker := &askers[indexOf(askers, request.PersonId)]
			asker.claimed = asker.claimed || underWay || isClaimed(request, s.Node.Now())
		}
	}
	return askers, err
}

// followUp reads a person's later calls. A request is met once they have talked to an
// expert, or one has tried to call them, of which they are told.
func (s *Service) followUp(request *model.Callback, from policy.Party) (met, underWay bool, err error) {
	if !slices.ContainsFunc(from.Person.Memberships, func(m *model.Membership) bool {
		return model.InScope(request.Scope, m.OrganizationId) && !m.Since.AsTime().After(request.At.AsTime())
	}) {
		return true, false, nil // they have left since, and joined anew
	}
	for record, err := range s.history(request.PersonId, "") {
		if err != nil || record.Id <= request.CallId {
			return false, underWay, err
		}
		other, err := policy.PartyOf(s.Node, counterpart(record, request.PersonId), "")
		switch failed := record.Outcome == model.OutcomeFailed; {
		case err != nil:
			return false, false, err
		case failed || !policy.Consults(from, other):
		case record.Ended == nil:
			underWay = true
		case record.Answered != nil, record.CallerId == other.Person.Id:
			return true, false, nil
		}
	}
	return false, underWay, nil
}

// Claim gives one expert the right to call someone back.
func (s *Service) Claim(ctx context.Context, caller model.Caller, id string) error {
	expert, err := s.expert(ctx, caller)
	if err != nil {
		return err
	}
	askers, err := s.callbacks(expert)
	if !slices.ContainsFunc(askers, func(a Asker) bool { return a.CallID == id }) {
		return cmp.Or[error](err, errNoCallback)
	}
	return s.Node.Do(ctx, model.CallActor(id), &model.ClaimCallback{ExpertId: caller.PersonID})
}

// Withdraw takes back the caller's own requests to be called back.
func (s *Service) Withdraw(ctx context.Context, caller model.Caller) error {
	if err := s.Node.CatchUp(ctx); err != nil {
		return err
	}
	requests, err := callbacksOf(s.Node, caller.PersonID)
	for _, request := range requests {
		if caller.Scope == "" || caller.Scope == request.Scope {
			err = cmp.Or(err, s.Node.Do(ctx, model.CallActor(request.CallId), &model.SettleCallback{}))
		}
	}
	return err
}
