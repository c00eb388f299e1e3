package bridge

import (
	"crypto/rand"
	"crypto/sha256"
	"crypto/tls"
	"fmt"
	"net/netip"
	"slices"
	"strings"
	"time"

	"github.com/pion/stun/v4"

	"github.com/carewire/carewire/transport/media"
)

const (
	// maxChecked bounds the addresses from which one end is heard.
	maxChecked = 16
	// hostPriority is RFC 8445's for the first component of a host candidate.
	hostPriority = 2130706431
)

// webEnd is the transport to the WebRTC end: one port for everything. It is an
// ICE-lite agent, which only answers checks, so it never sends to a candidate
// on the SDP's word.
type webEnd struct {
	socket      *media.Socket
	fingerprint string

	ufrag, password string
	theirUfrag      string
	checked         []netip.AddrPort
	peer            netip.AddrPort

	theirFingerprints []string
	isClient          bool // in DTLS
	handshake         *handshake
	in                *opener
	out               *sealer
}

func newWebEnd(socket *media.Socket, certificate tls.Certificate) *webEnd {
	digest := sha256.Sum256(certificate.Certificate[0])
	w := &webEnd{socket: socket, fingerprint: strings.ReplaceAll(fmt.Sprintf("% X", digest), " ", ":")}
	w.restartICE()
	return w
}

func (w *webEnd) restartICE() { w.ufrag, w.password = rand.Text()[:8], rand.Text() }

// agree takes the end's transport, and reports whether it needs a new DTLS association.
func (w *webEnd) agree(theirs line, theyOffered bool) bool {
	if theyOffered && w.theirUfrag != "" && theirs.ufrag != w.theirUfrag {
		w.restartICE()
	}
	w.theirUfrag = theirs.ufrag

	// The roles last as long as the certificate, whatever a later SDP says of them.
	if w.handshake != nil && slices.Equal(theirs.fingerprints, w.theirFingerprints) {
		return false
	}
	w.theirFingerprints, w.isClient = theirs.fingerprints, theirs.setup == "passive"
	return true
}

func (w *webEnd) describe(t *text, isOffer bool) {
	setup := "passive"
	if isOffer {
		setup = "actpass"
	} else if w.isClient {
		setup = "active"
	}
	address := w.socket.Address()
	t.add("a=ice-ufrag:%s", w.ufrag)
	t.add("a=ice-pwd:%s", w.password)
	t.add("a=candidate:1 1 udp %d %s %d typ host", hostPriority, address.Addr(), address.Port())
	t.add("a=end-of-candidates")
	t.add("a=fingerprint:sha-256 %s", w.fingerprint)
	t.add("a=setup:%s", setup)
}

// answerCheck replies to a connectivity check, and reports whether it was genuine.
func (w *webEnd) answerCheck(packet []byte, from netip.AddrPort) bool {
	request := &stun.Message{Raw: packet}
	integrity := stun.NewShortTermIntegrity(w.password)
	var username stun.Username
	if request.Decode() != nil || request.Type != stun.BindingRequest || username.GetFrom(request) != nil {
		return false
	}
	if !strings.HasPrefix(username.String(), w.ufrag+":") || integrity.Check(request) != nil {
		return false
	}
	reply, err := stun.Build(request, stun.BindingSuccess,
		&stun.XORMappedAddress{IP: from.Addr().AsSlice(), Port: int(from.Port())}, integrity, stun.Fingerprint)
	if err != nil {
		return false
	}
	_ = w.socket.Send(reply.Raw, from)

	w.checked = slices.DeleteFunc(w.checked, func(old netip.AddrPort) bool { return old == from })
	w.checked = append(w.checked[max(len(w.checked)-maxChecked+1, 0):], from)
	if !w.peer.IsValid() || request.Contains(stun.AttrUseCandidate) {
		w.peer = from
	}
	return true
}

func (w *webEnd) send(packet []byte) {
	if len(packet) > 0 && w.peer.IsValid() {
		_ = w.socket.Send(packet, w.peer) // media is not sent twice
	}
}

// fromWebRTC tells the protocols on the port apart, as in RFC 7983.
func (s *session) fromWebRTC(packet []byte, from netip.AddrPort) {
	w := s.web
	switch {
	case stun.IsMessage(packet) && packet[0] < 4:
		if w.answerCheck(packet, from) {
			s.heard = time.Now()
		}
	case len(packet) == 0 || w.handshake == nil || !slices.Contains(w.checked, from):
	case packet[0] >= 20 && packet[0] < 64:
		w.handshake.deliver(packet)
	case w.in != nil:
		if packet, ok := w.in.open(packet); ok {
			s.heard = time.Now()
			s.forward(webRTC, nil, packet)
		}
	}
}
