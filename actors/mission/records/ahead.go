package records

import (
	"cmp"
	"context"
	"time"

	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/actors/org"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/internal/fault"
)

// Visits get an actor, and with it a reminder and alarms, once they are near. So
// that this does not depend on anyone opening a page, the actor looks ahead by
// itself: for as long as it finds visits, and with live visits for good.
const (
	nearDays = 8
	maxNear  = 200

	lookAheadTimer = "look-ahead"
	lookNowTimer   = "look-now"
	lookAgainTimer = "look-again"
	lookAheadEvery = 6 * time.Hour
	liveEvery      = 15 * time.Minute
	lookAgainAfter = 30 * time.Second
	lookAheadDays  = 60
	roundAheadDays = 2
)

// Refresh has a member's visits read at once, and notifies nobody of what has changed.
func (s *Service) Refresh(ctx context.Context, link *model.Link) error {
	if err := cmp.Or(s.Node.Needs(model.LiveFormat), s.requireMember(ctx, link)); err != nil {
		return err
	}
	_ = s.Node.Tell(link.TasksActor(), &model.FollowTasks{Link: link}) // a decision may be the cause; its timer would find it later
	return s.Node.Do(ctx, link.RecordsActor(), &model.LookAheadNow{Look: &model.LookAhead{Link: link, Quiet: true}})
}

func (s *Service) requireMember(ctx context.Context, link *model.Link) error {
	if err := model.CheckID("userId", link.UserId); err != nil {
		return err
	}
	ref, err := cluster.Lookup[*model.PersonRef](ctx, s.Node, model.LinkKey(link.OrganizationId, link.UserId))
	if err == nil && ref.GetId() == 0 {
		return fault.New(fault.NotFound, "userId: the organisation has registered nobody with this id")
	}
	return err
}

// lookAheadNow has timers of its own, which a look that is under way does not set back.
func (k *keeper) lookAheadNow(t *cluster.Turn, m *model.LookAheadNow) (*cluster.Done, error) {
	if m.Look.SoonAgain {
		t.SetTimer(lookAgainTimer, t.Now().Add(lookAgainAfter), &model.LookAhead{Link: m.Look.Link, Quiet: true})
	}
	t.SetTimer(lookNowTimer, t.Now(), m.Look)
	return nil, m.Look.Link.RequireAccount(t)
}

func (k *keeper) lookAhead(t *cluster.Turn, m *model.LookAhead) (*cluster.Done, error) {
	id := m.Link.OrganizationId
	person, personErr := m.Link.Holder(t)
	o, err := cluster.Get[*model.Organization](t, model.OrganizationKey(id))
	if err := cmp.Or(personErr, err); err != nil || person == nil {
		return nil, err
	}
	today, onRound := t.Now().In(o.Zone()), o.Live() && person.IsStaff(id)
	watched := onRound || o.Live() && person.RoleIn(id) == model.RoleClient
	query := &model.CareQuery{Link: m.Link, Topic: model.TopicMissions, Period: model.Around(today, 1, lookAheadDays)}
	if onRound {
		query.Topic, query.Period = model.TopicAssignments, model.Around(today, 1, roundAheadDays)
	}
	node, hooks, fresh := t.Node(), k.hooks, &model.CareCopy{Query: query, Seen: timestamppb.New(t.Now())}
	read := func(ctx context.Context) (*model.CareAnswer, error) { return org.Read(ctx, node, hooks, query) }
	return cluster.Await(t, read, func(t *cluster.Turn, answer *model.CareAnswer, failure error) (*cluster.Done, error) {
		known, err := anyCopy(t, m.Link, model.TopicMissions)
		if err != nil {
			return nil, err
		}
		down, next := fault.Has(failure, fault.Unavailable) && o.GetUrl() != "", &model.LookAhead{Link: m.Link}
		switch {
		case down && (watched || m.Quiet):
			t.SetTimer(lookAheadTimer, t.Now().Add(lookAgainAfter), &model.LookAhead{Link: m.Link, Quiet: m.Quiet})
		case watched:
			t.SetTimer(lookAheadTimer, t.Now().Add(liveEvery), next)
		case len(answer.GetMissions()) > 0 || known && down:
			t.SetTimer(lookAheadTimer, t.Now().Add(lookAheadEvery), next)
		}
		fresh.Answer = answer
		if answer == nil {
			return nil, nil
		}
		if !onRound {
			return keep(t, fresh, m.Quiet)
		}
		news, err := assignments(t, t.Now(), o, person.Membership(id), fresh, "")
		for _, assignment := range news[:min(len(news), maxNear)] {
			assignment.Quiet = m.Quiet
			t.SendOn("missions", assignment.Link.MissionActor(assignment.Id), assignment)
		}
		return nil, err
	})
}
