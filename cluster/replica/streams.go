package replica

import (
	"context"
	"net"
	"time"

	"github.com/hashicorp/raft"

	"github.com/carewire/carewire/cluster/peer"
)

// slowestLink is the bytes a second below which a link counts as broken.
const slowestLink = 256 << 10

// streams is a raft.StreamLayer.
type streams struct {
	net.Listener
	network  *peer.Network
	patience time.Duration
	ctx      context.Context
	cancel   context.CancelFunc
}

func newStreams(network *peer.Network, patience time.Duration) streams {
	ctx, cancel := context.WithCancel(context.Background())
	return streams{Listener: network.Listener(peer.Raft), network: network, patience: patience, ctx: ctx, cancel: cancel}
}

func (s streams) Dial(address raft.ServerAddress, _ time.Duration) (net.Conn, error) {
	ctx, cancel := context.WithTimeout(s.ctx, s.patience)
	defer cancel()
	conn, err := s.network.Dial(ctx, string(address), peer.Raft)
	if err != nil {
		return nil, err
	}
	return &patientConn{Conn: conn, patience: s.patience, release: context.AfterFunc(s.ctx, func() { _ = conn.Close() })}, nil
}

func (s streams) Close() error {
	s.cancel()
	return s.Listener.Close()
}

// patientConn gives each call a deadline that grows with what it sends.
type patientConn struct {
	net.Conn
	patience time.Duration
	release  func() bool
	sent     int64 // of the call that is under way
}

func (c *patientConn) allow(bytes int64) time.Time {
	return time.Now().Add(c.patience + time.Duration(bytes/(slowestLink/1000))*time.Millisecond)
}

func (c *patientConn) Write(p []byte) (int, error) {
	// A write that blocks waits for a good part of the socket's buffer to drain.
	const socketBuffer = 4 << 20
	c.sent += int64(len(p))
	if err := c.SetWriteDeadline(c.allow(min(c.sent, socketBuffer))); err != nil {
		return 0, err
	}
	return c.Conn.Write(p)
}

func (c *patientConn) Read(p []byte) (int, error) {
	if err := c.SetReadDeadline(c.allow(c.sent)); err != nil {
		return 0, err
	}
	c.sent = 0
	return c.Conn.Read(p)
}

func (c *patientConn) Close() error {
	c.release()
	return c.Conn.Close()
}
