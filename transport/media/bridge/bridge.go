package bridge

import (
	"crypto/rand"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/pion/dtls/v3/pkg/crypto/selfsign"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/internal/fault"
	"github.com/carewire/carewire/transport/media"
)

// The reasons for which an offer or an answer is refused.
var (
	ErrMalformed     = fault.New(fault.Invalid, "sdp: cannot be read, or does not fit the offer").Named(model.CauseUnreadable)
	ErrNoSharedCodec = fault.New(fault.Invalid, "sdp: the two ends share no codec; enable Opus, G.722 or G.711, and VP8 or H.264").Named(model.CauseNoSharedCodec)
	ErrUnencrypted   = fault.New(fault.Invalid, "sdp: unencrypted media is not allowed; enable SRTP on the device").Named(model.CauseUnencrypted)
	ErrTransport     = fault.New(fault.Invalid, "sdp: needs SDES-SRTP with AES or DTLS-SRTP, whichever the call began with").Named(model.CauseIncompatible)
	ErrFull          = fault.New(fault.Unavailable, "the node cannot bridge another call; try again shortly").Named(model.CauseBridgeFull)
	ErrNoOffer       = fault.New(fault.NotFound, "the bridge has no offer for this call; call again").Named(model.CauseBridgeLost)
)

// Config says how to bridge.
type Config struct {
	Network *media.Network
	// AllowUnencrypted admits plain ends without SRTP.
	AllowUnencrypted bool
	MaxSessions      int
	// Idle is how long a session lasts with no media, and no word from its call.
	Idle time.Duration
	Log  *slog.Logger
}

// Bridge is the sessions of one node.
type Bridge struct {
	cfg         Config
	certificate tls.Certificate
	fingerprint string
	secret      string // what the keys for plain ends are derived from

	mu       sync.Mutex
	sessions map[string]*session
	stopped  bool
	running  sync.WaitGroup
}

// New returns a bridge without sessions.
func New(cfg Config) (*Bridge, error) {
	certificate, err := selfsign.GenerateSelfSigned()
	if err != nil {
		return nil, fmt.Errorf("make the bridge's certificate: %w", err)
	}
	return &Bridge{
		cfg:         cfg,
		certificate: certificate,
		fingerprint: fingerprintOf(certificate),
		secret:      rand.Text(),
		sessions:    map[string]*session{},
	}, nil
}

// Open begins a session with one end's offer, and returns the offer for the other.
// That keeps the lines, mids and payload types of what the other sent last, if it
// is in a call already. The id appears in logs.
func (b *Bridge) Open(id string, from, to *model.MediaEnd, sdp string) (string, error) {
	offer, err := parse(sdp)
	if err != nil {
		return "", err
	}
	s, err := b.add(id, from, to)
	if err != nil {
		return "", b.explain(err)
	}
	translated, err := s.offer(from.Name, offer)
	if err != nil {
		b.end(s)
	}
	return translated, b.explain(err)
}

// Offer takes a later offer from the end with a name, and returns the offer for the
// other. Media goes on as before until the answer, and an offer that has had none is replaced.
func (b *Bridge) Offer(id, from, sdp string) (string, error) {
	s := b.find(id)
	if s == nil {
		return "", ErrNoOffer
	}
	offer, err := parse(sdp)
	if err != nil {
		return "", err
	}
	translated, err := s.offer(from, offer)
	return translated, b.explain(err)
}

// Answer takes the answer to the last offer, returns the answer for the end
// that made it, and lets the media flow. It may be repeated, as for 183 and 200.
func (b *Bridge) Answer(id, sdp string) (string, error) {
	s := b.find(id)
	if s == nil {
		return "", ErrNoOffer
	}
	answer, err := parse(sdp)
	if err != nil {
		return "", err
	}
	return s.answer(answer)
}

// Rollback forgets an offer that was refused. If it was the first, the session ends.
func (b *Bridge) Rollback(id string) {
	if s := b.find(id); s != nil && !s.rollback() {
		b.end(s)
	}
}

// Close ends a session, if there is one, and frees its ports.
func (b *Bridge) Close(id string) {
	if s := b.find(id); s != nil {
		b.end(s)
	}
}

// Keep reports whether there is a session, and has it last for another idle time.
func (b *Bridge) Keep(id string) bool {
	s := b.find(id)
	if s != nil {
		s.guarded(func() { s.wanted = time.Now() })
	}
	return s != nil
}

// Silent reports whether a session has an end from which no media has ever come.
func (b *Bridge) Silent(id string) (silent bool) {
	if s := b.find(id); s != nil {
		s.guarded(func() { silent = !s.ends[first].heard || !s.ends[second].heard })
	}
	return silent
}

// Sessions counts the open sessions.
func (b *Bridge) Sessions() int {
	b.mu.Lock()
	defer b.mu.Unlock()
	return len(b.sessions)
}

// Shutdown ends every session, refuses new ones, and waits for their goroutines.
func (b *Bridge) Shutdown() {
	b.mu.Lock()
	b.stopped = true
	sessions := slices.Collect(maps.Values(b.sessions))
	b.mu.Unlock()
	for _, s := range sessions {
		b.end(s)
	}
	b.running.Wait()
}

func (b *Bridge) find(id string) *session {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.sessions[id]
}

func (b *Bridge) add(id string, from, to *model.MediaEnd) (*session, error) {
	b.Close(id)
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.stopped || len(b.sessions) >= b.cfg.MaxSessions {
		return nil, ErrFull
	}
	s, err := newSession(b, id, from, to)
	if err == nil {
		b.sessions[id] = s
	}
	return s, err
}

func (b *Bridge) end(s *session) {
	s.close()
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.sessions[s.id] == s {
		delete(b.sessions, s.id)
	}
}

// explain turns the failure to open a port into a fault.
func (b *Bridge) explain(err error) error {
	if _, isFault := errors.AsType[*fault.Error](err); err == nil || isFault {
		return err
	}
	b.cfg.Log.Warn("the bridge cannot open a port", "error", err)
	return ErrFull
}
