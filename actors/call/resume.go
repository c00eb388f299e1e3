package call

import (
	"slices"

	"github.com/carewire/carewire/actors/model"
)

// lasting returns the legs that must outlive the actor's memory: the parties, and
// those who are owed a BYE that cannot be sent just now. An unanswered call has
// none, because its transactions end with their sockets.
func (m *machine) lasting() []*model.Leg {
	var legs []*model.Leg
	for _, l := range m.legs {
		if l.State == model.Leg_UP || l.State == model.Leg_JOINING || l.State == model.Leg_CLOSING && !l.lostSince.IsZero() {
			legs = append(legs, l.Leg)
		}
	}
	return legs
}

// resume takes up a stored call. Whatever was under way in it is forgotten.
func (m *machine) resume(record *model.CallRecord, state *model.CallState, mediaLost bool) {
	m.record, m.legsMade = record, state.GetLegsMade()+sequenceGap
	for _, stored := range state.GetLegs() {
		l := &leg{Leg: stored, engaged: stored.Device}
		l.Sequence += sequenceGap
		m.agree(l, l.Session)
		m.legs, m.dirty = append(m.legs, l), true
		if l.Bridge != "" && !slices.Contains(m.sessions, l.Bridge) {
			m.sessions = append(m.sessions, l.Bridge)
		}
		if l.State != model.Leg_UP {
			l.State = model.Leg_JOINING
			m.close(l, 0)
		}
	}
	if party := m.inState(model.Leg_UP); mediaLost || party == nil || m.peer(party) == nil {
		m.end(model.OutcomeDropped, 0)
	}
	m.check()
}

// suspend gives up what [machine.resume] could not take up, so that nobody waits for it.
func (m *machine) suspend() {
	if m.inState(model.Leg_CALLING) != nil {
		m.end(model.OutcomeFailed, model.StatusOverloaded)
	}
	m.failTransfer(model.StatusOverloaded)
	m.abortExchange(model.StatusServerError)
	m.endRelays(model.StatusServerError, func(relay) bool { return true })
	for _, l := range m.legs {
		if l.invite != nil {
			m.confirm(l)
		}
	}
	m.dirty = m.dirty || m.live()
}
