package browser_test

import (
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/emiago/sipgo/sip"

	"github.com/carewire/carewire/test/harness"
	"github.com/carewire/carewire/transport/media"
	"github.com/carewire/carewire/transport/media/bridge"
	"github.com/carewire/carewire/transport/media/relay"
)

func TestChromiumDecodesVideoThroughTheRelayAndTheBridge(t *testing.T) {
	t.Parallel()
	loopback := netip.MustParseAddr("127.0.0.1")
	closed, err := media.NewNetwork(media.Config{Address: loopback, FirstPort: 61000, LastPort: 65535})
	harness.Must(t, err)
	address := harness.Address(t)
	udp, err := net.ListenPacket("udp", address)
	harness.Must(t, err)
	tcp, err := net.Listen("tcp", address)
	harness.Must(t, err)
	turn, err := relay.Start(relay.Config{
		Network: closed, UDP: udp, TCP: tcp, Secret: []byte("secret"), Lifetime: time.Hour, Quota: 48,
		Active: func(uint64) bool { return true }, Now: time.Now,
	})
	harness.Must(t, err)
	defer turn.Close()

	// With loopback closed, the bridge finds the devices only by latching, as behind a NAT.
	b, err := bridge.New(bridge.Config{Network: closed, MaxSessions: 3, Idle: time.Hour, Log: slog.New(slog.NewTextHandler(t.Output(), nil))})
	harness.Must(t, err)
	defer b.Shutdown()

	mux := http.NewServeMux()
	mux.HandleFunc("GET /", func(http.ResponseWriter, *http.Request) {})
	for _, name := range []string{"callee", "caller", "target"} {
		startGlasses(t, name, b).mount(mux)
	}
	server := httptest.NewServer(mux)
	defer server.Close()
	runScript(t, "media.mjs", map[string]any{"url": server.URL, "iceServers": turn.ICEServers(1)})
}

// glasses is a baresip with SDES-SRTP, and just enough SIP for one call with it.
type glasses struct {
	name       string
	bridge     *bridge.Bridge
	conn       net.Conn
	control    string
	to         string
	sequence   int
	invitation *sip.Request
	invited    map[uint32]bool
}

const glassesConfig = `sip_listen %s
net_interface 127.0.0.2
ctrl_tcp_listen %s
audio_source ausine,440
audio_player aubridge,none
audio_alert aubridge,none
ausrc_srate 48000
ausrc_channels 2
video_source fakevideo,none
video_display fakevideo,none
video_size 160x120
video_fps 10
module_path /usr/lib/baresip/modules
module opus.so
module vp8.so
module srtp.so
module ausine.so
module aubridge.so
module fakevideo.so
module_tmp account.so
module_app menu.so
module_app ctrl_tcp.so
`

func startGlasses(t *testing.T, name string, b *bridge.Bridge) *glasses {
	// baresip also takes the port after its own, for TLS, so it gets a host to itself.
	dir, address, control := t.TempDir(), strings.Replace(harness.Address(t), "127.0.0.1", "127.0.0.2", 1), harness.Address(t)
	account := fmt.Sprintf("<sip:%s@127.0.0.1>;regint=0;answermode=auto;mediaenc=srtp-mand\n", name)
	harness.Must(t, os.WriteFile(filepath.Join(dir, "accounts"), []byte(account), 0o600))
	harness.Must(t, os.WriteFile(filepath.Join(dir, "config"), fmt.Appendf(nil, glassesConfig, address, control), 0o600))
	output := &harness.Output{}
	harness.Spawn(t, exec.Command(harness.Need(t, "baresip", "baresip-core"), "-4", "-s", "-f", dir), output).AwaitOutput("baresip is ready")
	conn, err := net.Dial("udp", address)
	harness.Must(t, err)
	t.Cleanup(func() {
		_ = conn.Close()
		if t.Failed() {
			t.Logf("%s:\n%s", name, output)
		}
	})
	return &glasses{name: name, bridge: b, conn: conn, control: control, to: fmt.Sprintf("<sip:%s@%s>", name, address), invited: map[uint32]bool{}}
}

