// Package audit is the trail of who read or changed whose data. Each person's
// trail is an actor that handles AuditRecord, PruneTrail and EraseTrail. Trail 0
// takes what concerns no one person. Each record is stored twice, until it is
// past retention:
//
//	audit/PERSON/ID     in the person's trail
//	audited/ID          in the order of time among everyone's
package audit

import (
	"strconv"
	"time"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/cluster"
)

// DefaultRetention is how long records are kept, unless the operator sets another time.
const DefaultRetention = 2 * 365 * 24 * time.Hour

const (
	kind           = "audit"
	everyonePrefix = "audited/"
	retentionTimer = "retention"

	// Equal reads within this time are one record, if it is among the newest few.
	sameVisit   = 10 * time.Minute
	lookBack    = 64
	perDeletion = 1000
)

// Actor is the address of a person's trail.
func Actor(person uint64) cluster.Address {
	return cluster.Address{Kind: kind, ID: strconv.FormatUint(person, 10)}
}

// Kind declares the trail actor.
func Kind(retention time.Duration) *cluster.Kind {
	return cluster.NewKind(kind, func(*cluster.Turn) (*trail, error) { return &trail{retention}, nil },
		cluster.On((*trail).add),
		cluster.On((*trail).prune),
		cluster.On((*trail).erase),
	)
}

type trail struct {
	retention time.Duration
}

// idAt is where the ids of a moment begin.
func idAt(at time.Time) string { return cluster.Num(uint64(max(at.UnixMicro(), 0))) }

func (tr *trail) add(t *cluster.Turn, m *model.AuditRecord) (*cluster.Done, error) {
	if m.PersonId != 0 && (m.Action == Read || m.Action == Change) {
		if err := model.RequireAccount(t, m.PersonId); err != nil {
			return nil, err
		}
	}
	at, seen := t.Now().Truncate(time.Microsecond), 0
	for earlier, err := range cluster.Rows[*model.AuditRecord](t, cluster.Range{Prefix: t.Self().Key(""), Reverse: true}) {
		if err != nil {
			return nil, err
		}
		if !at.After(earlier.At.AsTime()) {
			at = earlier.At.AsTime().Add(time.Microsecond) // ids are unique, even if the clock goes back
		}
		if seen++; m.Action != Read || seen > lookBack || t.Now().Sub(earlier.At.AsTime()) > sameVisit {
			break
		}
		earlier.Id, earlier.At = "", nil
		if proto.Equal(earlier, m) {
			return nil, nil
		}
	}

	record := proto.CloneOf(m)
	record.Id, record.At = idAt(at)+"-"+t.Self().ID, timestamppb.New(at)
	t.Put(t.Self().Key(record.Id), record)
	t.Put(everyonePrefix+record.Id, record)
	if !t.HasTimer(retentionTimer) {
		tr.pruneLater(t, record)
	}
	if m.Action != Read {
		t.Retire() // or an import of many people would keep as many trails in memory
	}
	return nil, nil
}

// pruneLater sets the timer for the oldest record. It fires at least monthly,
// so that a shortened retention takes effect.
func (tr *trail) pruneLater(t *cluster.Turn, oldest *model.AuditRecord) {
	wait := oldest.At.AsTime().Add(tr.retention).Sub(t.Now())
	soonest := min(tr.retention/24, 24*time.Hour) // one write for many records
	t.SetTimer(retentionTimer, t.Now().Add(min(max(wait, soonest), 30*24*time.Hour)), &model.PruneTrail{})
}

func (tr *trail) prune(t *cluster.Turn, _ *model.PruneTrail) (*cluster.Done, error) {
	cutoff := t.Now().Add(-tr.retention)
	kept, err := dropWhile(t, func(r *model.AuditRecord) bool { return !r.At.AsTime().After(cutoff) })
	if kept != nil {
		tr.pruneLater(t, kept)
	} else {
		t.Forget()
	}
	return nil, err
}

func (tr *trail) erase(t *cluster.Turn, m *model.EraseTrail) (*cluster.Done, error) {
	if _, err := dropWhile(t, func(*model.AuditRecord) bool { return true }); err != nil {
		return nil, err
	}
	t.CancelTimer(retentionTimer)
	if m.Last == nil {
		t.Forget()
		return nil, nil
	}
	return tr.add(t, m.Last)
}

// dropWhile removes records from the start of the trail, a page to a commit,
// and returns the first that is not old.
func dropWhile(t *cluster.Turn, old func(*model.AuditRecord) bool) (*model.AuditRecord, error) {
	for {
		page, err := cluster.List[*model.AuditRecord](t, cluster.Range{Prefix: t.Self().Key("")}, perDeletion)
		if err != nil || len(page) == 0 {
			return nil, err
		}
		for _, record := range page {
			if !old(record) {
				return record, nil
			}
			t.Delete(t.Self().Key(record.Id))
			t.Delete(everyonePrefix + record.Id)
		}
		if err := t.Commit(); err != nil {
			return nil, err
		}
	}
}
