// Package calls_test holds calls against the real binary. Its phone writes and
// reads SIP as plain text, and shares no code with the server.
package calls_test

import (
	"bufio"
	"context"
	"crypto/md5"
	"crypto/rand"
	"crypto/tls"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/textproto"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/coder/websocket"

	"github.com/carewire/carewire/test/harness"
	"github.com/carewire/carewire/transport/api"
)

// message is a SIP request or response.
type message struct {
	start  string
	header textproto.MIMEHeader
	body   string
}

func readMessage(r *bufio.Reader) (m message, err error) {
	text := textproto.NewReader(r)
	if m.start, err = text.ReadLine(); err != nil || m.start == "" {
		return m, err
	}
	if m.header, err = text.ReadMIMEHeader(); err != nil {
		return m, err
	}
	length, err := strconv.Atoi(m.header.Get("Content-Length"))
	if err != nil {
		return m, err
	}
	body := make([]byte, length)
	_, err = io.ReadFull(r, body)
	m.body = string(body)
	return m, err
}

// name is "BYE" for a request, "200 BYE" for a response, and "" for a keep-alive.
func (m message) name() string {
	words := strings.Fields(m.start)
	switch {
	case len(words) == 0:
		return ""
	case words[0] == "SIP/2.0":
		return words[1] + " " + strings.Fields(m.header.Get("CSeq"))[1]
	}
	return words[0]
}

func (m message) sequence() string { return strings.Fields(m.header.Get("CSeq"))[0] }

func (m message) String() string {
	var text strings.Builder
	text.WriteString(m.start + "\r\n")
	for name, values := range m.header {
		for _, value := range values {
			text.WriteString(name + ": " + value + "\r\n")
		}
	}
	return fmt.Sprintf("%sContent-Length: %d\r\n\r\n%s", &text, len(m.body), m.body)
}

// with sets headers, given as "Name: value".
func (m message) with(headers ...string) message {
	for _, header := range headers {
		name, value, _ := strings.Cut(header, ": ")
		m.header.Set(name, value)
	}
	return m
}

func (m message) carrying(body string) message {
	if m.body = body; body != "" && m.header.Get("Content-Type") == "" {
		m.header.Set("Content-Type", "application/sdp")
	}
	return m
}

// person is an account, with what the Person API has told it.
type person struct {
	harness.Person
	api.CallPerson
}

func addPerson(t testing.TB, node *harness.Node, name string, role api.Role, organizations ...string) *person {
	t.Helper()
	p := &person{Person: node.AddAccount(name, role, organizations...)}
	p.Get("/cxc/API/person").Expect(http.StatusOK).Into(&p.CallPerson)
	return p
}

// line is how a phone reaches a node.
type line struct {
	node *harness.Node
	tls  string // the address of SIP over TLS; empty for the WebSocket
}

// phone is one connection of a person.
type phone struct {
	*person
	contact  string
	instance string

	t         testing.TB
	transport string
	write     func([]byte) error
	hangUp    func()
	inbox     chan message
	answered  map[string]bool // the 2xx that have been read, which the server may repeat
}

func (l line) connect(t testing.TB, who *person) *phone {
	t.Helper()
	p := &phone{person: who, t: t, inbox: make(chan message, 256), answered: map[string]bool{}}
	p.contact = fmt.Sprintf("sip:%s@%s.invalid", token(), token())
	var conn net.Conn
	if l.tls != "" {
		stream, err := tls.Dial("tcp", l.tls, l.node.TLS())
		harness.Must(t, err)
		conn, p.transport, p.hangUp = stream, "TLS", func() { _ = stream.Close() }
	} else {
		socket, _, err := websocket.Dial(context.Background(), l.node.URL+"/ws",
			&websocket.DialOptions{HTTPClient: l.node.HTTP, Subprotocols: []string{"sip"}})
		harness.Must(t, err)
		conn, p.transport = websocket.NetConn(context.Background(), socket, websocket.MessageText), "WSS"
		p.hangUp = func() { _ = socket.CloseNow() }
	}
	p.write = func(data []byte) error { _, err := conn.Write(data); return err }
	t.Cleanup(p.hangUp)
	go func() {
		defer close(p.inbox)
		for r := bufio.NewReader(conn); ; {
			m, err := readMessage(r)
			if err != nil {
				return
			}
			p.inbox <- m
		}
	}()
	return p
}

// online connects a phone and registers it.
func (l line) online(t testing.TB, who *person) *phone {
	t.Helper()
	p := l.connect(t, who)
	p.register()
	return p
}

