package call

import (
	"slices"

	"google.golang.org/protobuf/proto"

	"github.com/carewire/carewire/actors/call/presence"
	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/actors/policy"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/internal/fault"
)

// The actor answers its machine's questions from the local replica. Where a row
// cannot be read, nobody is reached, and a search that is repeated asks again.

func (c *call) dial(from *model.Device, dialled string) (presence.Route, string) {
	route, err := presence.Dial(c.node, c.settings.Devices, c.now, from, dialled)
	switch {
	case fault.Has(err, fault.NotFound):
		return route, model.CauseNoSuchExtension
	case err != nil:
		c.complain(err)
		return route, model.CauseServer
	}
	return route, ""
}

func (c *call) complain(err error) {
	if err != nil {
		c.node.Log().Error("a call could not be routed", "actor", c.self.String(), "error", err)
	}
}

func (c *call) sleepers(from *model.Device, dialled string) map[uint64][]string {
	if c.node.Needs(model.CallFormat) != nil {
		return nil
	}
	sleepers, err := presence.Sleepers(c.node, c.settings.Devices, c.now, from, dialled)
	c.complain(err)
	return sleepers
}

func (c *call) reaches(from, to *model.Device) bool {
	reached, _ := policy.Reaches(c.node, c.now, c.party(from), c.party(to))
	return reached
}

func (c *call) consults(from *model.Device, expertID uint64) bool {
	return policy.Consults(c.party(from), policy.Party{Person: c.person(expertID)})
}

func (c *call) compete(a, b *model.Device) bool { return policy.Colleagues(c.party(a), c.party(b)) }

// belongs is true also if the row cannot be read.
func (c *call) belongs(d *model.Device) bool {
	party, err := policy.PartyOf(c.node, d.PersonId, d.Scope)
	return err != nil || policy.Colleagues(party, party) && !party.Person.Disabled
}

func (c *call) connected(personID uint64) []*model.Device {
	return c.settings.Devices.Connected(personID)
}

func (c *call) waiters() []*model.Waiter {
	waiters, err := waitersIn(c.node)
	c.complain(err)
	return waiters
}

// askedAbout guesses nothing: of requests about several things, none is the call's.
func (c *call) askedAbout(personID uint64, expert *model.Device) *model.CallVisit {
	if !expert.Expert {
		return nil
	}
	requests, err := callbacksOf(c.node, personID)
	c.complain(err)
	i := slices.IndexFunc(requests, func(r *model.Callback) bool { return r.ClaimedBy == expert.PersonId && isClaimed(r, c.now) })
	if i < 0 || slices.ContainsFunc(requests, func(r *model.Callback) bool { return !proto.Equal(r.Visit, requests[i].Visit) }) {
		return nil
	}
	return requests[i].Visit
}

func (c *call) party(d *model.Device) policy.Party {
	return policy.Party{Person: c.person(d.PersonId), Scope: d.Scope}
}

// person returns nil if the account is gone, or cannot be read.
func (c *call) person(id uint64) *model.Person {
	person, _ := cluster.Get[*model.Person](c.node, model.PersonKey(id))
	return person
}
