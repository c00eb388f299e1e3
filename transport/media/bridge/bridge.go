package bridge

import (
	"crypto/rand"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"maps"
	"net/netip"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/pion/dtls/v3/pkg/crypto/selfsign"

	"github.com/carewire/carewire/internal/fault"
	"github.com/carewire/carewire/transport/media"
)

// The reasons for which an offer or an answer is refused.
var (
	ErrMalformed     = fault.New(fault.Invalid, "sdp: cannot be read, or does not fit the offer").Named("malformed_sdp")
	ErrNoSharedCodec = fault.New(fault.Invalid, "sdp: the two ends share no codec; enable Opus, G.722 or G.711, and VP8 or H.264").Named("no_shared_codec")
	ErrUnencrypted   = fault.New(fault.Invalid, "sdp: unencrypted media is not allowed; enable SRTP on the device").Named("unencrypted_media")
	ErrTransport     = fault.New(fault.Invalid, "sdp: needs either SDES-SRTP with AES, or DTLS-SRTP with ICE and rtcp-mux").Named("unknown_transport")
	ErrFull          = fault.New(fault.Unavailable, "the node cannot bridge another call; try again shortly").Named("bridge_full")
	ErrNoOffer       = fault.New(fault.NotFound, "the bridge has no offer for this call; call again").Named("no_offer")
)

// Config says how to bridge.
type Config struct {
	Network *media.Network
	// AllowUnencrypted admits plain ends without SRTP.
	AllowUnencrypted bool
	MaxSessions      int
	// Idle is how long a session lasts with no SDP and no sign of its WebRTC
	// end, which checks its path every few seconds even on hold.
	Idle time.Duration
	Log  *slog.Logger
}

// Bridge is the sessions of one node.
type Bridge struct {
	cfg         Config
	certificate tls.Certificate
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
	return &Bridge{cfg: cfg, certificate: certificate, secret: rand.Text(), sessions: map[string]*session{}}, nil
}

// IsWebRTC reports whether an SDP is keyed by DTLS. Any other is plain.
func (*Bridge) IsWebRTC(sdp string) bool {
	if !strings.Contains(sdp, "TLS/RTP") && !strings.Contains(sdp, "a=fingerprint") {
		return false // spares a call between plain devices the parsing
	}
	d, err := parse(sdp)
	return err == nil && d.isWebRTC()
}

// Offer takes an offer from one end, and returns the offer for the other. The
// first opens the session. Media goes on as before until the answer, and an
// offer that has had none is replaced. The id appears in logs.
func (b *Bridge) Offer(id, sdp string, fromWebRTC bool) (string, error) {
	return b.offer(id, sdp, fromWebRTC, nil)
}

// OfferMidCall is the first Offer for an end that is in a call already, as in
// a transfer. The offer it gets keeps the lines, mids and payload types of
// last, the SDP that it sent last.
func (b *Bridge) OfferMidCall(id, sdp string, fromWebRTC bool, last string) (string, error) {
	inherited, err := parse(last)
	if err != nil {
		return "", err
	}
	return b.offer(id, sdp, fromWebRTC, inherited)
}

func (b *Bridge) offer(id, sdp string, fromWebRTC bool, inherited description) (string, error) {
	offer, err := parse(sdp)
	if err != nil {
		return "", err
	}
	s, opened, err := b.open(id)
	if err != nil {
		return "", b.explain(err)
	}
	from := plain
	if fromWebRTC {
		from = webRTC
	}
	translated, err := s.offer(from, offer, inherited)
	if err != nil && opened {
		b.end(s)
	}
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

// Expect names the IP address, with or without a port, from which the plain
// end signals. Unencrypted media proves nothing about its sender, so it is
// taken only from there and from the address in the SDP. Call it after the first offer.
func (b *Bridge) Expect(id, host string) {
	address, _ := netip.ParseAddr(host)
	if withPort, err := netip.ParseAddrPort(host); err == nil {
		address = withPort.Addr()
	}
	if s := b.find(id); s != nil {
		s.expect(address.Unmap())
	}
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

// Has reports whether this node has a session. A later offer for one that it
// has lost would open a new session, with new ports and keys.
func (b *Bridge) Has(id string) bool { return b.find(id) != nil }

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

func (b *Bridge) open(id string) (s *session, opened bool, err error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if s := b.sessions[id]; s != nil {
		return s, false, nil
	}
	if b.stopped || len(b.sessions) >= b.cfg.MaxSessions {
		return nil, false, ErrFull
	}
	if s, err = newSession(b, id); err != nil {
		return nil, false, err
	}
	b.sessions[id] = s
	return s, true, nil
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
