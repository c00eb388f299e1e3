package call

import (
	"maps"
	"slices"
	"time"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/carewire/carewire/actors/call/presence"
	"github.com/carewire/carewire/actors/model"
)

// returnWait is how long a call that is not answered waits for a device that has lost its
// connection. A page is reloaded in that time.
const returnWait = 8 * time.Second

// ringing is a search for someone to answer: for the caller, or in a transfer.
// It is repeated until the deadline, so a device that comes late rings too.
type ringing struct {
	from    *model.Person
	origin  *leg          // from's
	as      *model.Device // origin's, within the organisation that the call is about
	dialled string
	offer   string

	people  []uint64             // those who will have missed the call if nobody answers
	rung    map[string]time.Time // by device id, until when it is left alone
	settled map[uint64]bool      // people who have declined for all their devices
	woken   map[uint64]bool      // people who need no push, or no further one
	awaited map[uint64]time.Time // until when a device of theirs is expected
	retried map[string]bool      // devices that have once answered with something unusable
	refusal string               // the most telling so far
	alerted bool

	searchAt, deadline time.Time
}

// begin records a call. One about a visit goes on in [machine.proceed], once that has been checked.
func (m *machine) begin(invite *model.Signal) {
	caller := &leg{invite: invite, Leg: &model.Leg{
		State:          model.Leg_CALLING,
		Device:         invite.Device,
		Dialog:         invite.Dialog,
		RemoteSequence: invite.Sequence,
		Received:       invite.Description(),
		NoUpdate:       invite.NoUpdate,
	}}
	m.legs = []*leg{caller}
	m.record = &model.CallRecord{
		Id:       m.self.ID,
		CallerId: caller.Device.PersonId,
		Scope:    caller.Device.Scope,
		Dialled:  invite.Dialled,
		Started:  timestamppb.New(m.now),
		Video:    hasVideo(caller.Received),
	}
	m.involve(m.record.CallerId)
	m.trace(invite, true)
	if invite.Visit == nil {
		m.proceed(nil)
	}
}

// proceed rings whom the caller has dialled. The visit may be nil.
func (m *machine) proceed(visit *model.CallVisit) {
	caller, dialled := m.inState(model.Leg_CALLING), m.record.GetDialled()
	if caller == nil {
		return
	}
	m.record.Visit = visit
	route, refusal := m.world.dial(m.scoped(caller.Device), dialled)
	if refusal != "" {
		m.fail(refusal)
		return
	}
	if !model.IsGroup(dialled) {
		m.record.CalleeId = route.People[0]
		m.involve(m.record.CalleeId)
		if visit == nil {
			m.record.Visit = m.world.askedAbout(m.record.CalleeId, caller.Device)
		}
	}
	m.prepare(route.From, caller, dialled, caller.Received)
	switch {
	case m.forbids(caller.Received):
		m.ringing.people = route.People
		m.fail(model.CauseUnencrypted)
	case dialled == model.QueueGroup:
		m.joinQueue(nil)
	default:
		m.ring(route)
	}
}

// scoped returns a device as it calls: about a visit, it reaches only that organisation's people.
func (m *machine) scoped(d *model.Device) *model.Device {
	if visit := m.record.Visit; visit != nil && model.IsGroup(m.record.Dialled) && d.Scope == "" {
		d = proto.CloneOf(d)
		d.Scope = visit.OrganizationId
	}
	return d
}

func (m *machine) prepare(from *model.Person, origin *leg, dialled, offer string) {
	m.ringing = &ringing{
		from: from, origin: origin, as: m.scoped(origin.Device), dialled: dialled, offer: offer,
		rung: map[string]time.Time{}, settled: map[uint64]bool{}, woken: map[uint64]bool{},
		awaited: map[uint64]time.Time{}, retried: map[string]bool{},
		refusal:  model.CauseOffline,
		searchAt: m.now.Add(searchInterval),
		deadline: m.now.Add(m.settings.RingTimeout),
	}
	if model.IsGroup(dialled) {
		m.ringing.refusal = model.CauseNoExpert
	}
}

// search looks again for devices to ring, and for people to wake.
func (m *machine) search() {
	r := m.ringing
	r.searchAt = m.now.Add(searchInterval)
	route, _ := m.world.dial(r.as, r.dialled) // an empty one leaves it to the deadline
	switch {
	case !m.queued():
		m.ring(route)
		m.wake(m.mayRing)
	case m.world.belongs(r.as):
		m.takeTurn(route)
	default:
		m.fail(model.CauseMemberLeft)
	}
}

