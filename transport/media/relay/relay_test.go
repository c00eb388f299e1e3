package relay_test

import (
	"crypto/tls"
	"fmt"
	"net"
	"net/netip"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/pion/dtls/v3/pkg/crypto/selfsign"
	"github.com/pion/turn/v5"
	"go.uber.org/goleak"

	"github.com/carewire/carewire/cluster/clustertest"
	"github.com/carewire/carewire/transport/media"
	"github.com/carewire/carewire/transport/media/relay"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

type server struct {
	*relay.Server
	t        *testing.T
	cfg      relay.Config
	clock    clustertest.Clock
	disabled atomic.Uint64
}

func start(t *testing.T, allowed ...netip.Prefix) *server {
	s := &server{t: t}
	s.cfg = relay.Config{
		Network:     must(media.NewNetwork(media.Config{Address: netip.MustParseAddr("127.0.0.1"), FirstPort: 61000, LastPort: 65535, Allowed: allowed})),
		UDP:         must(net.ListenPacket("udp", "127.0.0.1:0")),
		TCP:         must(net.Listen("tcp", "127.0.0.1:0")),
		TLS:         must(net.Listen("tcp", "127.0.0.1:0")),
		TLSHost:     "localhost",
		Certificate: &tls.Config{Certificates: []tls.Certificate{must(selfsign.GenerateSelfSigned())}},
		Secret:      []byte(t.Name()),
		Lifetime:    time.Hour,
		Quota:       2,
		Active:      func(person uint64) bool { return person != s.disabled.Load() },
		Now:         s.clock.Now,
	}
	s.Server = must(relay.Start(s.cfg))
	t.Cleanup(func() {
		_ = s.Close()
		s.awaitPorts(0)
	})
	return s
}

func (s *server) awaitPorts(want int) {
	s.t.Helper()
	clustertest.Eventually(s.t, func() error {
		if open := s.cfg.Network.OpenPorts(); open != want {
			return fmt.Errorf("%d ports are open, not %d", open, want)
		}
		return nil
	})
}

func (s *server) credential(person uint64) relay.ICEServer { return s.ICEServers(person)[1] }

// client connects to the first of a credential's URLs that has the given form.
func (s *server) client(credential relay.ICEServer, scheme, transport string) *turn.Client {
	var address string
	for _, url := range credential.URLs {
		if rest, ok := strings.CutPrefix(url, scheme+":"); ok && strings.HasSuffix(url, transport) {
			address, _, _ = strings.Cut(strings.Replace(rest, "localhost", "127.0.0.1", 1), "?")
		}
	}
	var conn net.PacketConn
	switch {
	case scheme == "turns":
		conn = turn.NewSTUNConn(must(tls.Dial("tcp", address, &tls.Config{InsecureSkipVerify: true})))
	case transport == "tcp":
		conn = turn.NewSTUNConn(must(net.Dial("tcp", address)))
	default:
		conn = must(net.ListenPacket("udp", "127.0.0.1:0"))
	}
	client := must(turn.NewClient(&turn.ClientConfig{
		STUNServerAddr: address, TURNServerAddr: address, Conn: conn, RTO: time.Second,
		Username: credential.Username, Password: credential.Credential, LoggerFactory: media.Quiet,
	}))
	if err := client.Listen(); err != nil {
		s.t.Fatal(err)
	}
	s.t.Cleanup(func() {
		client.Close()
		_ = conn.Close()
	})
	return client
}

func (s *server) allocate(client *turn.Client) (net.PacketConn, error) {
	conn, err := client.Allocate()
	if err == nil {
		s.t.Cleanup(func() { _ = conn.Close() })
	}
	return conn, err
}

func (s *server) relayed(credential relay.ICEServer) (net.PacketConn, error) {
	return s.allocate(s.client(credential, "turn", "udp"))
}

func receive(conn net.PacketConn, wait time.Duration) (string, net.Addr, error) {
	buffer := make([]byte, 100)
	_ = conn.SetReadDeadline(time.Now().Add(wait))
	size, from, err := conn.ReadFrom(buffer)
	return string(buffer[:size]), from, err
}

func reaches(t *testing.T, from, to net.PacketConn) {
	t.Helper()
	must(from.WriteTo([]byte("hello there"), to.LocalAddr()))
	text, sender, err := receive(to, time.Minute)
	if err != nil || text != "hello there" || sender.String() != from.LocalAddr().String() {
		t.Fatalf("got %q from %v: %v", text, sender, err)
	}
}

func TestTwoRelayedEndsMeetWhileTheHostStaysClosed(t *testing.T) {
	t.Parallel()
	s := start(t)
	bystander := must(net.ListenPacket("udp", "127.0.0.1:0"))
	defer bystander.Close()
	for i, way := range [][2]string{{"turn", "udp"}, {"turn", "tcp"}, {"turns", "tcp"}} {
		credential := s.credential(uint64(i + 1))
		a, b := s.client(credential, way[0], way[1]), s.client(credential, "turn", "udp")
		one, other := must(s.allocate(a)), must(s.allocate(b))
		if err := b.CreatePermission(one.LocalAddr()); err != nil {
			t.Fatal(err)
		}
		must(one.WriteTo([]byte("hello there"), bystander.LocalAddr()))
		reaches(t, one, other) // so the packet before it has been dealt with
		reaches(t, other, one)
	}
	if text, _, err := receive(bystander, 10*time.Millisecond); err == nil {
		t.Errorf("another port of the host got %q", text)
	}
}

func TestALoopbackPeerNeedsItsNetworkAllowed(t *testing.T) {
	t.Parallel()
	peer := must(net.ListenPacket("udp", "127.0.0.2:0"))
	defer peer.Close()

	closed := start(t)
	client := closed.client(closed.credential(1), "turn", "udp")
	must(closed.allocate(client))
	if err := client.CreatePermission(peer.LocalAddr()); !strings.Contains(fmt.Sprint(err), "403") {
		t.Errorf("a permission: %v", err)
	}

	open := start(t, netip.MustParsePrefix("127.0.0.0/8"))
	relayed := must(open.relayed(open.credential(1)))
	reaches(t, relayed, peer)
	reaches(t, peer, relayed)
}

func TestOnlyAGoodCredentialAllocates(t *testing.T) {
	t.Parallel()
	s := start(t)
	old := s.credential(1)
	inCall := s.client(old, "turn", "udp")
	own := must(s.allocate(inCall))
	s.clock.Advance(time.Hour + time.Minute)
	s.disabled.Store(3)

	borrowed, extended := s.credential(1), old
	borrowed.Username = s.credential(2).Username
	extended.Username = s.credential(1).Username
	for name, credential := range map[string]relay.ICEServer{"expired": old, "another's": borrowed, "extended": extended, "disabled": s.credential(3)} {
		if _, err := s.relayed(credential); !strings.Contains(fmt.Sprint(err), "401") {
			t.Errorf("%s: %v", name, err)
		}
	}
	if err := inCall.CreatePermission(own.LocalAddr()); err != nil {
		t.Errorf("a call must outlast its credential: %v", err)
	}
	if _, err := s.client(old, "turn", "udp").SendBindingRequest(); err != nil {
		t.Errorf("STUN needs no credential: %v", err)
	}
	if _, err := s.client(s.credential(1), "turn", "tcp").AllocateTCP(); err == nil {
		t.Error("TCP was relayed")
	}
}

func TestTheQuotaIsForEachPersonAndFreesUp(t *testing.T) {
	t.Parallel()
	s := start(t)
	first := must(s.relayed(s.credential(1)))
	must(s.allocate(s.client(s.credential(1), "turn", "tcp")))
	if _, err := s.relayed(s.credential(1)); !strings.Contains(fmt.Sprint(err), "486") {
		t.Errorf("a third allocation: %v", err)
	}
	must(s.relayed(s.credential(2)))
	_ = first.Close()
	s.awaitPorts(2)
	must(s.relayed(s.credential(1)))
}

func TestClosingEndsConnectionsThatSayNothing(t *testing.T) {
	t.Parallel()
	s := start(t)
	silent := must(net.Dial("tcp", s.cfg.TCP.Addr().String()))
	defer silent.Close()
	must(s.allocate(s.client(s.credential(1), "turn", "tcp"))) // accepted after the silent one
	_ = s.Close()
	_ = silent.SetReadDeadline(time.Now().Add(15 * time.Second))
	if _, err := silent.Read(make([]byte, 1)); err == nil || strings.Contains(err.Error(), "timeout") {
		t.Errorf("the connection is still open: %v", err)
	}
}
