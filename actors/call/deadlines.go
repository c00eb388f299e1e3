package call

import (
	"slices"
	"time"

	"github.com/carewire/carewire/actors/model"
)

// searchInterval is how often a call looks for a device that it has lost, or could ring.
const searchInterval = time.Second

// check looks for each leg's device, and acts on the deadlines that have passed.
func (m *machine) check() {
	for _, l := range slices.Clone(m.legs) {
		if m.holds(l) {
			m.locate(l)
		}
		if m.holds(l) {
			m.checkLeg(l)
		}
	}
	m.endRelays(model.StatusServerTimeout, func(r relay) bool { return m.passed(r.deadline) })
	if e := m.exchange; e != nil && m.passed(e.deadline) {
		if e.answerDue {
			m.fail(model.CauseUnconfirmed)
		} else {
			m.send(e.to.signal(model.MethodCancel, e.sequence))
			m.abortExchange(model.StatusServerTimeout)
		}
	}
	switch r := m.ringing; {
	case r == nil:
	case m.passed(r.deadline) && m.queued():
		m.fail(model.CauseQueueTimeout)
	case m.passed(r.deadline):
		m.giveUp(model.CauseNoAnswer)
	case m.passed(r.searchAt):
		m.search()
	}
	if m.transfer != nil && m.passed(m.transfer.deadline) {
		m.failTransfer(model.StatusTimeout)
	}
	if m.live() && m.now.Sub(m.record.Started.AsTime()) > longestCall {
		m.fail(model.CauseTooLong)
	}
}

func (m *machine) passed(deadline time.Time) bool {
	return !deadline.IsZero() && !m.now.Before(deadline)
}

// locate follows a leg's device to a connection that it has opened since. The
// old one may still look alive.
func (m *machine) locate(l *leg) {
	devices := m.world.connected(l.Device.PersonId)
	present := isConnected(l.Device, devices)
	newest := l.Device
	for _, d := range devices {
		same := d.Contact == l.Dialog.Target || d.Contact == l.Device.Contact || d.Instance != "" && d.Instance == l.Device.Instance
		// Ids sort by time, and a connection from before the call is another device's.
		if same && d.Contact != "" && d.Id > newest.Id && (!present || d.Id > m.self.ID) {
			newest = d
		}
	}
	switch {
	case newest != l.Device && l.Dialog.RemoteTag != "" && l.State != model.Leg_CALLING:
		// A page that was reloaded may be the same instance, and know nothing of the call.
		doubtful := newest.Contact != l.Device.Contact && newest.Contact != l.Dialog.Target
		m.move(l, newest)
		if doubtful && l.State == model.Leg_UP {
			m.send(m.request(l, model.MethodUpdate))
		}
	case present:
		l.lostSince = time.Time{}
	case l.lostSince.IsZero():
		l.lostSince = m.now
	}
}

func (m *machine) checkLeg(l *leg) {
	lost := !l.lostSince.IsZero()
	switch l.State {
	case model.Leg_CALLING:
		// A node that has just taken over a call from the queue may not know all devices yet.
		if lost && (!m.queued() || m.passed(l.lostSince.Add(returnWait))) {
			m.end(model.OutcomeCanceled, model.StatusTerminated, model.CauseConnectionLost)
		}
	case model.Leg_RINGING:
		if lost || m.passed(l.deadline) {
			m.close(l, 0)
			m.awaitReturn(l)
		}
	case model.Leg_JOINING:
		if m.passed(l.deadline) {
			m.close(l, 0)
		}
	case model.Leg_UP:
		m.checkParty(l)
	case model.Leg_CANCELLING, model.Leg_CLOSING:
		switch {
		case !m.passed(l.deadline):
		case l.invite != nil:
			m.confirm(l)
		default:
			m.remove(l)
		}
	}
}

func (m *machine) checkParty(l *leg) {
	switch {
	case !l.lostSince.IsZero() && !m.world.belongs(l.Device):
		m.leave(l, model.CauseMemberLeft) // it is disabled, and cannot come back
	case !l.lostSince.IsZero() && m.passed(l.lostSince.Add(m.settings.ReconnectWait)):
		m.send(m.request(l, model.MethodBye)) // in case only its announcement is lost
		m.leave(l, model.CauseConnectionLost)
	case m.passed(l.deadline):
		m.confirm(l)
		m.fail(model.CauseUnconfirmed)
	case m.passed(l.sessionDue) && l.Session.ServerRefreshes:
		m.refresh(l)
	case m.passed(l.sessionDue):
		m.fail(model.CauseSessionExpired)
	}
}

// nextCheck returns when [machine.check] has something to do, or the zero time.
func (m *machine) nextCheck() (next time.Time) {
	consider := func(deadline time.Time) {
		if !deadline.IsZero() && (next.IsZero() || deadline.Before(next)) {
			next = deadline
		}
	}
	for _, l := range m.legs {
		consider(l.deadline)
		if l.State == model.Leg_UP {
			consider(l.sessionDue)
		}
		if !l.lostSince.IsZero() {
			consider(m.now.Add(searchInterval))
		}
	}
	if len(m.relays) > 0 {
		consider(m.relays[0].deadline)
	}
	if m.exchange != nil {
		consider(m.exchange.deadline)
	}
	if m.ringing != nil {
		consider(m.ringing.deadline)
		consider(m.ringing.searchAt)
	}
	if t := m.transfer; t != nil {
		consider(t.deadline)
		if t.joinAt.After(m.now) {
			consider(t.joinAt)
		}
	}
	return next
}
