// Package redact shows an operator what an actor has stored, without showing
// them care data by accident, or a secret at all.
//
// Nothing is shown unless [tables] allows it. A row that it does not know is
// only counted.
package redact

import (
	"context"
	"encoding/json"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/actors/privacy/audit"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/cluster/inspect"
	"github.com/carewire/carewire/internal/fault"
)

// Service reads actors' rows from the local replica.
type Service struct {
	Node *cluster.Node
}

// Table is an actor's rows of one kind.
type Table struct {
	Keys, Type   string
	Count, Bytes int
	Rows         []Row // the last few
}

// Row is a stored row, as far as it may be shown.
type Row struct {
	Key   string
	Bytes int
	Value json.RawMessage // nil if it is hidden
}

// maxRevealed bounds the stored bytes that one answer decodes.
const maxRevealed = 4 << 20

// found is a table while it is being read.
type found struct {
	Table
	shape *table
	last  []stored
}

type stored struct {
	key   string
	value []byte
}

// State lists an actor's tables, with the last rows of each.
func (s *Service) State(ctx context.Context, caller model.Caller, actor cluster.Address, rows int, reveal bool) ([]Table, error) {
	if err := caller.RequireAdmin(); err != nil {
		return nil, err
	}
	if err := s.Node.CatchUp(ctx); err != nil {
		return nil, err
	}
	all, err := s.read(actor, rows)
	if err != nil {
		return nil, err
	}
	if reveal {
		if err := s.record(ctx, caller, actor, all); err != nil {
			return nil, err
		}
	}
	shown, budget := make([]Table, len(all)), maxRevealed
	for i, each := range all {
		for _, row := range each.last {
			listed := Row{Key: each.shape.showKey(actor, row.key, reveal), Bytes: len(row.value)}
			if each.shape.shows(reveal) && len(row.value) <= budget {
				budget -= len(row.value)
				listed.Value = each.shape.showValue(row.value)
			}
			each.Rows = append(each.Rows, listed)
		}
		shown[i] = each.Table
	}
	return shown, nil
}

func (s *Service) read(actor cluster.Address, rows int) ([]*found, error) {
	byShape := map[*table]*found{}
	add := func(key string, value []byte) {
		shape := tableOf(key)
		each := byShape[shape]
		if each == nil {
			each = &found{Table: Table{Keys: shape.keys, Type: shape.typeName()}, shape: shape}
			byShape[shape] = each
		}
		each.Count++
		each.Bytes += len(value)
		each.last = append(each.last, stored{key, slices.Clone(value)})
		each.last = each.last[max(len(each.last)-rows, 0):]
	}
	if key := mainRow(actor); key != "" {
		value, exists, err := s.Node.Get(key)
		if err != nil {
			return nil, err
		}
		if exists {
			add(key, value)
		}
	}
	err := inspect.Of(s.Node).EachRow(actor, add)
	return slices.SortedFunc(maps.Values(byShape), func(a, b *found) int { return strings.Compare(a.Keys, b.Keys) }), err
}

// mainRow returns the key of the record that an actor keeps outside its own keys, if it has one.
func mainRow(actor cluster.Address) string {
	switch actor.Kind {
	case model.UserKind:
		return model.PersonKey(accountOf(actor))
	case model.OrganizationKind:
		return model.OrganizationKey(actor.ID)
	case model.AppKind:
		return model.ClientKey(actor.ID)
	case model.CallKind:
		return model.CallRecordKey(actor.ID)
	}
	return ""
}

// accountOf returns the person whose account id is the actor's id, or 0.
func accountOf(actor cluster.Address) uint64 {
	if actor.Kind != model.UserKind && actor.Kind != model.PresenceKind && actor.Kind != audit.Actor(0).Kind {
		return 0
	}
	id, _ := strconv.ParseUint(actor.ID, 10, 64)
	return id
}

var errUnaudited = fault.New(fault.Unavailable, "reveal: nothing is revealed, because the audit trail cannot be written; try again")

// record writes a reveal into the trail of everyone whom the rows are about.
func (s *Service) record(ctx context.Context, caller model.Caller, actor cluster.Address, tables []*found) error {
	people := []uint64{accountOf(actor)}
	for _, each := range tables {
		for _, row := range each.last {
			about, err := s.subjects(row)
			if err != nil {
				return err
			}
			people = append(people, about...)
		}
	}
	slices.Sort(people)
	people = slices.DeleteFunc(slices.Compact(people), func(id uint64) bool { return id == 0 })
	if len(people) == 0 {
		people = []uint64{0}
	}
	for _, person := range people {
		event := audit.Event{By: caller, Person: person, Action: audit.Reveal, Topic: actor.String()}
		if err := audit.Record(ctx, s.Node, event); err != nil {
			s.Node.LogFor(ctx).Warn("a reveal was refused, because it cannot be audited", "actor", actor.String(), "error", err)
			return errUnaudited
		}
	}
	return nil
}

// subjects returns whom a row is about, where the actor's address does not say.
func (s *Service) subjects(row stored) ([]uint64, error) {
	switch parts := strings.Split(row.key, "/"); {
	case parts[0] == "linked" && len(parts) > 3:
		ref, err := cluster.Get[*model.PersonRef](s.Node, "link/"+parts[1]+"/"+parts[2]) // the parts are escaped already
		return []uint64{ref.GetId()}, err
	case strings.HasPrefix(row.key, model.CallRecordKey("")):
		record, err := cluster.Decode[*model.CallRecord](row.value)
		return record.GetPeople(), err
	}
	return nil, nil
}