// again is the same phone on a new connection.
func (l line) again(old *phone, calls ...*dialog) *phone {
	old.t.Helper()
	p := l.connect(old.t, old.person)
	p.contact, p.instance = old.contact, old.instance
	for _, call := range calls {
		call.phone = p
	}
	return p
}

func token() string { return strings.ToLower(rand.Text()[:12]) }

func (p *phone) send(m message) message {
	p.t.Helper()
	harness.Must(p.t, p.write([]byte(m.String())))
	return m
}

// next returns the next message but 100 Trying and a repeated 2xx.
func (p *phone) next() (message, bool) {
	p.t.Helper()
	for {
		select {
		case m, open := <-p.inbox:
			key := m.header.Get("Call-ID") + m.header.Get("CSeq")
			if m.name() == "100 INVITE" || m.name() == "200 INVITE" && p.answered[key] {
				continue
			}
			p.answered[key] = p.answered[key] || m.name() == "200 INVITE"
			return m, open
		case <-time.After(harness.Patience):
			p.t.Fatalf("%s hears nothing", p.Username)
		}
	}
}

// expect reads a message that must have the given name.
func (p *phone) expect(name string) message {
	p.t.Helper()
	m, open := p.next()
	if !open || m.name() != name {
		p.t.Fatalf("%s expects %q, and gets (connected: %t):\n%s", p.Username, name, open, m)
	}
	return m
}

func (p *phone) expectClosed() {
	p.t.Helper()
	if m, open := p.next(); open {
		p.t.Fatalf("%s expects the connection to close, and gets:\n%s", p.Username, m)
	}
}

// expectQuiet shows that the server has nothing else for the phone just now.
func (p *phone) expectQuiet() {
	p.t.Helper()
	p.send(p.dialogWith("").request("OPTIONS"))
	p.expect("200 OPTIONS")
}

var noncePattern = regexp.MustCompile(`nonce="([^"]+)"`)

func digest(user, password, method string, challenge message) string {
	hash := func(parts ...string) string { return fmt.Sprintf("%x", md5.Sum([]byte(strings.Join(parts, ":")))) }
	nonce := noncePattern.FindStringSubmatch(challenge.header.Get("WWW-Authenticate"))[1]
	response := hash(hash(user, "carewire", password), nonce, "00000001", "c", "auth", hash(method, "sip:localhost"))
	return fmt.Sprintf(`Authorization: Digest username="%s", realm="carewire", nonce="%s", uri="sip:localhost", `+
		`response="%s", qop=auth, nc=00000001, cnonce="c", algorithm=MD5`, user, nonce, response)
}

// challenged sends a request, and sends it again with the phone's credentials.
func (d *dialog) challenged(method string, headers ...string) message {
	d.t.Helper()
	d.send(d.request(method).with(headers...))
	proof := digest(d.SIPUser, d.SIPPass, method, d.expect("401 "+method))
	return d.send(d.request(method).with(headers...).with(proof))
}

func (p *phone) register(headers ...string) message {
	p.t.Helper()
	contact := "Contact: <" + p.contact + ">;expires=600"
	if p.instance != "" {
		contact += `;+sip.instance="<urn:uuid:` + p.instance + `>"`
	}
	p.dialogWith(p.Ext).challenged("REGISTER", append([]string{contact}, headers...)...)
	return p.expect("200 REGISTER")
}

// dialog is a phone's side of a call.
type dialog struct {
	*phone
	id, local, remote, target string
	other                     string // the extension that it began with
	sequence                  int
	invite                    message // the last that it sent or got
}

func (p *phone) dialogWith(ext string) *dialog {
	uri := "sip:" + strings.TrimPrefix(ext+"@localhost", "@")
	return &dialog{phone: p, id: token(), local: "<sip:" + p.Ext + "@localhost>;tag=" + token(), remote: "<" + uri + ">", target: uri}
}

func (d *dialog) request(method string) message {
	d.sequence++
	return message{start: method + " " + d.target + " SIP/2.0", header: textproto.MIMEHeader{}}.with(
		"Via: SIP/2.0/"+d.transport+" "+token()+".invalid;branch=z9hG4bK"+token(),
		"Max-Forwards: 70",
		"From: "+d.local,
		"To: "+d.remote,
		"Call-ID: "+d.id,
		fmt.Sprintf("CSeq: %d %s", d.sequence, method),
		"Contact: <"+d.contact+">",
	)
}

// offer sends an INVITE.
func (d *dialog) offer(description string, headers ...string) *dialog {
	d.t.Helper()
	d.invite = d.send(d.request("INVITE").with(headers...).carrying(description))
	return d
}

