package call

import (
	"cmp"
	"slices"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/carewire/carewire/actors/model"
)

// sequenceGap is added to a leg's sequence number when it is loaded. A leg is
// stored at least once in that many requests, so no number is ever used twice.
const sequenceGap = 256

// leg is a stored leg, and what matters only until the next response or deadline.
type leg struct {
	*model.Leg

	deadline   time.Time // of its state, or of the ACK that it owes
	lostSince  time.Time
	sessionDue time.Time

	way       way
	otherWays []way  // to try if the device refuses this one
	alerting  bool   // the device has said that it rings
	cause     string // for its BYE

	refresh *model.Signal // the server's, until it is answered
	invite  *model.Signal // the caller's, until it is acknowledged
	owedAck uint32        // the INVITE whose 2xx the server has yet to acknowledge
	engaged *model.Device // the device that has been told that it is in the call
}

func (l *leg) tag() string { return l.Dialog.LocalTag }

func (l *leg) signal(method string, sequence uint32) *model.Signal {
	return &model.Signal{Device: l.Device, Dialog: l.Dialog, Method: method, Sequence: sequence}
}

// learn takes the device's tag and address from a signal. Earlier signals still
// share the old dialog.
func (l *leg) learn(s *model.Signal) {
	target := cmp.Or(s.Dialog.Target, l.Dialog.Target)
	if target != l.Dialog.Target || s.Dialog.RemoteTag != l.Dialog.RemoteTag {
		l.Dialog = proto.CloneOf(l.Dialog)
		l.Dialog.Target, l.Dialog.RemoteTag = target, s.Dialog.RemoteTag
	}
}

// request returns the server's next request on a leg.
func (m *machine) request(l *leg, method string) *model.Signal {
	if l.Sequence++; l.Sequence%sequenceGap == 0 {
		m.dirty = true
	}
	s := l.signal(method, l.Sequence)
	if method == model.MethodInvite || method == model.MethodUpdate {
		s.Session = l.Session
	}
	return s
}

func (m *machine) find(tag string) *leg {
	return m.first(func(l *leg) bool { return l.tag() == tag })
}

func (m *machine) inState(state model.Leg_State) *leg {
	return m.first(func(l *leg) bool { return l.State == state })
}

// peer returns the other party, or nil while a transfer has left only one.
func (m *machine) peer(of *leg) *leg {
	return m.first(func(l *leg) bool { return l != of && l.State == model.Leg_UP })
}

func (m *machine) first(match func(*leg) bool) *leg {
	if i := slices.IndexFunc(m.legs, match); i >= 0 {
		return m.legs[i]
	}
	return nil
}

func (m *machine) holds(l *leg) bool { return slices.Contains(m.legs, l) }

func (m *machine) acknowledge(l *leg, answer string) {
	if l.owedAck != 0 {
		m.send(l.signal(model.MethodAck, l.owedAck).WithDescription(answer))
		l.owedAck = 0
	}
}

// close begins to end a leg that the server has called or answered. Unless it is 0,
// status tells a ringing one why it stops.
func (m *machine) close(l *leg, status uint32) {
	switch l.State {
	case model.Leg_RINGING:
		cancel := l.signal(model.MethodCancel, l.Sequence)
		cancel.Status = status
		m.send(cancel)
		l.State, l.deadline = model.Leg_CANCELLING, m.now.Add(replyWait)
	case model.Leg_JOINING, model.Leg_UP:
		m.acknowledge(l, "")
		l.State, l.deadline = model.Leg_CLOSING, m.now.Add(replyWait)
		m.sayBye(l)
	}
}

// sayBye waits for the caller's ACK, which a BYE must not overtake.
func (m *machine) sayBye(l *leg) {
	if l.invite == nil {
		bye := m.request(l, model.MethodBye)
		bye.Cause = l.cause
		m.send(bye)
	}
}

// confirm notes that the caller has acknowledged the answer, or never will.
func (m *machine) confirm(l *leg) {
	l.invite, l.deadline = nil, time.Time{}
	if l.State == model.Leg_CLOSING {
		l.deadline = m.now.Add(replyWait)
		m.sayBye(l)
	}
}

// remove forgets a leg, and answers whoever waited for it.
func (m *machine) remove(l *leg) {
	m.legs = slices.DeleteFunc(m.legs, func(other *leg) bool { return other == l })
	m.engage(l, false)
	m.acknowledge(l, "")
	m.dropRelays(l)
	m.leaveExchange(l)
	if m.live() && l.State == model.Leg_UP {
		m.dirty = true
	}
}

// move takes a leg to its device's new connection.
func (m *machine) move(l *leg, to *model.Device) {
	l.Device, l.lostSince, l.refresh = to, time.Time{}, nil
	switch l.State {
	case model.Leg_UP:
		m.dirty = true
	case model.Leg_CLOSING:
		m.sayBye(l)
	}
}

// engage keeps the presence of a leg's device in step with the leg.
func (m *machine) engage(l *leg, wanted bool) {
	if l.engaged != nil && (!wanted || l.engaged.Id != l.Device.Id) {
		m.tellEngaged(l, l.engaged, false)
		l.engaged = nil
	}
	if wanted && l.engaged == nil {
		m.tellEngaged(l, l.Device, true)
		l.engaged = l.Device
	}
}

func (m *machine) tellEngaged(l *leg, d *model.Device, engaged bool) {
	m.engagements = append(m.engagements, engagement{d.Node, &model.Engage{DeviceId: d.Id, Tag: l.tag(), Engaged: engaged}})
}
