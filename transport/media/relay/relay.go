// Package relay is the node's STUN and TURN server, for two ends of a call
// that cannot reach each other. It relays UDP only, for people who hold a
// credential from [Server.ICEServers] of this same node, and only to where
// the [media.Guard] allows or to another media port of the node.
package relay

import (
	"crypto/tls"
	"fmt"
	"net"
	"time"

	"github.com/pion/turn/v5"

	"github.com/carewire/carewire/transport/media"
)

const realm = "carewire"

// Config says how to serve. The server closes the listeners; each may be nil.
type Config struct {
	Network *media.Network
	UDP     net.PacketConn
	TCP     net.Listener
	// TLS is served with Certificate, and advertised as TLSHost, a name in it.
	TLS         net.Listener
	Certificate *tls.Config
	TLSHost     string

	// Secret signs the credentials.
	Secret []byte
	// Lifetime is how long a credential can start an allocation.
	Lifetime time.Duration
	// Quota is how many allocations a person may hold.
	Quota int
	// Active reports whether a person's account may still be used. It must not block.
	Active func(person uint64) bool
	Now    func() time.Time
}

// Server is a running STUN and TURN server.
type Server struct {
	cfg     Config
	turn    *turn.Server
	ports   *allocator
	streams *streams
}

// Start serves until [Server.Close].
func Start(cfg Config) (*Server, error) {
	s := &Server{cfg: cfg, ports: newAllocator(cfg.Network, cfg.Quota), streams: newStreams()}
	serving := turn.ServerConfig{
		Realm:               realm,
		LoggerFactory:       media.Quiet,
		AuthHandler:         s.authenticate,
		QuotaHandler:        func(person, _ string, _ net.Addr) bool { return s.ports.hasRoom(person) },
		StrictAddressFamily: cfg.Network.Address().Is4(),
		EventHandler: turn.EventHandler{
			OnAllocationCreated: func(client, _ net.Addr, _, _, _ string, _ net.Addr, _ int) { s.streams.keep(client) },
			OnAllocationDeleted: func(client, _ net.Addr, _, _, _ string) { s.streams.expire(client) },
		},
	}
	if cfg.UDP != nil {
		serving.PacketConnConfigs = []turn.PacketConnConfig{
			{PacketConn: cfg.UDP, RelayAddressGenerator: s.ports, PermissionHandler: s.ports.permits},
		}
	}
	for _, listener := range s.listeners() {
		serving.ListenerConfigs = append(serving.ListenerConfigs,
			turn.ListenerConfig{Listener: listener, RelayAddressGenerator: s.ports, PermissionHandler: s.ports.permits})
	}
	var err error
	if s.turn, err = turn.NewServer(serving); err != nil {
		return nil, fmt.Errorf("start the TURN server: %w", err)
	}
	return s, nil
}

func (s *Server) listeners() []net.Listener {
	var listeners []net.Listener
	if s.cfg.TCP != nil {
		listeners = append(listeners, &listener{Listener: s.cfg.TCP, streams: s.streams})
	}
	if s.cfg.TLS != nil {
		certificate := s.cfg.Certificate.Clone()
		certificate.NextProtos = nil // those are HTTP's
		listeners = append(listeners, &listener{Listener: s.cfg.TLS, streams: s.streams, certificate: certificate})
	}
	return listeners
}

// Close stops listening, and ends every allocation.
func (s *Server) Close() error {
	defer s.streams.close()
	return s.turn.Close()
}
