package records

import (
	"cmp"
	"context"
	"slices"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/carewire/carewire/actors/mission"
	"github.com/carewire/carewire/actors/mission/visit"
	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/actors/org"
	"github.com/carewire/carewire/actors/policy"
	"github.com/carewire/carewire/internal/fault"
)

const (
	// The services and the client's address are read anew for the visits that are this near.
	detailsWithin = 24 * time.Hour
	stopsAtOnce   = 8
)

// Stop is a visit on a carer's round.
type Stop struct {
	Visit
	// Client is nil unless the carer may see them now, and they are known.
	Client *model.User
	// Detailed is true if the visit's services are known.
	Detailed  bool
	ClientKey string
}

// Round returns the caller's own visits by their start. No copy of a round is kept,
// because an erasure of its clients would not find it: while an organisation is
// down, the round is put together from what the visits' actors know.
func (s *Service) Round(ctx context.Context, ask Ask) ([]Item[Stop], Freshness, error) {
	posts, err := policy.Posts(ctx, s.Node, ask.Caller, ask.PersonID, ask.OrganizationID)
	if err != nil {
		return nil, Freshness{}, err
	}
	rounds, failures := make([]round, len(posts)), make([]error, len(posts))
	var reading sync.WaitGroup
	for i, post := range posts {
		rounds[i] = round{Service: s, post: post}
		reading.Go(func() { failures[i] = rounds[i].read(ctx, ask) })
	}
	reading.Wait()

	var stops []Item[Stop]
	var freshness Freshness
	for i, r := range rounds {
		if fault.Has(failures[i], fault.Invalid) {
			return nil, freshness, failures[i]
		}
		if failures[i] != nil || r.recalled {
			freshness.Missing = append(freshness.Missing, r.post.Organization().Id)
		}
		freshness.LeftOut += r.leftOut
		freshness.note(r.asOf)
		stops = append(stops, r.stops...)
	}
	if len(stops) == 0 && !slices.Contains(failures, nil) {
		return nil, freshness, cmp.Or(failures...)
	}
	slices.SortStableFunc(stops, func(a, b Item[Stop]) int { return byStart(a.Value.CareMission, b.Value.CareMission) })
	return stops, freshness, nil
}

// round is one organisation's part.
type round struct {
	*Service
	post policy.Post

	stops    []Item[Stop]
	leftOut  int
	recalled bool // the organisation has not answered
	asOf     time.Time
}

func (r *round) read(ctx context.Context, ask Ask) error {
	today := r.Node.Now().In(r.post.Organization().Zone()).Format(time.DateOnly)
	// An end that is not named is today, or as near to it as the other end allows.
	ask.From = cmp.Or(ask.From, min(today, cmp.Or(ask.To, today)))
	ask.To = cmp.Or(ask.To, max(today, ask.From))
	period, err := r.period(ask, model.TopicMissions)
	if err != nil {
		return err
	}
	list, failure := r.assigned(ctx, r.post, period, "")
	visits := list.GetAnswer().GetMissions()
	r.leftOut, r.recalled = int(list.GetAnswer().GetLeftOut()), list == nil
	if r.recalled {
		if visits, err = r.recall(period); len(visits) == 0 {
			return cmp.Or[error](err, fault.From(failure).Named(""))
		}
	}

	stops, asOf := make([]Item[Stop], len(visits)), make([]time.Time, len(visits))
	var group errgroup.Group
	group.SetLimit(stopsAtOnce)
	for i, line := range visits {
		group.Go(func() (err error) { stops[i], asOf[i], err = r.stop(ctx, line); return err })
	}
	if err := group.Wait(); err != nil {
		return err
	}
	oldest := Freshness{AsOf: r.asOf}
	for _, at := range asOf {
		oldest.note(at)
	}
	r.stops, r.asOf = stops, oldest.AsOf
	return nil
}

// assigned reads a carer's list, and has the actors of its visits, or of those with an id, know of it.
// The list is nil if it could not be read.
func (s *Service) assigned(ctx context.Context, post policy.Post, period *model.Period, id string) (*model.CareCopy, error) {
	list := &model.CareCopy{
		Query: &model.CareQuery{Link: post.Member().Link(), Topic: model.TopicAssignments, Period: period},
		Seen:  timestamppb.New(s.Node.Now()),
	}
	var err error
	if list.Answer, err = org.Read(ctx, s.Node, s.Hooks, list.Query); fault.Has(err, fault.NotFound) {
		return nil, fault.New(fault.Unavailable, "the care organisation's system does not know you, or lists no assignments; call the office")
	} else if err != nil {
		return nil, err
	}
	news, err := assignments(s.Node, s.Node.Now(), post.Organization(), post.Member(), list, id)
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), 2*keepTimeout)
	defer cancel()
	var group errgroup.Group
	group.SetLimit(stopsAtOnce)
	for _, a := range news {
		a.Quiet = true
		near := a.Mission == nil || a.Mission.PlannedFrom.AsTime().Sub(s.Node.Now()).Abs() < nearDays*24*time.Hour
		if near || id != "" {
			group.Go(func() error { return s.Node.Do(ctx, a.Link.MissionActor(a.Id), a) })
		}
	}
	return list, cmp.Or(err, group.Wait())
}

