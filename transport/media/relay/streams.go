package relay

import (
	"crypto/tls"
	"errors"
	"net"
	"sync"
	"time"
)

const (
	maxStreams = 8192
	// maxStrangers bounds the connections without an allocation from one address.
	maxStrangers = 128
	// patience is how long a connection may be without an allocation, or not read.
	patience    = 20 * time.Second
	acceptPause = 100 * time.Millisecond
)

// streams are the TCP and TLS connections. The TURN library neither bounds
// them nor closes them.
type streams struct {
	mu        sync.Mutex
	open      map[net.Addr]*stream // by the very value of RemoteAddr, which the library hands back
	strangers map[string]int       // by host
	closed    bool
}

type stream struct {
	net.Conn
	tcp      net.Conn
	streams  *streams
	host     string
	stranger bool
}

func newStreams() *streams {
	return &streams{open: map[net.Addr]*stream{}, strangers: map[string]int{}}
}

func (s *streams) admit(c *stream) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.closed || len(s.open) >= maxStreams || s.strangers[c.host] >= maxStrangers {
		return false
	}
	s.open[c.RemoteAddr()] = c
	s.strangers[c.host]++
	c.stranger = true
	_ = c.SetDeadline(time.Now().Add(patience))
	return true
}

// keep lets a client's connection, if it has one, last as long as its allocation.
func (s *streams) keep(client net.Addr) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if c := s.open[client]; c != nil {
		s.settle(c)
		_ = c.SetReadDeadline(time.Time{})
	}
}

// expire undoes keep.
func (s *streams) expire(client net.Addr) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if c := s.open[client]; c != nil {
		_ = c.SetReadDeadline(time.Now().Add(patience))
	}
}

// settle stops counting a connection as a stranger's.
func (s *streams) settle(c *stream) {
	if !c.stranger {
		return
	}
	c.stranger = false
	if s.strangers[c.host]--; s.strangers[c.host] == 0 {
		delete(s.strangers, c.host)
	}
}

func (s *streams) close() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.closed = true
	for _, c := range s.open {
		_ = c.tcp.Close()
	}
}

func (c *stream) Write(frame []byte) (int, error) {
	_ = c.SetWriteDeadline(time.Now().Add(patience))
	written, err := c.Conn.Write(frame)
	if err != nil {
		_ = c.tcp.Close() // nothing can follow half a frame
	}
	return written, err
}

func (c *stream) Close() error {
	c.streams.mu.Lock()
	c.streams.settle(c)
	delete(c.streams.open, c.RemoteAddr())
	c.streams.mu.Unlock()
	return c.Conn.Close()
}

// listener accepts streams, with TLS if it has a certificate.
type listener struct {
	net.Listener
	streams     *streams
	certificate *tls.Config
}

// Accept fails only once the listener is closed, because the library would not call it again.
func (l *listener) Accept() (net.Conn, error) {
	for {
		tcp, err := l.Listener.Accept()
		if errors.Is(err, net.ErrClosed) {
			return nil, err
		}
		if err != nil {
			time.Sleep(acceptPause)
			continue
		}
		c := &stream{Conn: tcp, tcp: tcp, streams: l.streams}
		c.host, _, _ = net.SplitHostPort(tcp.RemoteAddr().String())
		if l.certificate != nil {
			c.Conn = tls.Server(tcp, l.certificate)
		}
		if l.streams.admit(c) {
			return c, nil
		}
		_ = tcp.Close()
	}
}
