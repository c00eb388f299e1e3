// Package media is what the TURN server (relay) and the bridge share: the
// node's advertised address, its range of UDP ports, and the [Guard] on where
// those ports may send.
package media

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"net"
	"net/netip"
	"slices"
	"sync"
	"syscall"
)

// ErrNoPort means that the whole range is in use.
var ErrNoPort = errors.New("no media port is free")

// Config says where a node's media ports are.
type Config struct {
	// Address is what devices are told to send to. It is one of the machine's,
	// or one that a NAT forwards to it port for port.
	Address             netip.Addr
	FirstPort, LastPort uint16
	// Allowed are the networks that are opened in the [Guard].
	Allowed []netip.Prefix
}

// Network hands out the node's media ports.
type Network struct {
	cfg   Config
	guard Guard
	bind  netip.Addr
	inner netip.Addr // where one of the ports reaches another, without the NAT

	mu   sync.RWMutex
	open map[uint16]bool
}

// NewNetwork opens no port yet.
func NewNetwork(cfg Config) (*Network, error) {
	host, err := HostAddresses()
	if err != nil {
		return nil, err
	}
	n := &Network{
		cfg:   cfg,
		guard: Guard{Allowed: cfg.Allowed, Host: append(slices.Clone(host), cfg.Address)},
		open:  map[uint16]bool{},
	}
	switch {
	case cfg.Address.IsLoopback() || slices.Contains(host, cfg.Address):
		n.bind, n.inner = cfg.Address, cfg.Address
	case cfg.Address.Is4():
		n.bind, n.inner = netip.IPv4Unspecified(), netip.AddrFrom4([4]byte{127, 0, 0, 1})
	default:
		n.bind, n.inner = netip.IPv6Unspecified(), netip.IPv6Loopback()
	}
	return n, nil
}

// HostAddresses returns the addresses of the machine's interfaces.
func HostAddresses() ([]netip.Addr, error) {
	found, err := net.InterfaceAddrs()
	if err != nil {
		return nil, fmt.Errorf("list this machine's addresses: %w", err)
	}
	var addresses []netip.Addr
	for _, address := range found {
		if prefix, err := netip.ParsePrefix(address.String()); err == nil {
			addresses = append(addresses, prefix.Addr())
		}
	}
	return addresses, nil
}

// Address is the advertised address.
func (n *Network) Address() netip.Addr { return n.cfg.Address }

// Allows asks the guard.
func (n *Network) Allows(address netip.Addr) bool { return n.guard.Allows(address) }

// Owns reports whether an address is that of a media port that is open now.
func (n *Network) Owns(address netip.AddrPort) bool {
	return address.Addr() == n.cfg.Address && n.isOpen(address.Port())
}

// OpenPorts counts the ports in use.
func (n *Network) OpenPorts() int {
	n.mu.RLock()
	defer n.mu.RUnlock()
	return len(n.open)
}

func (n *Network) isOpen(port uint16) bool {
	n.mu.RLock()
	defer n.mu.RUnlock()
	return n.open[port]
}

// Listen opens a port, chosen at random.
func (n *Network) Listen() (socket *Socket, err error) {
	err = n.search(func(port uint16) (err error) {
		socket, err = n.listenOn(port)
		return err
	})
	return socket, err
}

// ListenPair opens an even port and the next, as RTP and RTCP have them.
func (n *Network) ListenPair() (even, odd *Socket, err error) {
	err = n.search(func(port uint16) (err error) {
		if port%2 == 1 || port == n.cfg.LastPort {
			return syscall.EADDRINUSE
		}
		if even, err = n.listenOn(port); err != nil {
			return err
		}
		if odd, err = n.listenOn(port + 1); err != nil {
			_ = even.Close()
		}
		return err
	})
	return even, odd, err
}

// search goes once round the range, until try finds its port not in use.
func (n *Network) search(try func(port uint16) error) error {
	size := int(n.cfg.LastPort-n.cfg.FirstPort) + 1
	start := rand.N(size)
	for i := range size {
		if err := try(n.cfg.FirstPort + uint16((start+i)%size)); !errors.Is(err, syscall.EADDRINUSE) {
			return err
		}
	}
	return ErrNoPort
}

func (n *Network) listenOn(port uint16) (*Socket, error) {
	if n.isOpen(port) {
		return nil, syscall.EADDRINUSE
	}
	family := "udp6"
	if n.bind.Is4() {
		family = "udp4"
	}
	conn, err := net.ListenUDP(family, net.UDPAddrFromAddrPort(netip.AddrPortFrom(n.bind, port)))
	if err != nil {
		return nil, err
	}
	n.mu.Lock()
	defer n.mu.Unlock()
	n.open[port] = true
	return &Socket{conn: conn, network: n, port: port}, nil
}
