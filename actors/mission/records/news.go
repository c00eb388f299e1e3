package records

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"github.com/carewire/carewire/actors/mission"
	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/cluster"
)

// A list of visits is compared with what their actors know, and only what is new is sent to them.

// passOn tells the actors of near visits, and of any that has one, what is new to them.
func passOn(t *cluster.Turn, list *model.CareCopy, quiet bool) error {
	link, sent := list.Query.Link, 0
	o, err := cluster.Get[*model.Organization](t, model.OrganizationKey(link.OrganizationId))
	if err != nil {
		return err
	}
	for _, visit := range nextOfEachID(list.Answer.Missions, t.Now()) {
		seen := &model.ObserveMission{Link: link, Id: visit.Id, Mission: visit, Seen: list.Seen, Quiet: quiet}
		state, stateErr := mission.State(t, link, visit.Id)
		news, err := mission.IsNews(t, t.Now(), seen)
		if err := cmp.Or(stateErr, err); err != nil {
			return err
		}
		if news && (state != nil || isNear(visit, o, t.Now())) && sent < maxNear {
			t.SendOn("missions", link.MissionActor(visit.Id), seen)
			sent++
		}
	}
	if !o.Live() {
		return nil
	}
	return doubtUnlisted(t, o, list, quiet)
}

// nextOfEachID leaves one visit of a series that shares an id: the first that is not over.
func nextOfEachID(visits []*model.CareMission, now time.Time) []*model.CareMission {
	over := func(v *model.CareMission) bool { return v.PlannedTo.AsTime().Before(now) }
	chosen := map[string]*model.CareMission{}
	for _, v := range slices.SortedStableFunc(slices.Values(visits), byStart) {
		if earlier := chosen[cluster.Key(v.UserId, v.Id)]; earlier == nil || over(earlier) {
			chosen[cluster.Key(v.UserId, v.Id)] = v
		}
	}
	return slices.SortedFunc(maps.Values(chosen), byStart)
}

func byStart(a, b *model.CareMission) int {
	return a.PlannedFrom.AsTime().Compare(b.PlannedFrom.AsTime())
}

func isNear(visit *model.CareMission, o *model.Organization, now time.Time) bool {
	ahead := visit.PlannedFrom.AsTime().Sub(now)
	return visit.Status == model.MissionPlanned && ahead < nearDays*24*time.Hour && (ahead > 0 || o.Live() && ahead > -24*time.Hour)
}

// doubtUnlisted has the awaited visits that a list lacks read again. They may have been deleted, or moved far.
func doubtUnlisted(t *cluster.Turn, o *model.Organization, list *model.CareCopy, quiet bool) error {
	link := list.Query.Link
	for state, err := range cluster.Rows[*model.MissionState](t, mission.Stored(link)) {
		if err != nil {
			return err
		}
		if state.Mission.GetStatus() == model.MissionPlanned && state.Alarms != nil && lacks(list, o, state) {
			t.SendOn("doubts", link.MissionActor(state.Id), &model.RefreshMission{Link: link, Id: state.Id, Quiet: quiet})
		}
	}
	return nil
}

// lacks reports whether a list would have a visit if that were as it is known.
func lacks(list *model.CareCopy, o *model.Organization, state *model.MissionState) bool {
	known := state.Mission
	return known != nil && list.Answer.LeftOut == 0 && list.Query.Period.Contains(dayOf(known.PlannedFrom, o.Zone())) &&
		!slices.ContainsFunc(list.Answer.Missions, func(v *model.CareMission) bool { return v.Id == known.Id && v.UserId == known.UserId })
}

// assignments returns what a carer's list has that is new to the visits' actors: for one id, or with "" for all.
// A client whom the organisation has not registered has no actors, because no erasure would find them.
func assignments(r cluster.Reader, now time.Time, o *model.Organization, carer *model.Membership, list *model.CareCopy, id string) ([]*model.AssignMission, error) {
	known, err := mission.OfCarer(r, carer.Link(), id)
	if err != nil {
		return nil, err
	}
	var all, news []*model.AssignMission
	for _, visit := range nextOfEachID(list.Answer.Missions, now) {
		if id == "" || id == visit.Id {
			all = append(all, &model.AssignMission{Link: &model.Link{OrganizationId: o.Id, UserId: visit.UserId}, Id: visit.Id, Mission: visit})
		}
	}
	for _, state := range known {
		if lacks(list, o, state) {
			all = append(all, &model.AssignMission{Link: state.Link, Id: state.Id})
		}
	}
	for _, a := range all {
		a.Carer, a.MemberSince, a.Seen = carer.UserId, carer.Since, list.Seen
		client, clientErr := a.Link.Holder(r)
		isNews, err := mission.IsNews(r, now, a)
		if err := cmp.Or(clientErr, err); err != nil {
			return nil, err
		}
		if isNews && client != nil && !client.Erasing {
			news = append(news, a)
		}
	}
	return news, nil
}
