package call

import (
	"slices"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/cluster/fault"
)

// Bridge carries media between a WebRTC end and a plain one. To a call it is a
// translator of session descriptions. No method waits for the network.
type Bridge interface {
	IsWebRTC(description string) bool
	// Offer returns the offer for the other end. The first opens the session.
	Offer(session, offer string, fromWebRTC bool) (string, error)
	// Answer returns the answer for the end that made the offer.
	Answer(session, answer string) (string, error)
	// Rollback forgets an offer that was refused.
	Rollback(session string)
	// Expect names the address from which the plain end signals.
	Expect(session, host string)
	Has(session string) bool
	Close(session string)
}

// openSession puts the bridge between two legs, in a session that is owner's.
func (m *machine) openSession(owner, from, to *leg, offer string) (passed string, refusal uint32) {
	bridge, session := m.settings.Bridge, model.Tag(m.self, m.nextPart())
	fromWebRTC := bridge.IsWebRTC(offer)
	passed, err := bridge.Offer(session, offer, fromWebRTC)
	if err != nil {
		return "", refusalOf(err)
	}
	plain := from
	if fromWebRTC {
		plain = to
	}
	bridge.Expect(session, plain.Device.Address)
	owner.Bridge, m.sessions = session, append(m.sessions, session)
	return passed, 0
}

// passOffer returns an offer as a leg must get it.
func (m *machine) passOffer(session string, to *leg, offer string) (passed string, refusal uint32) {
	if bridge := m.settings.Bridge; session != "" && offer != "" {
		if !bridge.Has(session) {
			return "", model.StatusNotAcceptable // it runs on the node that the call has moved from
		}
		var err error
		if offer, err = bridge.Offer(session, offer, bridge.IsWebRTC(offer)); err != nil {
			return "", refusalOf(err)
		}
	}
	return continueOrigin(to.Sent, offer), 0
}

// passAnswer returns an answer as a leg must get it.
func (m *machine) passAnswer(session string, to *leg, answer string) (passed string, refusal uint32) {
	if session != "" {
		var err error
		if answer, err = m.settings.Bridge.Answer(session, answer); err != nil {
			return "", refusalOf(err)
		}
	}
	return continueOrigin(to.Sent, answer), 0
}

func (m *machine) rollBack(session string) {
	if session != "" {
		m.settings.Bridge.Rollback(session)
	}
}

func (m *machine) closeUnusedSessions() {
	m.sessions = slices.DeleteFunc(m.sessions, func(session string) bool {
		user := m.first(func(l *leg) bool {
			return l.Bridge == session && l.State != model.Leg_CLOSING && l.State != model.Leg_CANCELLING
		})
		if user == nil {
			m.settings.Bridge.Close(session)
		}
		return user == nil
	})
}

func refusalOf(bridgeErr error) uint32 {
	if fault.Has(bridgeErr, fault.Unavailable) {
		return model.StatusOverloaded
	}
	return model.StatusNotAcceptable
}
