package call

import (
	"slices"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/internal/fault"
)

// Bridge carries media between a WebRTC end and a plain one. To a call it is a
// translator of session descriptions. No method waits for the network.
type Bridge interface {
	IsWebRTC(description string) bool
	// Offer returns the offer for the other end. The first opens the session.
	// Sessions whose names agree up to a slash give their plain end the same keys.
	Offer(session, offer string, fromWebRTC bool) (string, error)
	// OfferMidCall is the first Offer for an end that is in a call already, and
	// keeps the order of media of the description that it sent last.
	OfferMidCall(session, offer string, fromWebRTC bool, last string) (string, error)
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
	bridge := m.settings.Bridge
	plain, fromWebRTC := from, bridge.IsWebRTC(offer)
	if fromWebRTC {
		plain = to
	}
	session := plain.tag() + "/" + model.Tag(m.self, m.nextPart())
	var err error
	if to.State == model.Leg_UP {
		passed, err = bridge.OfferMidCall(session, offer, fromWebRTC, to.Received)
	} else {
		passed, err = bridge.Offer(session, offer, fromWebRTC)
	}
	if err != nil {
		return "", refusalOf(err)
	}
	bridge.Expect(session, plain.Device.Address)
	owner.Bridge, m.sessions = session, append(m.sessions, session)
	return passed, 0
}

// forbids reports whether a description may not pass directly between two
// devices. The bridge applies the same rule to its own.
func (m *machine) forbids(description string) bool {
	return !m.settings.AllowUnencrypted && hasUnencryptedMedia(description)
}

// passOffer returns an offer as a leg must get it.
func (m *machine) passOffer(session string, to *leg, offer string) (passed string, refusal uint32) {
	switch bridge := m.settings.Bridge; {
	case session == "" && m.forbids(offer):
		return "", model.StatusNotAcceptable
	case session == "" || offer == "":
	case !bridge.Has(session):
		return "", model.StatusNotAcceptable // it runs on the node that the call has moved from
	default:
		// The sides are told from what the bridge itself wrote, so no offer can pass for the other end's.
		fromWebRTC := !bridge.IsWebRTC(to.Sent)
		var err error
		if offer, err = bridge.Offer(session, offer, fromWebRTC); err != nil {
			return "", refusalOf(err)
		}
	}
	return continueOrigin(to.Sent, offer), 0
}

// passAnswer returns an answer as a leg must get it.
func (m *machine) passAnswer(session string, to *leg, answer string) (passed string, refusal uint32) {
	switch {
	case session != "":
		var err error
		if answer, err = m.settings.Bridge.Answer(session, answer); err != nil {
			return "", refusalOf(err)
		}
	case m.forbids(answer):
		return "", model.StatusNotAcceptable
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
