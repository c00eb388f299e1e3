package media

import (
	"net"
	"net/netip"
	"sync"
)

// Socket is one media port. To the node's other media ports it appears under
// the advertised address, though their packets never leave the machine.
type Socket struct {
	conn    *net.UDPConn
	network *Network
	port    uint16
	closing sync.Once
}

// Address is where devices reach the socket.
func (s *Socket) Address() netip.AddrPort { return netip.AddrPortFrom(s.network.Address(), s.port) }

// Receive waits for a packet. It fails once the socket is closed.
func (s *Socket) Receive(buffer []byte) (int, netip.AddrPort, error) {
	size, from, err := s.conn.ReadFromUDPAddrPort(buffer)
	if from.Addr() == s.network.inner && s.network.isOpen(from.Port()) {
		from = netip.AddrPortFrom(s.network.Address(), from.Port())
	}
	return size, from, err
}

// Send sends a packet. It does not ask the guard: the caller must have, unless
// the receiver has proven to be at that address.
func (s *Socket) Send(packet []byte, to netip.AddrPort) error {
	if s.network.Owns(to) {
		to = netip.AddrPortFrom(s.network.inner, to.Port())
	}
	_, err := s.conn.WriteToUDPAddrPort(packet, to)
	return err
}

// Close frees the port.
func (s *Socket) Close() (err error) {
	s.closing.Do(func() {
		s.network.mu.Lock()
		delete(s.network.open, s.port)
		s.network.mu.Unlock()
		err = s.conn.Close()
	})
	return err
}
