package presence

import (
	"cmp"
	"math"
	"time"

	"github.com/carewire/carewire/actors/call/device"
	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/actors/policy"
	"github.com/carewire/carewire/actors/user/webpush"
	"github.com/carewire/carewire/cluster"
)

// Sleepers returns the push subscriptions that a call would wake, by person. For
// a group, those are the experts who are neither away nor in a call.
func Sleepers(r cluster.Reader, devices *device.Directory, now time.Time, from *model.Device, dialled string) (map[uint64][]string, error) {
	caller, err := policy.PartyOf(r, from.PersonId, from.Scope)
	if err != nil {
		return nil, err
	}
	id, _ := model.ParseExt(dialled)
	candidates := []*model.PersonRef{{Id: id}}
	rings := func(to policy.Party) (bool, error) { return policy.Reaches(r, now, caller, to) }
	if model.IsGroup(dialled) {
		candidates, err = cluster.List[*model.PersonRef](r, cluster.Range{Prefix: model.ExpertPrefix}, math.MaxInt)
		rings = func(to policy.Party) (bool, error) {
			status, err := statusOf(r, devices, now, to.Person.Id)
			return policy.Consults(caller, to) && !status.Away && status.Presence != model.PresenceInCall, err
		}
	}
	sleepers := map[uint64][]string{}
	for _, candidate := range candidates {
		if candidate.Id == from.PersonId {
			continue
		}
		person, subscriptions, readErr := webpush.ForCalls(r, now, candidate.Id)
		err = cmp.Or(err, readErr)
		for _, subscription := range subscriptions {
			wanted, ringsErr := rings(policy.Party{Person: person, Scope: subscription.Scope})
			err = cmp.Or(err, ringsErr)
			if wanted {
				sleepers[person.Id] = append(sleepers[person.Id], subscription.ID())
			}
		}
	}
	return sleepers, err
}
