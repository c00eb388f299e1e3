package records

import (
	"slices"
	"time"

	"google.golang.org/protobuf/proto"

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

// Copies returns all that is kept of a person on a topic.
func Copies(r cluster.Reader, link *model.Link, topic string) ([]*model.CareCopy, error) {
	return cluster.List[*model.CareCopy](r, link.Copies(topic), copiesPerTopic)
}

func anyCopy(r cluster.Reader, link *model.Link, topic string) (bool, error) {
	first, err := cluster.First[*model.CareCopy](r, link.Copies(topic))
	return first != nil, err
}

func newestFirst(a, b *model.CareCopy) int { return b.Seen.AsTime().Compare(a.Seen.AsTime()) }

// Fits reports whether an answer is small enough for a copy to be kept.
func Fits(answer *model.CareAnswer) bool { return proto.Size(answer) <= maxCopyBytes }

// storeCopy stages a copy, and the removal of those that it replaces or crowds out.
func storeCopy(t *cluster.Turn, fresh *model.CareCopy) error {
	q := fresh.Query
	var others []*model.CareCopy
	for old, err := range cluster.Rows[*model.CareCopy](t, q.Link.Copies(q.Topic)) {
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
	slices.SortFunc(others, newestFirst)
	for _, old := range others[min(len(others), copiesPerTopic-1):] {
		t.DeleteEarly(copyKey(old.Query))
	}
	t.PutUntil(copyKey(q), fresh, t.Now().Add(copyLife))
	return nil
}
