package relay

import (
	"errors"
	"net"
	"net/netip"
	"sync"
	"time"

	"github.com/pion/turn/v5"

	"github.com/carewire/carewire/transport/media"
)

var (
	errQuota   = errors.New("the person holds too many allocations")
	errRefused = errors.New("the peer's address is closed to the relay")
)

// allocator gives people relay ports, up to their quota.
type allocator struct {
	network *media.Network
	quota   int

	mu   sync.Mutex
	held map[string]int // by person
}

func newAllocator(network *media.Network, quota int) *allocator {
	return &allocator{network: network, quota: quota, held: map[string]int{}}
}

// permits decides on a TURN permission, which names no port. The node's own
// address gets one, and [port.WriteTo] then keeps to its media ports.
func (a *allocator) permits(_ net.Addr, peer net.IP) bool {
	address, _ := netip.AddrFromSlice(peer)
	return address.Unmap() == a.network.Address() || a.network.Allows(address)
}

func (a *allocator) hasRoom(person string) bool {
	a.mu.Lock()
	defer a.mu.Unlock()
	return a.held[person] < a.quota
}

func (a *allocator) AllocatePacketConn(request turn.AllocateListenerConfig) (net.PacketConn, net.Addr, error) {
	if request.UserID == "" || request.RequestedPort != 0 {
		return nil, nil, errors.ErrUnsupported // EVEN-PORT, which WebRTC does not use
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.held[request.UserID] >= a.quota {
		return nil, nil, errQuota
	}
	socket, err := a.network.Listen()
	if err != nil {
		return nil, nil, err
	}
	a.held[request.UserID]++
	p := &port{socket: socket, network: a.network, release: sync.OnceFunc(func() { a.release(request.UserID) })}
	return p, p.LocalAddr(), nil
}

func (a *allocator) release(person string) {
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.held[person]--; a.held[person] == 0 {
		delete(a.held, person)
	}
}

func (*allocator) Validate() error { return nil }

func (*allocator) AllocateListener(turn.AllocateListenerConfig) (net.Listener, net.Addr, error) {
	return nil, nil, errors.ErrUnsupported
}

func (*allocator) AllocateConn(turn.AllocateConnConfig) (net.Conn, error) {
	return nil, errors.ErrUnsupported
}

// port is the relayed side of an allocation.
type port struct {
	socket  *media.Socket
	network *media.Network
	release func()
}

func (p *port) ReadFrom(buffer []byte) (int, net.Addr, error) {
	size, from, err := p.socket.Receive(buffer)
	return size, net.UDPAddrFromAddrPort(from), err
}

func (p *port) WriteTo(packet []byte, peer net.Addr) (int, error) {
	udp, ok := peer.(*net.UDPAddr)
	if !ok {
		return 0, errRefused
	}
	to := netip.AddrPortFrom(udp.AddrPort().Addr().Unmap(), udp.AddrPort().Port())
	if !p.network.Owns(to) && !p.network.Allows(to.Addr()) {
		return 0, errRefused
	}
	return len(packet), p.socket.Send(packet, to)
}

func (p *port) Close() error {
	defer p.release()
	return p.socket.Close()
}

func (p *port) LocalAddr() net.Addr { return net.UDPAddrFromAddrPort(p.socket.Address()) }

func (*port) SetDeadline(time.Time) error      { return errors.ErrUnsupported }
func (*port) SetReadDeadline(time.Time) error  { return errors.ErrUnsupported }
func (*port) SetWriteDeadline(time.Time) error { return errors.ErrUnsupported }
