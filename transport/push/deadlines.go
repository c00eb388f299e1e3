package push

import (
	"context"
	"time"

	"github.com/carewire/carewire/internal/fault"
)

// patience is how long a client may take to read a frame or answer a ping.
func (s *session) patience() time.Duration { return 2 * s.server.cfg.PingInterval }

// checkDeadlines ends the socket if the client has stopped reading, or its token
// has expired by the node's clock, and pings it if it has been silent.
func (s *session) checkDeadlines(clock, now time.Time) {
	if sent := s.sent.Load(); sent != s.lastSent || s.sends.Load() == 0 || s.moved.IsZero() {
		s.lastSent, s.moved = sent, now
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	switch {
	case now.Sub(s.moved) > s.patience():
		s.end(errUnread)
	case s.caller.PersonID == 0:
	case !clock.Before(s.caller.Expires):
		s.end(fault.New(fault.Unauthenticated, "the token has expired; sign in again"))
	case !s.pinging && !s.writing && now.Sub(s.heard) >= s.server.cfg.PingInterval:
		s.pinging = true
		s.server.running.Go(s.ping)
	}
}

func (s *session) ping() {
	sent := time.Now()
	ctx, cancel := context.WithTimeout(context.Background(), s.patience())
	defer cancel()
	err := s.conn.Ping(ctx)

	s.mu.Lock()
	// A slow reader's pong waits behind what it has yet to read, but its acks do not.
	alive := err == nil || s.heard.After(sent)
	s.pinging, s.heard = false, time.Now()
	s.mu.Unlock()
	if !alive {
		_ = s.conn.CloseNow()
	}
}
