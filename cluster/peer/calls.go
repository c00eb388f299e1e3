package peer

import (
	"context"
	"errors"
	"net/rpc"
	"sync"
	"syscall"
	"time"
)

// ErrUnreachable says that a call was never sent.
var ErrUnreachable = errors.New("the node cannot be reached")

// Caller makes calls to other nodes, over one connection to each.
type Caller struct {
	network *Network
	timeout time.Duration

	mu      sync.Mutex
	links   map[string]*link
	refused map[string]time.Time // by address: when a dial last found nobody listening
}

type link struct {
	ready  chan struct{} // closed when dialling has ended
	client *rpc.Client   // nil if it failed
}

// NewCaller returns a caller without connections. A connection on which a call
// takes longer than timeout is taken for dead, and dropped.
func NewCaller(network *Network, timeout time.Duration) *Caller {
	return &Caller{network: network, timeout: timeout, links: map[string]*link{}, refused: map[string]time.Time{}}
}

// RefusedSince reports whether a machine has said that no node runs at address.
// Unlike a silence, that needs no timeout to be believed.
func (c *Caller) RefusedSince(address string, since time.Time) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.refused[address].After(since)
}

// Call calls a method of the node at address, and returns its reply.
func Call[R any](ctx context.Context, c *Caller, address, method string, args any) (*R, error) {
	l := c.link(address)
	select {
	case <-l.ready:
	case <-ctx.Done():
		return nil, ErrUnreachable
	}
	if l.client == nil {
		return nil, ErrUnreachable
	}

	// Writing blocks when the other side has stopped reading, so it too is left to a goroutine.
	reply, done := new(R), make(chan error, 1)
	stuck := time.AfterFunc(c.timeout, func() { c.drop(address, l) })
	go func() {
		err := l.client.Call(method, args, reply)
		if stuck.Stop() && err != nil {
			c.drop(address, l)
		}
		done <- err
	}()
	select {
	case err := <-done:
		return reply, err
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

func (c *Caller) link(address string) *link {
	c.mu.Lock()
	defer c.mu.Unlock()
	if l := c.links[address]; l != nil {
		return l
	}
	l := &link{ready: make(chan struct{})}
	c.links[address] = l
	go func() {
		defer close(l.ready)
		ctx, cancel := context.WithTimeout(context.Background(), c.timeout)
		defer cancel()
		dialled := time.Now()
		conn, err := c.network.Dial(ctx, address, Control)
		if err == nil {
			l.client = rpc.NewClient(conn)
			return
		}
		if errors.Is(err, syscall.ECONNREFUSED) {
			c.mu.Lock()
			c.refused[address] = dialled
			c.mu.Unlock()
		}
		c.drop(address, l)
	}()
	return l
}

func (c *Caller) drop(address string, l *link) {
	c.mu.Lock()
	if c.links[address] == l {
		delete(c.links, address)
	}
	c.mu.Unlock()
	if l.client != nil {
		_ = l.client.Close()
	}
}

// Close drops all connections.
func (c *Caller) Close() {
	c.mu.Lock()
	links := c.links
	c.links = map[string]*link{}
	c.mu.Unlock()
	for address, l := range links {
		<-l.ready
		c.drop(address, l)
	}
}

// Answer serves calls to service's methods, as net/rpc finds them, until the
// Control listener is closed.
func (n *Network) Answer(name string, service any) error {
	server := rpc.NewServer()
	if err := server.RegisterName(name, service); err != nil {
		return err
	}
	go func() {
		for {
			conn, err := n.Listener(Control).Accept()
			if err != nil {
				return
			}
			go server.ServeConn(conn)
		}
	}()
	return nil
}
