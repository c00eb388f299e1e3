package records

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/carewire/carewire/actors/mission"
	"github.com/carewire/carewire/actors/mission/visit"
	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/actors/policy"
	"github.com/carewire/carewire/internal/fault"
)

const (
	// An event for a visit that is known waits no longer than this for the organisation's word on it.
	eventPatience = time.Second
	// A visit that was taken from a carer was hers for events that are this much older.
	handOver = time.Minute
)

var errNotTheirs = fault.New(fault.NotFound, "id: this visit is not on your round; tell the office what has happened")

// Report stores an event from an organisation's own app.
func (s *Service) Report(ctx context.Context, link *model.Link, id string, event *model.VisitEvent) error {
	if err := cmp.Or(s.checkEvent(id, event), s.requireMember(ctx, link)); err != nil {
		return err
	}
	state, err := mission.State(s.Node, link, id)
	if err != nil {
		return err
	}
	if state.GetMission() == nil && !state.HasEvent(event.Id) {
		// The system may be waiting for this very request, so its silence loses no event.
		asking, cancel := context.WithTimeout(ctx, eventPatience)
		defer cancel()
		switch seen, failure := mission.Seek(asking, s.Node, s.Hooks, link, id, event.At.AsTime()); {
		case failure != nil:
			defer func() { _ = s.Node.Tell(link.MissionActor(id), &model.RefreshMission{Link: link, Id: id}) }() // the next look ahead reads it too
		case seen.Mission == nil:
			return fault.New(fault.NotFound, "id: the organisation's system has no such visit for this person")
		default:
			s.store(ctx, link.MissionActor(id), seen)
		}
	}
	return s.Node.Do(ctx, link.MissionActor(id), &model.RecordEvent{Link: link, Id: id, Event: event})
}

func (s *Service) checkEvent(id string, event *model.VisitEvent) error {
	return cmp.Or(model.CheckID("careMissionId", id), visit.CheckEvent(event, s.Node.Now()), s.Node.Needs(model.LiveFormat))
}

// candidate is a visit that an event may be about.
type candidate struct {
	post policy.Post
	plan *model.CareMission // nil if the organisation has dropped it
	// link and id are where its events are kept.
	link *model.Link
	id   string
}

func (c candidate) clientID() string { return cmp.Or(c.plan.GetUserId(), c.link.UserId) }

func (c candidate) distance(at time.Time) time.Duration {
	return c.plan.GetPlannedFrom().AsTime().Sub(at).Abs()
}

// clientKey tells apart the visits that have had one id, without naming their clients.
func clientKey(id, clientID string) string { return model.Digest("visit", id, clientID) }

// Record stores a carer's event, and has it taken to the organisation. With the
// key that the round gave, it is refused if the id has gone to another client since.
func (s *Service) Record(ctx context.Context, ask Ask, id, key string, event *model.VisitEvent) (*visit.Progress, error) {
	posts, err := policy.Posts(ctx, s.Node, ask.Caller, ask.PersonID, ask.OrganizationID)
	if err := cmp.Or(err, s.checkEvent(id, event)); err != nil {
		return nil, err
	}
	c, err := s.choose(ctx, posts, id, event)
	if err != nil {
		return nil, err
	}
	if key != "" && key != clientKey(id, c.clientID()) {
		return nil, fault.New(fault.NotFound, "id: this visit is another client's by now; tell the office what has happened")
	}
	event.By = c.post.Member().UserId
	if err := s.record(ctx, c, id, event); err != nil {
		return nil, err
	}
	_ = s.Node.CatchUp(ctx) // the event is durable, whatever the reply shows
	state, err := mission.State(s.Node, c.link, c.id)
	return new(visit.ProgressOf(state, c.plan).Public()), err
}

func (s *Service) record(ctx context.Context, c candidate, id string, event *model.VisitEvent) error {
	event.UserId = c.clientID()
	return s.Node.Do(ctx, c.link.MissionActor(c.id), &model.RecordEvent{Link: c.link, Id: c.id, Event: event, CareMissionId: id})
}

// choose returns the carer's visit that an event is about.
func (s *Service) choose(ctx context.Context, posts []policy.Post, id string, event *model.VisitEvent) (candidate, error) {
	var found []candidate
	var doubt error
	for _, post := range posts {
		theirs, err := s.candidates(ctx, post, id, event)
		doubt = cmp.Or(doubt, err)
		if len(theirs) > 0 {
			found = append(found, slices.MinFunc(theirs, func(a, b candidate) int {
				return cmp.Compare(a.distance(event.At.AsTime()), b.distance(event.At.AsTime()))
			}))
		}
	}
	switch {
	case len(found) > 1:
		return candidate{}, fault.New(fault.Invalid, "organizationId: is needed, because several of your care organisations have a visit with this id")
	case len(found) == 0 && doubt != nil:
		return candidate{}, fault.New(fault.Unavailable, "it cannot be told just now whether this visit is yours: %s", fault.From(doubt))
	case len(found) == 0:
		return candidate{}, errNotTheirs
	}
	return found[0], nil
}

// candidates returns the carer's visits with an id in one organisation. An error says that there may be more.
func (s *Service) candidates(ctx context.Context, post policy.Post, id string, event *model.VisitEvent) (found []candidate, doubt error) {
	member, zone := post.Member(), post.Organization().Zone()
	known, err := mission.OfCarer(s.Node, member.Link(), id)
	if err != nil {
		return nil, err
	}
	asking, period := ctx, model.Around(event.At.AsTime().In(zone), 1, nearDays)
	if len(known) > 0 {
		var cancel context.CancelFunc
		asking, cancel = context.WithTimeout(ctx, eventPatience)
		defer cancel()
	}
	list, doubt := s.assigned(asking, post, period, id)
	if list.GetAnswer().GetLeftOut() > 0 {
		doubt = fault.New(fault.Unavailable, "some of your visits cannot be read")
	}
	for _, state := range known {
		if list != nil && lacks(list, post.Organization(), state) && state.Mission.CareGiverId == member.UserId {
			_, err = s.readMission(asking, state.Link, id) // it may name another carer by now
			doubt = cmp.Or(doubt, err)
		}
	}

	for _, line := range list.GetAnswer().GetMissions() {
		if line.Id == id {
			client, err := (&model.Link{OrganizationId: member.OrganizationId, UserId: line.UserId}).Holder(s.Node)
			if err != nil {
				return nil, err
			}
			link, home := homeOf(post, line, client)
			found = append(found, candidate{post, line, link, home})
		}
	}
	if len(found) > 0 {
		return found, doubt
	}
	// It was made with no signal and has been given to another since, or the organisation is down.
	caughtUp := s.Node.CatchUp(ctx)
	known, err = mission.OfCarer(s.Node, member.Link(), id)
	for _, state := range known {
		if assignment := state.Assignment(member.UserId); state.HasEvent(event.Id) || assignment.HeldAt(member, event.At.AsTime().Add(handOver)) {
			found = append(found, candidate{post, state.Mission, state.Link, id})
		}
	}
	return found, cmp.Or(doubt, caughtUp, err)
}
