package bridge

import (
	"context"
	"crypto/rand"
	"net/netip"
	"runtime/debug"
	"strings"
	"sync"
	"time"

	"github.com/carewire/carewire/internal/routine"
	"github.com/carewire/carewire/transport/media"
)

// maxPacket is more than any path's MTU lets through in one piece.
const maxPacket = 2048

// session is one bridged call. One lock covers its signalling and its packets.
type session struct {
	bridge *Bridge
	id     string
	cname  string
	ctx    context.Context
	cancel context.CancelFunc

	mu       sync.Mutex
	agreed   negotiation
	answered bool
	offered  *negotiation // the last offer, unless it was rolled back
	origins  [2]origin
	web      *webEnd
	tracks   map[kind]*track
	signals  netip.Addr // where the plain end signals from
	heard    time.Time
}

func newSession(b *Bridge, id string) (*session, error) {
	socket, err := b.cfg.Network.Listen()
	if err != nil {
		return nil, err
	}
	s := &session{
		bridge: b,
		id:     id,
		cname:  rand.Text(),
		agreed: negotiation{allowUnencrypted: b.cfg.AllowUnencrypted},
		web:    newWebEnd(socket, b.certificate),
		tracks: map[kind]*track{},
		heard:  time.Now(),
	}
	s.ctx, s.cancel = context.WithCancel(context.Background())
	s.serve(socket, s.fromWebRTC)
	b.running.Go(s.watch)
	return s, nil
}

// offer takes the other end's last SDP too, if it had one before this session.
func (s *session) offer(from side, offer, inherited description) (_ string, err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.ctx.Err() != nil {
		return "", ErrNoOffer
	}
	next := s.agreed
	if inherited != nil && !s.answered {
		if next, err = next.inherit(from.other(), inherited); err != nil {
			return "", err
		}
	}
	if next, err = next.offer(from, offer); err != nil {
		return "", err
	}
	translated := next.ends[from.other()].ours
	for _, l := range translated {
		if l.live && s.tracks[l.kind] == nil {
			if err := s.addTrack(l.kind); err != nil {
				return "", err
			}
		}
	}
	s.offered, s.heard = &next, time.Now()
	return s.write(from.other(), translated, true), nil
}

func (s *session) addTrack(k kind) error {
	rtp, rtcp, err := s.bridge.cfg.Network.ListenPair()
	if err != nil {
		return err
	}
	plainEnd, _, _ := strings.Cut(s.id, "/")
	t := newTrack(k, newPath(rtp, rtcp, s.bridge.secret+"/"+plainEnd+"/"+string(k)))
	s.tracks[k] = t
	for _, port := range []*port{&t.path.rtp, &t.path.rtcp} {
		s.serve(port.socket, func(packet []byte, from netip.AddrPort) { s.fromPlain(t, port, packet, from) })
	}
	return nil
}

func (s *session) answer(answer description) (string, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.ctx.Err() != nil || s.offered == nil {
		return "", ErrNoOffer
	}
	next, err := s.offered.answer(answer)
	if err != nil {
		return "", err
	}
	s.agreed, s.answered, s.heard = next, true, time.Now()

	lead, _ := next.ends[webRTC].theirs.lead()
	if s.web.agree(lead, next.offerer == webRTC) {
		s.startHandshake()
	}
	for _, t := range s.tracks {
		t.agree(next, s.bridge.cfg.Network)
	}
	s.wantKeyframes()
	return s.write(next.offerer, next.ends[next.offerer].ours, false), nil
}

// rollback reports whether there is an earlier agreement to go back to.
func (s *session) rollback() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.offered = nil
	return s.answered
}

func (s *session) expect(host netip.Addr) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.signals = host
}

// serve hands a socket's packets to handle, under the lock.
func (s *session) serve(socket *media.Socket, handle func(packet []byte, from netip.AddrPort)) {
	s.bridge.running.Go(func() {
		buffer := make([]byte, maxPacket)
		for {
			size, from, err := socket.Receive(buffer)
			if err != nil {
				return
			}
			s.guarded(func() { handle(buffer[:size], from) })
		}
	})
}

// guarded keeps a packet that makes a parser panic from ending the node.
func (s *session) guarded(handle func()) {
	s.mu.Lock()
	defer s.mu.Unlock()
	defer func() {
		if recover() != nil {
			s.bridge.cfg.Log.Error("a bridged call panicked", "session", s.id, "stack", string(debug.Stack()))
			s.cancel()
		}
	}()
	handle()
}

// watch ends the session when it has failed, or when nobody has closed it.
func (s *session) watch() {
	defer s.bridge.end(s)
	for left := s.bridge.cfg.Idle; left > 0; {
		if !routine.Sleep(s.ctx, left) {
			return
		}
		s.mu.Lock()
		left = s.bridge.cfg.Idle - time.Since(s.heard)
		s.mu.Unlock()
	}
	s.bridge.cfg.Log.Info("a silent bridged call was ended", "session", s.id)
}

func (s *session) close() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.cancel()
	_ = s.web.socket.Close()
	for _, t := range s.tracks {
		_ = t.path.rtp.socket.Close()
		_ = t.path.rtcp.socket.Close()
	}
}
