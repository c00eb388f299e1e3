package call

import (
	"slices"
	"time"

	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/carewire/carewire/actors/call/presence"
	"github.com/carewire/carewire/actors/model"
)

// ringing is a search for someone to answer: for the caller, or in a transfer.
type ringing struct {
	from     *model.Person
	origin   *leg // from's
	offer    string
	people   []uint64 // those who will have missed the call if nobody answers
	refusal  uint32   // the most telling so far
	alerted  bool
	deadline time.Time
}

// refusals are what a caller can be told, from the least telling to the most.
var refusals = []uint32{model.StatusUnavailable, model.StatusOverloaded, model.StatusNotAcceptable, model.StatusBusy, model.StatusDeclined}

var outcomes = map[uint32]string{
	model.StatusUnavailable:   model.OutcomeUnavailable,
	model.StatusOverloaded:    model.OutcomeFailed,
	model.StatusNotAcceptable: model.OutcomeFailed,
	model.StatusBusy:          model.OutcomeBusy,
	model.StatusDeclined:      model.OutcomeDeclined,
}

func (r *ringing) note(status uint32) {
	if slices.Index(refusals, status) > slices.Index(refusals, r.refusal) {
		r.refusal = status
	}
}

func (m *machine) begin(invite *model.Signal) {
	caller := &leg{invite: invite, Leg: &model.Leg{
		State:          model.Leg_CALLING,
		Device:         invite.Device,
		Dialog:         invite.Dialog,
		RemoteSequence: invite.Sequence,
		Received:       invite.Description(),
	}}
	m.legs = []*leg{caller}
	m.record = &model.CallRecord{
		Id:       m.self.ID,
		CallerId: caller.Device.PersonId,
		Dialled:  invite.Dialled,
		Started:  timestamppb.New(m.now),
		Video:    hasVideo(caller.Received),
	}
	m.involve(m.record.CallerId)
	m.trace(invite, true)

	route, refusal := m.world.dial(invite.Device, invite.Dialled)
	if refusal != 0 {
		m.end(model.OutcomeFailed, refusal)
		return
	}
	if invite.Dialled != model.ExpertsGroup {
		m.record.CalleeId = route.People[0]
		m.involve(m.record.CalleeId)
	}
	m.ring(route, caller, caller.Received)
}

func (m *machine) ring(route presence.Route, origin *leg, offer string) {
	m.ringing = &ringing{
		from:     route.From,
		origin:   origin,
		offer:    offer,
		people:   route.People,
		refusal:  model.StatusUnavailable,
		deadline: m.now.Add(m.settings.RingTimeout),
	}
	plain := offer != "" && !origin.Device.Browser && !m.settings.Bridge.IsWebRTC(offer)
	for _, device := range route.Devices {
		// A browser rings before it looks at the offer, so it must get the right one at once.
		m.invite(device, plain && device.Browser)
	}
}

// invite rings one device.
func (m *machine) invite(device *model.Device, bridged bool) {
	r := m.ringing
	l := &leg{Leg: &model.Leg{
		State:  model.Leg_RINGING,
		Device: device,
		Dialog: device.NewDialog(model.Tag(m.self, m.nextPart()), r.from),
	}}
	var refusal uint32
	if bridged {
		l.Sent, refusal = m.openSession(l, r.origin, l, r.offer)
	} else {
		l.Sent, refusal = m.passOffer("", l, r.offer)
	}
	if refusal != 0 {
		r.note(refusal)
		return
	}
	m.legs = append(m.legs, l)
	m.send(m.request(l, model.MethodInvite).WithDescription(l.Sent))
}

func (m *machine) onRingResponse(l *leg, s *model.Signal) {
	wanted := l.State == model.Leg_RINGING
	switch {
	case s.Provisional():
		if wanted {
			m.alert(l, s)
		}
	case s.Success():
		l.learn(s)
		l.State, l.deadline, l.owedAck, l.Received = model.Leg_JOINING, m.now.Add(replyWait), s.Sequence, s.Description()
		m.agree(l, s.Session)
		switch {
		case !wanted:
			m.close(l, 0)
		case m.transfer != nil:
			m.onTargetAnswer(l)
		default:
			m.onAnswer(l)
		}
	default:
		m.remove(l)
		if wanted {
			m.onRefusal(l, s.Status)
		}
	}
}

// alert lets whoever waits hear that it rings.
func (m *machine) alert(l *leg, s *model.Signal) {
	r, caller := m.ringing, m.inState(model.Leg_CALLING)
	alone := m.first(func(other *leg) bool { return other != l && other.State == model.Leg_RINGING }) == nil
	earlyMedia := r.offer != "" && s.Description() != "" && !m.forbids(s.Description())
	switch {
	case caller != nil && alone && l.Bridge == "" && earlyMedia:
		// Early media binds the caller to one answer, so only a lone device may send it.
		m.send(caller.invite.Reply(s.Status).WithContent(s))
	case r.alerted:
	case caller != nil:
		m.send(caller.invite.Reply(model.StatusRinging))
	default:
		m.notifyTransferor(model.StatusRinging)
	}
	r.alerted = true
}

