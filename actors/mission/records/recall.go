package records

import (
	"slices"
	"time"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/cluster"
)

// recalled is what the copies say of a query. It is as old as the oldest that it draws on.
type recalled struct {
	*model.CareCopy // nil if none does
	// covered is false if no one copy spans the query's days.
	covered bool
}

// recall pieces an answer together from the copies, newest first, until one spans the query.
func recall(r cluster.Reader, q *model.CareQuery, now time.Time) (recalled, error) {
	copies, err := overlapping(r, q, now)
	switch {
	case len(copies) == 0:
		return recalled{}, err
	case q.Period == nil:
		return recalled{CareCopy: copies[0], covered: true}, err
	}
	organization, err := cluster.Get[*model.Organization](r, model.OrganizationKey(q.Link.OrganizationId))
	zone, found := organization.Zone(), recalled{CareCopy: &model.CareCopy{Query: q, Answer: &model.CareAnswer{}}}
	for i, older := range copies {
		period := older.Query.Period
		if !proto.Equal(period, q.Period) {
			remove(older.Answer, zone, func(first, last string) bool { return !overlaps(q.Period, first, last) })
		}
		// A newer copy has the last word on its days, and has all that was known of them if it is not whole.
		for _, newer := range copies[:i] {
			remove(older.Answer, zone, func(first, last string) bool { return overlaps(newer.Query.Period, first, last) })
		}
		found.Answer, found.Seen = filledFrom(found.Answer, older.Answer), older.Seen
		found.Answer.LeftOut = max(found.Answer.LeftOut, older.Answer.LeftOut)
		if found.covered = period.Contains(q.Period.From) && period.Contains(q.Period.To); found.covered {
			found.Query = older.Query
			break
		}
	}
	return found, err
}

// overlapping returns the copies that say anything of a query, newest first.
func overlapping(r cluster.Reader, q *model.CareQuery, now time.Time) ([]*model.CareCopy, error) {
	within := q.Link.Copies(q.Topic)
	if q.Period == nil {
		within.Prefix = copyKey(q)
	}
	copies, err := cluster.List[*model.CareCopy](r, within, copiesPerTopic)
	copies = slices.DeleteFunc(copies, func(c *model.CareCopy) bool {
		return now.Sub(c.Seen.AsTime()) >= copyLife || q.Period != nil && !overlaps(q.Period, c.Query.Period.GetFrom(), c.Query.Period.GetTo())
	})
	slices.SortFunc(copies, newestFirst)
	return copies, err
}

func dayOf(stamp *timestamppb.Timestamp, zone *time.Location) string {
	return stamp.AsTime().In(zone).Format(time.DateOnly)
}

func overlaps(p *model.Period, first, last string) bool { return first <= p.To && last >= p.From }

// remove takes items out by their first and last day.
func remove(a *model.CareAnswer, zone *time.Location, unwanted func(first, last string) bool) {
	day := func(stamp *timestamppb.Timestamp) string { return dayOf(stamp, zone) }
	a.Missions = slices.DeleteFunc(a.Missions, func(m *model.CareMission) bool { return unwanted(day(m.PlannedFrom), day(m.PlannedTo)) })
	a.Plan = slices.DeleteFunc(a.Plan, func(i *model.CarePlanItem) bool { return unwanted(i.Date, i.Date) })
	a.Invoices = slices.DeleteFunc(a.Invoices, func(i *model.Invoice) bool { return unwanted(i.Date, i.Date) })
	a.Vitals = slices.DeleteFunc(a.Vitals, func(v *model.VitalData) bool { return unwanted(day(v.Timestamp), day(v.Timestamp)) })
}

// filledFrom returns a list, followed by the items of an older one that it lacks.
func filledFrom(a, older *model.CareAnswer) *model.CareAnswer {
	return &model.CareAnswer{
		Missions: union(a.Missions, older.GetMissions()),
		Tasks:    union(a.Tasks, older.GetTasks()),
		Users:    union(a.Users, older.GetUsers()),
		Plan:     union(a.Plan, older.GetPlan()),
		Invoices: union(a.Invoices, older.GetInvoices()),
		Vitals:   union(a.Vitals, older.GetVitals()),
		LeftOut:  a.LeftOut,
	}
}

func union[T interface{ GetId() string }](items, older []T) []T {
	has := map[string]bool{}
	for _, item := range items {
		has[item.GetId()] = true
	}
	return slices.Concat(items, slices.DeleteFunc(slices.Clone(older), func(item T) bool { return has[item.GetId()] }))
}

// toKeep returns the copy to make of an answer. One that is not whole keeps what
// was known, because any of that may be what could not be read.
func (known recalled) toKeep(fresh *model.CareCopy) *model.CareCopy {
	if fresh.Answer.LeftOut == 0 {
		return fresh
	}
	filled := filledFrom(fresh.Answer, known.GetAnswer())
	filled.LeftOut -= min(filled.LeftOut, uint32(filled.Items()-fresh.Answer.Items()))
	return &model.CareCopy{Query: fresh.Query, Seen: fresh.Seen, Answer: filled}
}

// outdatedBy reports whether storing a copy would change what is served when its organisation is down.
func (known recalled) outdatedBy(fresh *model.CareCopy) bool {
	return !known.covered || !proto.Equal(fresh.Answer, known.Answer) || fresh.Seen.AsTime().Sub(known.Seen.AsTime()) > confirmAfter
}
