package harness

import (
	"context"
	"fmt"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/coder/websocket"

	"github.com/carewire/carewire/transport/api"
)

// Phone is a registered SIP device that accepts every request. It keeps no
// dialogs; test/calls has a phone that does.
type Phone struct {
	Ext string

	t        testing.TB
	socket   *websocket.Conn
	replies  chan string
	sequence int
}

var echoed = regexp.MustCompile(`(?mi)^(Via|From|To|Call-ID|CSeq): .*\n`)

// PlugIn registers a phone with the credentials that the Person API gives its owner.
func PlugIn(t testing.TB, node *Node, owner Client) *Phone {
	t.Helper()
	login := Get[api.CallPerson](owner, "/cxc/API/person")
	socket, _, err := websocket.Dial(t.Context(), node.URL+"/ws", &websocket.DialOptions{HTTPClient: node.HTTP, Subprotocols: []string{"sip"}})
	Must(t, err)
	p := &Phone{Ext: login.Ext, t: t, socket: socket, replies: make(chan string, 8)}
	t.Cleanup(p.Unplug)
	go p.listen()
	proof := SIPDigest(p.Ext, login.SIPPass, "REGISTER", p.ask("REGISTER", p.Ext, "", ""))
	if reply := p.ask("REGISTER", p.Ext, proof+"\r\n", ""); statusOf(reply) != "200" {
		t.Fatal(reply)
	}
	return p
}

// Unplug closes the connection before the test ends.
func (p *Phone) Unplug() { _ = p.socket.CloseNow() }

// Message writes to an extension, and returns the status of the reply.
func (p *Phone) Message(ext string) string {
	p.t.Helper()
	return statusOf(p.ask("MESSAGE", ext, "Content-Type: text/plain\r\n", "Hi"))
}

// Call offers an extension video, and returns the status of the final reply.
func (p *Phone) Call(ext string) string {
	p.t.Helper()
	const offer = "v=0\r\no=- 1 1 IN IP4 192.0.2.1\r\ns=-\r\nt=0 0\r\nm=video 9 UDP/TLS/RTP/SAVPF 96\r\nc=IN IP4 0.0.0.0\r\n" +
		"a=rtpmap:96 VP8/90000\r\na=fingerprint:sha-256 00\r\n"
	return statusOf(p.ask("INVITE", ext, "Content-Type: application/sdp\r\n", offer))
}

func statusOf(reply string) string {
	status, _, _ := strings.Cut(strings.TrimPrefix(reply, "SIP/2.0 "), " ")
	return status
}

func (p *Phone) listen() {
	defer close(p.replies)
	for {
		_, data, err := p.socket.Read(context.Background())
		switch text := string(data); {
		case err != nil:
			return
		case !strings.HasPrefix(text, "SIP/2.0 "):
			accepted := "SIP/2.0 200 OK\r\n" + strings.Join(echoed.FindAllString(text, -1), "") + "Content-Length: 0\r\n\r\n"
			_ = p.socket.Write(context.Background(), websocket.MessageText, []byte(accepted))
		case !strings.HasPrefix(text, "SIP/2.0 1"):
			p.replies <- text
		}
	}
}

func (p *Phone) ask(method, to, headers, body string) string {
	p.t.Helper()
	p.sequence++
	Must(p.t, p.socket.Write(p.t.Context(), websocket.MessageText, fmt.Appendf(nil,
		"%[1]s sip:%[2]s@localhost SIP/2.0\r\nVia: SIP/2.0/WSS a.invalid;branch=z9hG4bK%[4]d\r\nMax-Forwards: 70\r\n"+
			"From: <sip:%[3]s@localhost>;tag=a\r\nTo: <sip:%[2]s@localhost>\r\nCall-ID: %[4]d\r\nCSeq: %[4]d %[1]s\r\n"+
			"Contact: <sip:a@a.invalid>\r\n%[5]sContent-Length: %[6]d\r\n\r\n%[7]s", method, to, p.Ext, p.sequence, headers, len(body), body)))
	select {
	case reply := <-p.replies:
		return reply
	case <-time.After(Patience):
		return "no reply"
	}
}