// mayRing is false for whoever has declined, and for an expert whom a transferor could not call.
func (m *machine) mayRing(personID uint64) bool {
	t := m.transfer
	return !m.ringing.settled[personID] &&
		(t == nil || !model.IsGroup(m.ringing.dialled) || personID != t.by.Device.PersonId && m.world.consults(t.by.Device, personID))
}

// ring invites the devices of a route that have not been rung.
func (m *machine) ring(route presence.Route) {
	r := m.ringing
	for _, id := range route.People {
		if m.mayRing(id) {
			r.include(id)
		}
	}
	for _, device := range route.Devices {
		transferor := m.transfer != nil && m.transfer.by.Device.Id == device.Id
		if transferor || !m.mayRing(device.PersonId) || m.now.Before(r.rung[device.Id]) || m.rings(device) {
			continue
		}
		r.rung[device.Id] = r.deadline.Add(longestCall)
		delete(r.awaited, device.PersonId)
		m.invite(device, r.waysTo(device))
	}
}

func (r *ringing) include(personID uint64) {
	if !slices.Contains(r.people, personID) {
		r.people = append(r.people, personID)
	}
}

func (m *machine) rings(d *model.Device) bool {
	return m.first(func(l *leg) bool {
		return l.Device.Id == d.Id && (l.State == model.Leg_RINGING || l.State == model.Leg_CANCELLING)
	}) != nil
}

// wake has a push sent to those who have a browser for it, and holds the call for them.
// That includes people whose page is connected: a phone freezes one that is hidden.
func (m *machine) wake(wanted func(personID uint64) bool) {
	r := m.ringing
	sleepers := m.world.sleepers(r.as, r.dialled)
	for _, id := range slices.Sorted(maps.Keys(sleepers)) {
		if r.woken[id] || !wanted(id) {
			continue
		}
		r.include(id)
		r.woken[id], r.awaited[id] = true, r.deadline
		m.pushes = append(m.pushes, letter{model.WebPushActor(id), &model.PushCall{SubscriptionIds: sleepers[id], Until: timestamppb.New(r.deadline)}})
		if !m.queued() {
			m.alert()
		}
	}
}

// alert lets whoever waits hear that it rings.
func (m *machine) alert() {
	switch caller := m.inState(model.Leg_CALLING); {
	case m.ringing.alerted, m.queued():
	case caller != nil:
		m.send(caller.invite.Reply(model.StatusRinging))
	default:
		m.notifyTransferor(model.StatusRinging)
	}
	m.ringing.alerted = true
}

// checkRinging gives up when the last device has refused, and no other is expected.
func (m *machine) checkRinging() {
	switch r := m.ringing; {
	case r == nil:
	case m.queued():
		m.tellPlace()
	case m.inState(model.Leg_RINGING) == nil:
		m.wake(m.mayRing)
		maps.DeleteFunc(r.awaited, func(_ uint64, until time.Time) bool { return m.passed(until) })
		if len(r.awaited) == 0 {
			m.giveUp(r.refusal)
		}
	}
}

// giveUp ends the search. Its status is that of the most telling refusal, whatever the cause.
func (m *machine) giveUp(cause string) {
	if status := model.CauseOf(m.ringing.refusal).Status; m.transfer != nil {
		m.failTransfer(status)
	} else {
		m.end(model.CauseOf(cause).Outcome, status, cause)
	}
}

// stopRinging cancels the devices that still ring. Their people have missed the call.
func (m *machine) stopRinging(status uint32) {
	r := m.ringing
	if r == nil {
		return
	}
	m.leaveQueue()
	m.ringing = nil
	for _, l := range m.legs {
		if l.State == model.Leg_RINGING {
			m.close(l, status)
		}
	}
	for _, id := range r.people {
		if id != r.from.Id && !slices.Contains(m.record.MissedBy, id) {
			m.involve(id)
			m.record.MissedBy = append(m.record.MissedBy, id)
			m.missed, m.dirty = append(m.missed, missed{from: r.from.Id, to: id}), true
		}
	}
}

// stopRingingAnswered is [machine.stopRinging] for a call that nobody has missed.
func (m *machine) stopRingingAnswered() {
	m.ringing.people = nil
	m.stopRinging(model.StatusOK)
}
