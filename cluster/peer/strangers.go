package peer

import (
	"context"
	"crypto/tls"
	"errors"
	"net"
	"slices"
	"time"
)

// A stranger speaks a node's protocols under another authority. That happens when
// a member has lost its folder and founded a second cluster at its old address,
// and after a recovery while the old members still run.

// Stranger is a meeting with one.
type Stranger struct {
	Host string
	At   time.Time
}

// LastStranger returns the latest meeting, in either direction. Its time is zero if there was none.
func (n *Network) LastStranger() Stranger {
	if last := n.stranger.Load(); last != nil {
		return *last
	}
	return Stranger{}
}

// noteStranger takes the error of a handshake.
func (n *Network) noteStranger(address string, err error) {
	_, unknown := errors.AsType[*tls.CertificateVerificationError](err)
	alert, ok := errors.AsType[*net.OpError](err)
	if unknown || ok && alert.Op == "remote error" {
		n.stranger.Store(&Stranger{Host: hostOf(address), At: time.Now()})
	}
}

func hostOf(address string) string {
	host, _, _ := net.SplitHostPort(address)
	return host
}

func fromNode(hello *tls.ClientHelloInfo) bool {
	return slices.Contains(hello.SupportedProtos, string(Raft)) || slices.Contains(hello.SupportedProtos, string(Control))
}

// AwaitCall listens at an address for a while, and returns the host of a node that calls it, or "".
func AwaitCall(ctx context.Context, address string, wait time.Duration) (host string, err error) {
	listener, err := net.Listen("tcp", address)
	if err != nil {
		return "", err
	}
	defer listener.Close()
	ctx, cancel := context.WithTimeout(ctx, wait)
	defer cancel()

	callers := make(chan string, 1)
	hear := &tls.Config{MinVersion: tls.VersionTLS13, GetConfigForClient: func(hello *tls.ClientHelloInfo) (*tls.Config, error) {
		if fromNode(hello) {
			select {
			case callers <- hostOf(hello.Conn.RemoteAddr().String()):
			default:
			}
		}
		return nil, errors.Join(hello.Conn.Close(), net.ErrClosed)
	}}
	go func() {
		for conn, err := listener.Accept(); err == nil; conn, err = listener.Accept() {
			go func() {
				defer conn.Close()
				_ = tls.Server(conn, hear).HandshakeContext(ctx) // it always fails
			}()
		}
	}()
	select {
	case host = <-callers:
	case <-ctx.Done():
	}
	return host, nil
}
