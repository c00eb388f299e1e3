package harness

import (
	"bytes"
	"fmt"
	"io"
	"mime"
	"mime/quotedprintable"
	"net"
	"net/mail"
	"net/textproto"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"
)

// Mail is one that a [MailServer] has taken.
type Mail struct {
	To, Subject, Body string
}

var firstLink = regexp.MustCompile(`https?://\S+`)

// Link returns the first address in the mail's text.
func (m Mail) Link() string { return firstLink.FindString(m.Body) }

// MailServer speaks enough SMTP, on loopback, to take a node's mail.
type MailServer struct {
	// Flags make a node use it.
	Flags []string

	t       testing.TB
	mu      sync.Mutex
	unread  []Mail
	refusal string
}

// StartMailServer returns one that ends with the test.
func StartMailServer(t testing.TB) *MailServer {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	Must(t, err)
	t.Cleanup(func() { _ = listener.Close() })
	s := &MailServer{t: t, Flags: []string{"--smtp-url", "smtp://" + listener.Addr().String(), "--mail-from", "Carewire <noreply@care.example>"}}
	go func() {
		for conn, err := listener.Accept(); err == nil; conn, err = listener.Accept() {
			go s.serve(conn)
		}
	}()
	return s
}

// Refuse has the server answer each recipient with a code, or take mail again if that is empty.
func (s *MailServer) Refuse(code string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.refusal = code
}

// Take removes and returns the oldest mail to an address, if there is one.
func (s *MailServer) Take(to string) (Mail, bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	i := slices.IndexFunc(s.unread, func(m Mail) bool { return m.To == to })
	if i < 0 {
		return Mail{}, false
	}
	taken := s.unread[i]
	s.unread = slices.Delete(s.unread, i, i+1)
	return taken, true
}

// Await is Take, once there is a mail.
func (s *MailServer) Await(to string) (taken Mail) {
	s.t.Helper()
	Eventually(s.t, func() error {
		var found bool
		if taken, found = s.Take(to); !found {
			return fmt.Errorf("no mail has come for %s", to)
		}
		return nil
	})
	return taken
}

func (s *MailServer) serve(conn net.Conn) {
	defer func() { _ = conn.Close() }()
	_ = conn.SetDeadline(time.Now().Add(Patience))
	text, to := textproto.NewConn(conn), ""
	for reply := "220 ready"; text.PrintfLine("%s", reply) == nil; {
		line, err := text.ReadLine()
		switch reply = "250 ok"; {
		case err != nil:
			return
		case line == "QUIT":
			reply = "221 bye"
		case strings.HasPrefix(line, "RCPT TO:"):
			to = strings.Trim(strings.TrimPrefix(line, "RCPT TO:"), "<>")
			reply = s.answerRecipient(to)
		case line == "DATA":
			_ = text.PrintfLine("354 go on")
			if data, err := text.ReadDotBytes(); err != nil || s.keep(to, data) != nil {
				reply = "554 unreadable"
			}
		}
	}
}

func (s *MailServer) answerRecipient(to string) string {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.refusal != "" {
		return s.refusal + " no mail for " + to // as real servers do, it repeats the address
	}
	return "250 ok"
}

func (s *MailServer) keep(to string, data []byte) error {
	message, err := mail.ReadMessage(bytes.NewReader(data))
	if err != nil {
		return err
	}
	subject, _ := new(mime.WordDecoder).DecodeHeader(message.Header.Get("Subject"))
	body, err := io.ReadAll(quotedprintable.NewReader(message.Body))
	s.mu.Lock()
	defer s.mu.Unlock()
	s.unread = append(s.unread, Mail{To: to, Subject: subject, Body: string(body)})
	return err
}
