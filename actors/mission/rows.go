package mission

import (
	"cmp"
	"math"
	"strings"
	"time"

	"github.com/carewire/carewire/actors/mission/visit"
	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/cluster"
)

// This file is what others may read of the actors' rows.

func key(link *model.Link, id string) string { return link.Key("mission", id) }

// IsState reports whether a row that a mission actor has written is its [model.MissionState].
func IsState(key string) bool { return strings.HasPrefix(key, "linked/") }

// State returns what is known of a visit, or nil. Its Mission is nil if the visit
// has not been read yet, or the organisation no longer has it.
func State(r cluster.Reader, link *model.Link, id string) (*model.MissionState, error) {
	return cluster.Get[*model.MissionState](r, key(link, id))
}

// Stored selects the [model.MissionState] rows of a person.
func Stored(link *model.Link) cluster.Range { return cluster.Range{Prefix: key(link, "")} }

func roundPrefix(organizationID, carer, id string) string {
	if id == "" {
		return cluster.Key("round", organizationID, model.Digest(carer), "")
	}
	return cluster.Key("round", organizationID, model.Digest(carer), model.Digest(id), "")
}

func roundKey(state *model.MissionState, carer string) string {
	return roundPrefix(state.Link.OrganizationId, carer, state.Id) + model.Digest(state.Link.UserId)
}

// OfCarer returns the visits that are or were an employee's: those with an id, or with "" all.
func OfCarer(r cluster.Reader, carer *model.Link, id string) ([]*model.MissionState, error) {
	refs, err := cluster.List[*model.MissionRef](r, cluster.Range{Prefix: roundPrefix(carer.OrganizationId, carer.UserId, id)}, math.MaxInt)
	var states []*model.MissionState
	for _, ref := range refs {
		state, err := State(r, ref.Link, ref.Id)
		if err != nil {
			return nil, err
		}
		if state.Assignment(carer.UserId) != nil {
			states = append(states, state)
		}
	}
	return states, err
}

// IsNews reports whether an input would change what is stored. It spares a visit's actor all the others.
func IsNews(r cluster.Reader, now time.Time, input visit.Input) (bool, error) {
	before, after, _, err := foresee(r, now, input)
	return after != before, err
}

func foresee(r cluster.Reader, now time.Time, input visit.Input) (before, after *model.MissionState, effects []visit.Effect, err error) {
	before, stateErr := State(r, input.GetLink(), input.GetId())
	rules, err := rulesFor(r, input.GetLink())
	if err := cmp.Or(stateErr, err); err != nil {
		return nil, nil, nil, err
	}
	after, effects, err = visit.Step(before, input, rules, now)
	return before, after, effects, err
}

func rulesFor(r cluster.Reader, link *model.Link) (visit.Rules, error) {
	o, err := cluster.Get[*model.Organization](r, model.OrganizationKey(link.OrganizationId))
	if !o.Live() {
		return visit.Rules{}, err
	}
	client, err := link.Holder(r)
	rules := visit.Rules{LateAfter: o.LateAfter(), MissedAfter: o.MissedAfter(), Since: o.LiveSince.AsTime()}
	if joined := client.Membership(o.Id).GetSince().AsTime(); joined.After(rules.Since) {
		rules.Since = joined
	}
	return rules, err
}
