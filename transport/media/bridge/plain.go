package bridge

import (
	"net/netip"

	"github.com/carewire/carewire/transport/media"
)

// path is the transport of one track to the plain end.
type path struct {
	rtp, rtcp port
	mux       bool

	seed   string            // of the own keys
	own    map[string]ownKey // by suite
	theirs sdesKey
	in     *opener // both are nil without encryption
	out    *sealer
}

// port is a socket, and where the plain end is for it.
type port struct {
	socket   *media.Socket
	declared netip.AddrPort // in the SDP
	peer     netip.AddrPort // invalid while there is nowhere to send
	latched  bool
}

func newPath(rtp, rtcp *media.Socket, seed string) *path {
	return &path{rtp: port{socket: rtp}, rtcp: port{socket: rtcp}, seed: seed, own: map[string]ownKey{}}
}

func (p *path) ownKey(suite string) ownKey {
	if _, ok := p.own[suite]; !ok {
		p.own[suite] = newOwnKey(p.seed, suite)
	}
	return p.own[suite]
}

func (p *path) describe(t *text, l line) {
	t.add("a=rtcp:%d", p.rtcp.socket.Address().Port())
	for _, key := range l.keys {
		t.add("a=crypto:%d %s inline:%s", key.tag, key.suite, p.ownKey(key.suite).inline)
	}
}

// agree takes the end's transport, and reports whether its key or address is new.
func (p *path) agree(theirs, ours line, network *media.Network) bool {
	var key sdesKey
	if len(theirs.keys) > 0 {
		key = theirs.keys[0]
	}
	key.tag = 0 // the same key under another tag must keep its counters
	rekeyed := key != p.theirs
	if rekeyed {
		p.theirs, p.in, p.out = key, nil, nil
		if key.suite != "" {
			p.in, p.out = key.opener(), p.ownKey(key.suite).sealer
		}
	}
	p.mux = theirs.mux && ours.mux
	p.rtcp.declare(theirs.rtcp, network)
	return p.rtp.declare(theirs.rtp, network) || rekeyed
}

// declare aims at the SDP's address if that has changed, as far as the guard allows.
func (p *port) declare(address netip.AddrPort, network *media.Network) (changed bool) {
	if address == p.declared || address.Addr().IsUnspecified() {
		return false
	}
	p.declared, p.peer, p.latched = address, netip.AddrPort{}, false
	if network.Allows(address.Addr()) {
		p.peer = address
	}
	return true
}

func (p *path) send(packet []byte) {
	port := &p.rtp
	if isRTCP(packet) && !p.mux {
		port = &p.rtcp
	}
	if p.in != nil {
		packet = p.out.seal(packet)
	}
	if len(packet) > 0 && port.peer.IsValid() {
		_ = port.socket.Send(packet, port.peer) // media is not sent twice
	}
}

// fromPlain takes a packet, and from then on sends to where it came from,
// which behind a NAT is not what the SDP says. With SRTP, only a packet that
// is genuine and new counts. Without, only one from the end's own host does,
// and the first port to be heard keeps the stream.
func (s *session) fromPlain(t *track, port *port, packet []byte, from netip.AddrPort) {
	var genuine bool
	switch {
	case !t.live:
	case t.path.in != nil:
		packet, genuine = t.path.in.open(packet)
	case port.latched:
		genuine = from == port.peer
	default:
		known := from.Addr() == s.signals || from.Addr() == port.declared.Addr()
		genuine = known && (isRTP(packet) || isRTCP(packet))
	}
	if !genuine {
		return
	}
	moved := port.peer != from
	port.peer, port.latched = from, true
	s.forward(plain, t, packet)
	if moved && t.kind == video {
		s.wantKeyframes()
	}
}