func (g *glasses) mount(mux *http.ServeMux) {
	steps := map[string]func(string) (string, error){"offer": g.invite, "invitation": g.awaitInvitation, "answer": g.accept, "command": g.command}
	for name, step := range steps {
		mux.HandleFunc("POST /"+g.name+"/"+name, func(w http.ResponseWriter, r *http.Request) {
			body, _ := io.ReadAll(r.Body)
			reply, err := step(string(body))
			if err != nil {
				http.Error(w, err.Error(), http.StatusBadGateway)
			}
			_, _ = io.WriteString(w, reply)
		})
	}
}

func (g *glasses) invite(offer string) (string, error) {
	offer, err := g.bridge.Offer(g.name, offer, true)
	if err != nil {
		return "", err
	}
	g.sequence++
	g.request("INVITE", offer)
	for {
		message, err := g.read()
		if err != nil {
			return "", err
		}
		response, ok := message.(*sip.Response)
		if !ok || response.IsProvisional() || int(response.CSeq().SeqNo) != g.sequence {
			continue
		}
		if !response.IsSuccess() {
			return "", errors.New(response.StartLine())
		}
		g.to = response.To().Value()
		g.request("ACK", "")
		return g.bridge.Answer(g.name, string(response.Body()))
	}
}

func (g *glasses) request(method, body string) {
	fmt.Fprintf(g.conn, "%[1]s sip:%[2]s@%[3]s SIP/2.0\r\nVia: SIP/2.0/UDP %[4]s;branch=z9hG4bK%[1]s%[5]d\r\nMax-Forwards: 70\r\n"+
		"From: <sip:browser@%[4]s>;tag=browser\r\nTo: %[6]s\r\nCall-ID: call\r\nCSeq: %[5]d %[1]s\r\nContact: <sip:browser@%[4]s>\r\n"+
		"Content-Type: application/sdp\r\nContent-Length: %[7]d\r\n\r\n%[8]s",
		method, g.name, g.conn.RemoteAddr(), g.conn.LocalAddr(), g.sequence, g.to, len(body), body)
}

// awaitInvitation takes the SDP that the browser has sent last, if it is being transferred.
func (g *glasses) awaitInvitation(last string) (string, error) {
	for {
		message, err := g.read()
		if err != nil {
			return "", err
		}
		if request, ok := message.(*sip.Request); ok && request.IsInvite() && !g.invited[request.CSeq().SeqNo] {
			g.invitation, g.invited[request.CSeq().SeqNo] = request, true
			if last != "" {
				return g.bridge.OfferMidCall(g.name, string(request.Body()), false, last)
			}
			return g.bridge.Offer(g.name, string(request.Body()), false)
		}
	}
}

// accept returns once the device has acknowledged, and is free for its next offer.
func (g *glasses) accept(answer string) (string, error) {
	answer, err := g.bridge.Answer(g.name, answer)
	if err != nil {
		return "", err
	}
	response := sip.NewSDPResponseFromRequest(g.invitation, []byte(answer))
	response.AppendHeader(sip.NewHeader("Contact", fmt.Sprintf("<sip:browser@%s>", g.conn.LocalAddr())))
	fmt.Fprint(g.conn, response)
	for {
		message, err := g.read()
		if request, ok := message.(*sip.Request); err != nil || ok && request.IsAck() {
			return "", err
		}
	}
}

func (g *glasses) command(name string) (string, error) {
	conn, err := net.Dial("tcp", g.control)
	if err != nil {
		return "", err
	}
	defer conn.Close()
	command := fmt.Sprintf(`{"command":%q,"params":"sip:browser@%s"}`, name, g.conn.LocalAddr())
	fmt.Fprintf(conn, "%d:%s,", len(command), command)
	_ = conn.SetReadDeadline(time.Now().Add(harness.Patience))
	_, err = conn.Read(make([]byte, 1))
	return "", err
}

func (g *glasses) read() (sip.Message, error) {
	buffer := make([]byte, 16<<10)
	_ = g.conn.SetReadDeadline(time.Now().Add(harness.Patience))
	size, err := g.conn.Read(buffer)
	if err != nil {
		return nil, err
	}
	return sip.ParseMessage(buffer[:size])
}