func (m *machine) onRefusal(l *leg, status uint32) {
	const unsupportedMedia, busyEverywhere, notAcceptableAnywhere = 415, 600, 606
	r, person := m.ringing, l.Device.PersonId
	switch status {
	case model.StatusNotAcceptable, unsupportedMedia, notAcceptableAnywhere:
		m.tryBridge(l)
	case model.StatusDeclined, busyEverywhere:
		// The person has spoken for all their devices.
		for _, other := range m.legs {
			if other.State == model.Leg_RINGING && other.Device.PersonId == person {
				m.close(other, status)
			}
		}
		if status == busyEverywhere {
			r.note(model.StatusBusy)
		} else {
			r.note(status)
			r.people = slices.DeleteFunc(r.people, func(id uint64) bool { return id == person })
		}
	default:
		r.note(status)
	}
}

// tryBridge rings a device again that could not use the caller's own offer.
func (m *machine) tryBridge(l *leg) {
	if l.Bridge == "" && !l.Device.Browser && m.ringing.offer != "" {
		m.invite(l.Device, true)
	} else {
		m.ringing.note(model.StatusNotAcceptable)
	}
}

// onAnswer connects the caller to the first device that has answered.
func (m *machine) onAnswer(callee *leg) {
	caller, late := m.inState(model.Leg_CALLING), m.ringing.offer == ""
	description, refusal := m.describeAnswer(caller, callee, late)
	if refusal != 0 {
		m.close(callee, 0)
		m.tryBridge(callee)
		return
	}
	m.ringing.people = nil
	m.stopRinging(model.StatusOK)
	m.connect(caller, callee)
	m.record.Answered, m.record.CalleeId = timestamppb.New(m.now), callee.Device.PersonId

	caller.Sent, caller.deadline = description, m.now.Add(replyWait)
	m.accept(caller, caller.invite, description)
	if late {
		m.record.Video = hasVideo(description)
		m.exchange = &exchange{from: caller, to: callee, request: caller.invite, offer: callee.Received, passed: description,
			session: callee.Bridge, answerDue: true, deadline: caller.deadline}
	} else {
		m.acknowledge(callee, "")
	}
}

// describeAnswer returns what the caller gets of the callee's description. That
// is an offer if the caller made none.
func (m *machine) describeAnswer(caller, callee *leg, late bool) (description string, refusal uint32) {
	isWebRTC := m.settings.Bridge.IsWebRTC
	switch {
	case late && caller.Device.Browser != callee.Device.Browser && caller.Device.Browser != isWebRTC(callee.Received):
		return m.openSession(callee, callee, caller, callee.Received)
	case late:
		return m.passOffer("", caller, callee.Received)
	case callee.Bridge == "" && !callee.Device.Browser && callee.Received != "" && isWebRTC(callee.Received) != isWebRTC(caller.Received):
		return "", model.StatusNotAcceptable // it has accepted an offer that it cannot use
	}
	return m.passAnswer(callee.Bridge, caller, callee.Received)
}

// connect makes two legs the parties of the call.
func (m *machine) connect(present, added *leg) {
	present.State, present.Bridge = model.Leg_UP, added.Bridge
	added.State, added.deadline = model.Leg_UP, time.Time{}
	m.record.Bridged = m.record.Bridged || added.Bridge != ""
	m.involve(added.Device.PersonId)
	m.endTalk()
	talk := &model.Talk{People: []uint64{present.Device.PersonId, added.Device.PersonId}}
	m.record.Talks = append(m.record.Talks[max(len(m.record.Talks)-maxSteps, 0):], talk)
	m.dirty = true
}

func (m *machine) endTalk() {
	if talks := m.record.Talks; len(talks) > 0 {
		talks[len(talks)-1].Until = timestamppb.New(m.now)
	}
}

// checkRinging gives up when the last device has refused.
func (m *machine) checkRinging() {
	if m.ringing != nil && m.inState(model.Leg_RINGING) == nil {
		m.giveUp(outcomes[m.ringing.refusal])
	}
}

func (m *machine) giveUp(outcome string) {
	if status := m.ringing.refusal; m.transfer != nil {
		m.failTransfer(status)
	} else {
		m.end(outcome, status)
	}
}

// stopRinging cancels the devices that still ring. Their people have missed the call.
func (m *machine) stopRinging(cause uint32) {
	r := m.ringing
	if r == nil {
		return
	}
	m.ringing = nil
	for _, l := range m.legs {
		if l.State == model.Leg_RINGING {
			m.close(l, cause)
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
