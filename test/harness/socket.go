package harness

import (
	"context"
	"fmt"
	"maps"
	"net/http"
	"testing"

	"github.com/coder/websocket"
	"github.com/coder/websocket/wsjson"

	"github.com/carewire/carewire/transport/push"
)

// SocketPath is the path of the notifications socket.
const SocketPath = "/api/v1/notifications/ws"

// Socket is a notifications socket.
type Socket struct {
	Conn *websocket.Conn
	// Head is what the server's hello said.
	Head uint64

	t testing.TB
}

// Dial opens the socket with a query such as "?after=3", and reads nothing yet.
// If the server refuses, it returns the status.
func (c Client) Dial(query string) (socket *Socket, status int, err error) {
	header := http.Header{}
	maps.Copy(header, c.Header)
	if c.Token != "" {
		header.Set("Authorization", "Bearer "+c.Token)
	}
	conn, response, err := websocket.Dial(context.Background(), c.base+SocketPath+query,
		&websocket.DialOptions{HTTPClient: c.http, HTTPHeader: header, Host: header.Get("Host")})
	if response != nil {
		status = response.StatusCode
	}
	if err != nil {
		return nil, status, err
	}
	conn.SetReadLimit(1 << 20)
	c.t.Cleanup(func() { _ = conn.CloseNow() })
	return &Socket{Conn: conn, t: c.t}, status, nil
}

// Connect opens the socket, and reads the server's hello.
func (c Client) Connect(query string) *Socket {
	c.t.Helper()
	socket, _, err := c.Dial(query)
	Must(c.t, err)
	socket.Head = *socket.Expect("hello", 0).Head
	return socket
}

// Try reads a frame. It may be called from any one goroutine.
func (s *Socket) Try() (frame push.Frame, err error) {
	ctx, cancel := context.WithTimeout(context.Background(), Patience)
	defer cancel()
	err = wsjson.Read(ctx, s.Conn, &frame)
	return frame, err
}

// Next reads a frame.
func (s *Socket) Next() push.Frame {
	s.t.Helper()
	frame, err := s.Try()
	Must(s.t, err)
	return frame
}

// Expect reads a frame that must have the given type and sequence number.
func (s *Socket) Expect(frameType string, seq uint64) push.Frame {
	s.t.Helper()
	frame := s.Next()
	if frame.Type != frameType || frame.Seq != seq {
		s.t.Fatalf("got the frame %s %d %s, want %s %d", frame.Type, frame.Seq, frame.Description, frameType, seq)
	}
	return frame
}

// Send writes a text frame.
func (s *Socket) Send(format string, args ...any) {
	s.t.Helper()
	Must(s.t, s.Conn.Write(context.Background(), websocket.MessageText, fmt.Appendf(nil, format, args...)))
}

// Sync returns once the server has handled all that was sent, and expects no frame meanwhile.
func (s *Socket) Sync() {
	s.t.Helper()
	s.Send(`{"type":"ping"}`)
	s.Expect("pong", 0)
}

// ExpectClose expects the server to close the socket with a code, and to send nothing before.
func (s *Socket) ExpectClose(code websocket.StatusCode) {
	s.t.Helper()
	if frame, err := s.Try(); websocket.CloseStatus(err) != code {
		s.t.Fatalf("got the frame %+v and the error %v, want close code %d", frame, err, code)
	}
}
