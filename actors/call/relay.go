package call

import (
	"slices"
	"time"

	"github.com/carewire/carewire/actors/model"
)

// relay is an INFO or a MESSAGE that the other party has yet to answer.
type relay struct {
	request  *model.Signal
	to       *leg
	sequence uint32
	deadline time.Time
}

func (m *machine) relay(from *leg, s *model.Signal) {
	const maxRelays = 256
	switch to := m.peer(from); {
	case to == nil:
		m.send(s.Reply(model.StatusUnavailable))
	case len(m.relays) == maxRelays:
		m.send(s.Reply(model.StatusOverloaded))
	default:
		passed := m.request(to, s.Method).WithContent(s)
		passed.SenderId = from.Device.PersonId
		m.relays = append(m.relays, relay{request: s, to: to, sequence: passed.Sequence, deadline: m.now.Add(replyWait)})
		m.send(passed)
	}
}

func (m *machine) answerRelay(l *leg, response *model.Signal) {
	m.endRelays(forPeer(response.Status), func(r relay) bool { return r.to == l && r.sequence == response.Sequence })
}

func (m *machine) dropRelays(to *leg) {
	m.endRelays(model.StatusUnavailable, func(r relay) bool { return r.to == to })
}

func (m *machine) endRelays(status uint32, match func(relay) bool) {
	m.relays = slices.DeleteFunc(m.relays, func(r relay) bool {
		if match(r) {
			m.send(r.request.Reply(status))
		}
		return match(r)
	})
}
