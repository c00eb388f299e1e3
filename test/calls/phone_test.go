package calls_test

import (
	"bufio"
	"context"
	"crypto/rand"
	"crypto/tls"
	"fmt"
	"net"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/coder/websocket"

	"github.com/carewire/carewire/test/harness"
	"github.com/carewire/carewire/transport/api"
)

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

func digest(user, password, method string, challenge message) string {
	return harness.SIPDigest(user, password, method, challenge.header.Get("WWW-Authenticate")) + ", algorithm=MD5"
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