func (p *phone) dial(ext string) *dialog {
	p.t.Helper()
	return p.dialogWith(ext).offer(p.sdp(1, "sendrecv"))
}

// sdp is of a kind that the server passes on as it is.
func (p *phone) sdp(version int, direction string) string {
	return fmt.Sprintf("v=0\r\no=- %s %d IN IP4 192.0.2.1\r\ns=-\r\nt=0 0\r\nm=video 9 UDP/TLS/RTP/SAVPF 96\r\nc=IN IP4 0.0.0.0\r\n"+
		"a=rtpmap:96 VP8/90000\r\na=fingerprint:sha-256 00\r\na=%s\r\n", p.Ext, version, direction)
}

// rings reads an INVITE, and says that it rings.
func (p *phone) rings() *dialog {
	p.t.Helper()
	d := p.invited()
	d.reply(d.invite, 180, "")
	return d
}

func (p *phone) invited() *dialog {
	p.t.Helper()
	invite := p.expect("INVITE")
	return &dialog{
		phone: p, invite: invite, id: invite.header.Get("Call-ID"), target: strings.Trim(invite.header.Get("Contact"), "<>"),
		local: invite.header.Get("To") + ";tag=" + token(), remote: invite.header.Get("From"),
	}
}

func (d *dialog) reply(request message, status int, body string, headers ...string) {
	d.t.Helper()
	response := message{start: fmt.Sprintf("SIP/2.0 %d Whatever", status), header: textproto.MIMEHeader{}}
	for _, name := range []string{"Via", "From", "To", "Call-ID", "CSeq"} {
		response.header.Set(name, request.header.Get(name))
	}
	if !strings.Contains(request.header.Get("To"), "tag=") {
		response.header.Set("To", d.local)
	}
	d.send(response.with("Contact: <" + d.contact + ">").with(headers...).carrying(body))
}

// take reads a request, and accepts it.
func (d *dialog) take(method string) message {
	d.t.Helper()
	request := d.expect(method)
	d.reply(request, 200, "")
	return request
}

func (d *dialog) answer() { d.t.Helper(); d.reply(d.invite, 200, d.sdp(1, "sendrecv")) }

// ack reads the 200 to its INVITE, and acknowledges it.
func (d *dialog) ack(description string) message {
	d.t.Helper()
	answer := d.expect("200 INVITE")
	d.acknowledge(answer, description)
	return answer
}

func (d *dialog) acknowledge(answer message, description string) {
	d.t.Helper()
	d.remote, d.target = answer.header.Get("To"), strings.Trim(answer.header.Get("Contact"), "<>")
	d.send(d.request("ACK").with("CSeq: " + answer.sequence() + " ACK").carrying(description))
}

// sameTransaction returns a CANCEL or ACK for the dialog's INVITE.
func (d *dialog) sameTransaction(method string) message {
	return d.request(method).with("Via: "+d.invite.header.Get("Via"), "CSeq: "+d.invite.sequence()+" "+method)
}

// refused reads a failure of its INVITE, and acknowledges it.
func (d *dialog) refused(status int) message {
	d.t.Helper()
	refusal := d.expect(fmt.Sprintf("%d INVITE", status))
	d.send(d.sameTransaction("ACK").with("To: " + refusal.header.Get("To")))
	return refusal
}

// cancelled reads the CANCEL of a call that rings, and ends it.
func (d *dialog) cancelled() message {
	d.t.Helper()
	cancel := d.take("CANCEL")
	d.reply(d.invite, 487, "")
	d.expect("ACK")
	return cancel
}

func (d *dialog) do(method string, headers ...string) {
	d.t.Helper()
	d.send(d.request(method).with(headers...))
}

// talk sets up a call.
func talk(from, to *phone) (caller, callee *dialog) {
	from.t.Helper()
	caller = from.dial(to.Ext)
	callee = to.invited()
	callee.answer()
	caller.ack("")
	callee.expect("ACK")
	caller.other, callee.other = to.Ext, from.Ext
	return caller, callee
}

// bye ends a call.
func bye(from, to *dialog) {
	from.t.Helper()
	from.do("BYE")
	from.expect("200 BYE")
	to.take("BYE")
}

func contains(t testing.TB, text, part string) {
	t.Helper()
	if !strings.Contains(text, part) {
		t.Fatalf("%q is not in:\n%s", part, text)
	}
}

func equal[T comparable](t testing.TB, got, want T) {
	t.Helper()
	if got != want {
		t.Fatalf("got %v, want %v", got, want)
	}
}
