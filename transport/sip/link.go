package sip

import (
	"bufio"
	"bytes"
	"context"
	"crypto/tls"
	"errors"
	"io"
	"net"
	"slices"
	"strconv"
	"time"
	"unicode/utf8"

	"github.com/coder/websocket"
)

const (
	writeWait = 10 * time.Second
	// messageWait is how long the rest of a message may take once it has begun.
	messageWait = 30 * time.Second
)

// A device may keep its connection alive with these (RFC 5626).
var (
	keepAlivePing = []byte("\r\n\r\n")
	keepAlivePong = []byte("\r\n")
)

var errFraming = errors.New("a message is too large, or has no clear length")

// link is a connection that carries whole messages.
type link interface {
	// read returns a message, or a keep-alive.
	read() ([]byte, error)
	// write may hold a message back until flush.
	write(message []byte) error
	flush() error
	// ping returns an error unless the device shows that it is there.
	ping(context.Context) error
	close()
	// port is the server's port, or 0 on a WebSocket, where no address matters.
	port() int
}

type webLink struct {
	conn *websocket.Conn
}

func (l *webLink) read() ([]byte, error) {
	_, data, err := l.conn.Read(context.Background())
	return data, err
}

func (l *webLink) write(message []byte) error {
	ctx, cancel := context.WithTimeout(context.Background(), writeWait)
	defer cancel()
	if !utf8.Valid(message) {
		return l.conn.Write(ctx, websocket.MessageBinary, message)
	}
	return l.conn.Write(ctx, websocket.MessageText, message)
}

func (l *webLink) flush() error                   { return nil }
func (l *webLink) ping(ctx context.Context) error { return l.conn.Ping(ctx) }
func (l *webLink) close()                         { _ = l.conn.CloseNow() }
func (l *webLink) port() int                      { return 0 }

type streamLink struct {
	conn    *tls.Conn
	reader  *bufio.Reader
	limit   int
	pending []byte
}

func newStreamLink(conn *tls.Conn, limit int) *streamLink {
	return &streamLink{conn: conn, reader: bufio.NewReader(conn), limit: limit}
}

func (l *streamLink) read() ([]byte, error) {
	for blank := 0; ; {
		first, err := l.reader.ReadByte()
		switch {
		case err != nil:
			return nil, err
		case first == '\n':
			if blank++; blank == 2 {
				return keepAlivePing, nil
			}
		case first != '\r':
			_ = l.reader.UnreadByte()
			_ = l.conn.SetReadDeadline(time.Now().Add(messageWait))
			message, err := readFramed(l.reader, l.limit)
			_ = l.conn.SetReadDeadline(time.Time{})
			return message, err
		}
	}
}

// readFramed cuts a message from a stream by its Content-Length. A message that
// the parser then refuses leaves the stream in step.
func readFramed(r *bufio.Reader, limit int) ([]byte, error) {
	message := make([]byte, 0, 1024)
	length := -1
	for start := 0; ; {
		piece, err := r.ReadSlice('\n')
		if message = append(message, piece...); len(message) > limit {
			return nil, errFraming
		}
		if errors.Is(err, bufio.ErrBufferFull) {
			continue
		}
		if err != nil {
			return nil, err
		}
		line := bytes.TrimRight(message[start:], "\r\n")
		if start = len(message); len(line) == 0 {
			break
		}
		name, value, _ := bytes.Cut(line, []byte(":"))
		if name = bytes.TrimRight(name, " \t"); bytes.EqualFold(name, []byte("content-length")) || bytes.EqualFold(name, []byte("l")) {
			stated, err := strconv.Atoi(string(bytes.TrimSpace(value)))
			if err != nil || stated < 0 || length >= 0 && stated != length {
				return nil, errFraming
			}
			length = stated
		}
	}
	head := len(message)
	if length < 0 || length > limit-head {
		return nil, errFraming
	}
	message = slices.Grow(message, length)[:head+length]
	_, err := io.ReadFull(r, message[head:])
	return message, err
}

func (l *streamLink) write(message []byte) error {
	const enough = 16 << 10
	if l.pending = append(l.pending, message...); len(l.pending) >= enough {
		return l.flush()
	}
	return nil
}

func (l *streamLink) flush() error {
	if len(l.pending) == 0 {
		return nil
	}
	_ = l.conn.SetWriteDeadline(time.Now().Add(writeWait))
	_, err := l.conn.Write(l.pending)
	l.pending = l.pending[:0]
	return err
}

// ping leaves it to TCP's keep-alive, because a device need not answer CRLF.
func (l *streamLink) ping(context.Context) error { return nil }

func (l *streamLink) close() { _ = l.conn.Close() }

func (l *streamLink) port() int { return l.conn.LocalAddr().(*net.TCPAddr).Port }
