package bridge

import (
	"context"
	"crypto/x509"
	"errors"
	"net"
	"strings"
	"time"

	"github.com/pion/dtls/v3"
	"github.com/pion/dtls/v3/pkg/crypto/fingerprint"
	"github.com/pion/srtp/v3"
	"github.com/pion/transport/v5/packetio"

	"github.com/carewire/carewire/transport/media"
)

const (
	maxQueuedRecords = 64
	flightInterval   = 200 * time.Millisecond
)

var errFingerprint = errors.New("the certificate is not the one in the SDP")

// handshake is one DTLS association, as the net.PacketConn that it runs on.
type handshake struct {
	session *session
	records *packetio.Buffer
	cancel  context.CancelFunc
}

// startHandshake replaces the association with the WebRTC end, and its keys.
func (s *session) startHandshake() {
	w := s.web
	if w.handshake != nil {
		w.handshake.cancel()
	}
	ctx, cancel := context.WithCancel(s.ctx)
	h := &handshake{session: s, records: packetio.NewBuffer(), cancel: cancel}
	h.records.SetLimitCount(maxQueuedRecords)
	w.handshake, w.in, w.out = h, nil, nil

	isClient, fingerprints := w.isClient, w.theirFingerprints
	s.bridge.running.Go(func() {
		defer cancel()
		if err := h.run(ctx, isClient, fingerprints); err != nil && ctx.Err() == nil {
			s.bridge.cfg.Log.Warn("a bridged call's DTLS handshake failed", "session", s.id, "error", err)
		}
	})
}

// run shakes hands, and then stays to repeat its last flight if that was lost.
func (h *handshake) run(ctx context.Context, isClient bool, fingerprints []string) error {
	conn, err := h.connect(isClient, fingerprints)
	if err != nil {
		return err
	}
	defer conn.Close()
	if err := conn.HandshakeContext(ctx); err != nil {
		return err
	}
	state, _ := conn.ConnectionState()
	profile, _ := conn.SelectedSRTPProtectionProfile()
	config := srtp.Config{Profile: srtp.ProtectionProfile(profile)} // both use IANA's numbers
	if err := config.ExtractSessionKeysFromDTLS(&state, isClient); err != nil {
		return err
	}
	h.install(config)
	<-ctx.Done()
	return nil
}

func (h *handshake) connect(isClient bool, fingerprints []string) (*dtls.Conn, error) {
	options := []dtls.Option{
		dtls.WithCertificates(h.session.bridge.certificate),
		dtls.WithSRTPProtectionProfiles(dtls.SRTP_AEAD_AES_128_GCM, dtls.SRTP_AES128_CM_HMAC_SHA1_80),
		dtls.WithInsecureSkipVerify(true), // the fingerprint takes the place of an authority
		dtls.WithVerifyPeerCertificate(func(chain [][]byte, _ [][]*x509.Certificate) error { return verify(chain, fingerprints) }),
		dtls.WithFlightInterval(flightInterval),
		dtls.WithLoggerFactory(media.Quiet),
	}
	var client []dtls.ClientOption
	// ICE has already shown that the peer is at its address, so no cookie is needed.
	server := []dtls.ServerOption{dtls.WithClientAuth(dtls.RequireAnyClientCert), dtls.WithInsecureSkipVerifyHello(true)}
	for _, option := range options {
		client, server = append(client, option), append(server, option)
	}
	if isClient {
		return dtls.ClientWithOptions(h, h.LocalAddr(), client...)
	}
	return dtls.ServerWithOptions(h, h.LocalAddr(), server...)
}

func verify(chain [][]byte, fingerprints []string) error {
	if len(chain) == 0 {
		return errFingerprint
	}
	certificate, err := x509.ParseCertificate(chain[0])
	if err != nil {
		return errFingerprint
	}
	for _, text := range fingerprints {
		name, wanted, _ := strings.Cut(strings.ToLower(text), " ")
		hash, err := fingerprint.HashFromString(name)
		if err != nil || name == "md5" {
			continue
		}
		if got, err := fingerprint.Fingerprint(certificate, hash); err == nil && got == wanted {
			return nil
		}
	}
	return errFingerprint
}

func (h *handshake) install(config srtp.Config) {
	s, keys := h.session, config.Keys
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.web.handshake != h {
		return
	}
	s.web.in = newOpener(config.Profile, keys.RemoteMasterKey, keys.RemoteMasterSalt, nil)
	s.web.out = newSealer(config.Profile, keys.LocalMasterKey, keys.LocalMasterSalt)
	for _, t := range s.tracks {
		t.toward[plain].restart()
	}
	s.wantKeyframes()
}

// deliver drops a record that finds the queue full. DTLS sends it again.
func (h *handshake) deliver(record []byte) { _, _ = h.records.Write(record, nil) }

func (h *handshake) ReadFrom(buffer []byte) (int, net.Addr, error) {
	size, _, err := h.records.Read(buffer, nil)
	return size, h.LocalAddr(), err
}

func (h *handshake) WriteTo(record []byte, _ net.Addr) (int, error) {
	s := h.session
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.web.handshake == h {
		s.web.send(record)
	}
	return len(record), nil
}

// LocalAddr also stands for the peer, whose real address is ICE's business.
func (*handshake) LocalAddr() net.Addr                 { return &net.UDPAddr{} }
func (h *handshake) Close() error                      { return h.records.Close() }
func (h *handshake) SetDeadline(t time.Time) error     { return h.records.SetReadDeadline(t) }
func (h *handshake) SetReadDeadline(t time.Time) error { return h.records.SetReadDeadline(t) }
func (*handshake) SetWriteDeadline(time.Time) error    { return nil }
