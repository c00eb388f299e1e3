package records

import (
	"slices"
	"time"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/cluster"
)

const (
	copyLife       = 30 * 24 * time.Hour
	copiesPerTopic = 8
	maxCopyBytes   = 640 << 10
	// An answer that has not changed is stored again only this often.
	confirmAfter = 24 * time.Hour
)

func copyKey(q *model.CareQuery) string {
	return q.Link.Key("copy", q.Topic, model.Digest(q.Id, q.Period.GetFrom(), q.Period.GetTo()))
}

func copiesOf(link *model.Link, topic string) cluster.Range {
	return cluster.Range{Prefix: link.Key("copy", topic, "")}
}

// Copies returns all that is kept of a person on a topic.
func Copies(r cluster.Reader, link *model.Link, topic string) ([]*model.CareCopy, error) {
	return cluster.List[*model.CareCopy](r, copiesOf(link, topic), copiesPerTopic)
}

func anyCopy(r cluster.Reader, link *model.Link, topic string) (bool, error) {
	first, err := cluster.First[*model.CareCopy](r, copiesOf(link, topic))
	return first != nil, err
}

// findCopy returns the newest copy that answers a query, or nil. For a period
// that may be the fitting part of a longer one.
func findCopy(r cluster.Reader, q *model.CareQuery, now time.Time) (*model.CareCopy, error) {
	within := copiesOf(q.Link, q.Topic)
	if q.Period == nil {
		within.Prefix = copyKey(q)
	}
	var newest *model.CareCopy
	for candidate, err := range cluster.Rows[*model.CareCopy](r, within) {
		if err != nil {
			return nil, err
		}
		seen, period := candidate.Seen.AsTime(), candidate.Query.Period
		covers := q.Period == nil || period.Contains(q.Period.From) && period.Contains(q.Period.To)
		if covers && now.Sub(seen) < copyLife && (newest == nil || seen.After(newest.Seen.AsTime())) {
			newest = candidate
		}
	}
	if newest == nil || proto.Equal(newest.Query.Period, q.Period) {
		return newest, nil
	}
	organization, err := cluster.Get[*model.Organization](r, model.OrganizationKey(q.Link.OrganizationId))
	narrow(newest.Answer, q.Period, organization.Zone())
	return newest, err
}

// narrow removes what lies outside a period.
func narrow(a *model.CareAnswer, period *model.Period, zone *time.Location) {
	day := func(stamp *timestamppb.Timestamp) string { return stamp.AsTime().In(zone).Format(time.DateOnly) }
	a.Missions = slices.DeleteFunc(a.Missions, func(m *model.CareMission) bool {
		return day(m.PlannedTo) < period.From || day(m.PlannedFrom) > period.To
	})
	a.Plan = slices.DeleteFunc(a.Plan, func(i *model.CarePlanItem) bool { return !period.Contains(i.Date) })
	a.Invoices = slices.DeleteFunc(a.Invoices, func(i *model.Invoice) bool { return !period.Contains(i.Date) })
	a.Vitals = slices.DeleteFunc(a.Vitals, func(v *model.VitalData) bool { return !period.Contains(day(v.Timestamp)) })
}

// Fits reports whether an answer is small enough for a copy to be kept.
func Fits(answer *model.CareAnswer) bool { return proto.Size(answer) <= maxCopyBytes }

// worthKeeping reports whether storing an answer would change what is served
// when its organisation is down. known is what would be served now.
func worthKeeping(fresh, known *model.CareCopy) bool {
	return known == nil || !proto.Equal(fresh.Answer, known.Answer) || fresh.Seen.AsTime().Sub(known.Seen.AsTime()) > confirmAfter
}

// storeCopy stages a copy, and the removal of those that it replaces or crowds out.
func storeCopy(t *cluster.Turn, fresh *model.CareCopy) error {
	q := fresh.Query
	var others []*model.CareCopy
	for old, err := range cluster.Rows[*model.CareCopy](t, copiesOf(q.Link, q.Topic)) {
		if err != nil {
			return err
		}
		period := old.Query.Period
		if old.Query.Id == q.Id && (period == nil || q.Period.Contains(period.From) && q.Period.Contains(period.To)) {
			t.DeleteEarly(copyKey(old.Query))
		} else {
			others = append(others, &model.CareCopy{Query: old.Query, Seen: old.Seen})
		}
	}
	slices.SortFunc(others, func(a, b *model.CareCopy) int { return b.Seen.AsTime().Compare(a.Seen.AsTime()) })
	for _, old := range others[min(len(others), copiesPerTopic-1):] {
		t.DeleteEarly(copyKey(old.Query))
	}
	t.PutUntil(copyKey(q), fresh, t.Now().Add(copyLife))
	return nil
}