// recall returns the visits that are known to be the carer's.
func (r *round) recall(period *model.Period) (visits []*model.CareMission, err error) {
	member, zone := r.post.Member(), r.post.Organization().Zone()
	var oldest Freshness
	states, err := mission.OfCarer(r.Node, member.Link(), "")
	for _, state := range states {
		if known := state.Mission; known != nil && overlaps(period, dayOf(known.PlannedFrom, zone), dayOf(known.PlannedTo, zone)) &&
			state.Assignment(member.UserId).HeldAt(member, r.Node.Now()) {
			visits = append(visits, known)
			oldest.note(state.Seen.AsTime())
		}
	}
	r.asOf = oldest.AsOf
	return visits, err
}

// stop completes a line of the list. asOf is zero unless the client's address is a copy that could not be renewed.
func (r *round) stop(ctx context.Context, line *model.CareMission) (item Item[Stop], asOf time.Time, err error) {
	item.OrganizationID = r.post.Organization().Id
	link := &model.Link{OrganizationId: item.OrganizationID, UserId: line.UserId}
	client, err := link.Holder(r.Node)
	if err != nil {
		return item, asOf, err
	}
	owner, id := homeOf(r.post, line, client)
	state, err := mission.State(r.Node, owner, id)
	if err != nil {
		return item, asOf, err
	}
	stop := &item.Value
	stop.ClientKey = clientKey(line.Id, line.UserId)
	permit, near := r.post.Visiting(ctx, r.Node, line, client.GetId())
	stop.CareMission, stop.Progress = proto.CloneOf(line), new(visit.ProgressOf(state, line))
	if !near || client.GetErasing() {
		stop.Description, stop.Progress = "", new(stop.Progress.Public())
		return item, asOf, nil
	}

	now := r.Node.Now()
	anew := !r.recalled && line.Status != model.MissionCanceled &&
		line.PlannedFrom.AsTime().Before(now.Add(detailsWithin)) && line.PlannedTo.AsTime().After(now.Add(-detailsWithin))
	if anew {
		if state, err = r.details(ctx, link, line, state, client != nil); err != nil {
			return item, asOf, err
		}
	}
	if stop.Detailed = state.GetDetailed() && state.Mission != nil; stop.Detailed {
		stop.PlannedServices, stop.Description = state.Mission.PlannedServices, cmp.Or(line.Description, state.Mission.Description)
		stop.Progress = new(visit.ProgressOf(state, line))
	}
	item.PersonID = client.GetId()
	stop.Client, asOf, err = r.client(ctx, permit, client, anew)
	if line.Status == model.MissionCanceled && stop.Client != nil {
		stop.Client = &model.User{Firstname: stop.Client.Firstname, Lastname: stop.Client.Lastname}
	}
	return item, asOf, err
}

// homeOf says where a visit's events are kept: with the client, or if the
// organisation has not registered them or they are being erased, with the carer and without a word of the client.
func homeOf(post policy.Post, line *model.CareMission, client *model.Person) (*model.Link, string) {
	if client != nil && !client.Erasing {
		return &model.Link{OrganizationId: post.Organization().Id, UserId: line.UserId}, line.Id
	}
	return post.Member().Link(), "for-" + model.Digest(line.UserId, line.Id, line.PlannedFrom.AsTime().Format(time.DateOnly))
}

// details returns the state with the visit's details, or as it was if they cannot be read.
func (r *round) details(ctx context.Context, link *model.Link, line *model.CareMission, state *model.MissionState, registered bool) (*model.MissionState, error) {
	if registered {
		found, err := r.readMission(ctx, link, line.Id)
		if found.state.GetMission() == nil {
			return state, err
		}
		return found.state, err
	}
	if seen, _ := mission.Read(ctx, r.Node, r.Hooks, link, line.Id); seen.GetMission() != nil { // the stop says that they are not known
		return visit.AsRead(state, seen.Mission), nil
	}
	return state, nil
}

// client prefers what the organisation says now to a copy, and that to what it has registered.
func (r *round) client(ctx context.Context, permit policy.Permit, client *model.Person, anew bool) (user *model.User, asOf time.Time, err error) {
	var answer *model.CareAnswer
	switch {
	case client == nil:
		answer, _ = org.Read(ctx, r.Node, r.Hooks, &model.CareQuery{Link: permit.Link(), Topic: model.TopicUser}) // the stop then has no client
	case anew:
		part, _ := r.Fetch(ctx, permit, model.TopicUser) // the registration stands in
		answer, asOf = part.CareAnswer, part.AsOf
	default:
		answer, err = r.Copy(permit, model.TopicUser)
	}
	if users := answer.GetUsers(); len(users) > 0 {
		return users[0], asOf, err
	}
	if client == nil {
		return nil, asOf, err
	}
	registered := client.Membership(permit.Link().OrganizationId).GetRecord()
	return cmp.Or(registered, &model.User{Firstname: client.Firstname, Lastname: client.Lastname}), asOf, err
}
