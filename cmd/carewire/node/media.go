package node

import (
	"cmp"
	"context"
	"errors"
	"io"
	"io/fs"
	"net"
	"net/netip"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/internal/fault"
	"github.com/carewire/carewire/persistence"
	"github.com/carewire/carewire/transport/edge"
	"github.com/carewire/carewire/transport/media"
	"github.com/carewire/carewire/transport/media/bridge"
	"github.com/carewire/carewire/transport/media/relay"
)

// bridgeIdle is longer than any call rings.
const bridgeIdle = 5 * time.Minute

func (n *Node) startBridge() (*bridge.Bridge, error) {
	b, err := bridge.New(bridge.Config{
		Network:          n.network,
		AllowUnencrypted: n.cfg.Media.AllowUnencrypted,
		MaxSessions:      n.cfg.Media.MaxBridgedCalls,
		Idle:             bridgeIdle,
		Log:              n.cfg.Log,
	})
	if err != nil {
		return nil, err
	}
	n.OnClose(func(context.Context) error {
		b.Shutdown()
		return nil
	})
	return b, nil
}

// startTURN returns nil if the server is off, which still answers ICEServers.
func (n *Node) startTURN(mayRelay func(personID uint64) bool) (*relay.Server, error) {
	turn := n.cfg.TURN
	if turn.isOff() {
		return nil, nil
	}
	secret, err := turnSecret(n.cfg.Dir)
	if err != nil {
		return nil, err
	}
	cfg := relay.Config{
		Network:     n.network,
		Certificate: n.Edge.TLS,
		TLSHost:     cmp.Or(turn.TLSHost, n.Edge.URL().Hostname()),
		Secret:      secret,
		Lifetime:    turn.CredentialLifetime,
		Quota:       turn.MaxAllocations,
		Active:      mayRelay,
		Now:         n.Cluster.Now,
	}
	if err := turn.listen(&cfg); err != nil {
		closeAll(cfg.TCP, cfg.UDP)
		return nil, err
	}
	server, err := relay.Start(cfg)
	if err != nil {
		closeAll(cfg.TCP, cfg.UDP, cfg.TLS)
		return nil, err
	}
	n.OnClose(func(context.Context) error { return server.Close() })
	if address := n.network.Address(); !n.cfg.Demo && !media.IsPublic(address) {
		n.cfg.Log.Warn("media is advertised under an address that the Internet cannot reach; set --media-address", "address", address)
	}
	return server, nil
}

// listen binds the listeners, and puts them in cfg.
func (t TURN) listen(cfg *relay.Config) (err error) {
	if t.Listen != Off {
		if cfg.TCP, err = edge.Listen("turn-listen", t.Listen); err != nil {
			return err
		}
		if cfg.UDP, err = net.ListenPacket("udp", t.Listen); err != nil {
			return fault.ExplainListen("turn-listen", t.Listen, err)
		}
	}
	if t.TLSListen != Off {
		cfg.TLS, err = edge.Listen("turn-tls-listen", t.TLSListen)
	}
	return err
}

func closeAll(listeners ...io.Closer) {
	for _, listener := range listeners {
		if listener != nil {
			_ = listener.Close()
		}
	}
}

// turnSecret is kept on disk, so that credentials outlast a restart. One that
// has been cut short could be guessed, and is replaced.
func turnSecret(dir string) ([]byte, error) {
	file := filepath.Join(dir, "turn.key")
	secret, err := os.ReadFile(file)
	if fresh := model.NewSecret(); errors.Is(err, fs.ErrNotExist) || err == nil && len(secret) < len(fresh) {
		secret = []byte(fresh)
		err = persistence.WriteFile(file, secret, 0o600)
	}
	return secret, err
}

// mediaNetwork returns the ports that the bridge and the TURN server must share.
func mediaNetwork(cfg Config) (*media.Network, error) {
	address, err := mediaAddress(cfg)
	if err != nil {
		return nil, err
	}
	network := media.Config{Address: address, FirstPort: cfg.Media.FirstPort, LastPort: cfg.Media.LastPort, Allowed: cfg.Media.Allowed}
	if cfg.Demo {
		if !address.IsLoopback() {
			return nil, errors.New("the demo listens on loopback only; leave out --media-address, or use `carewire serve`")
		}
		loopback := []netip.Prefix{netip.MustParsePrefix("127.0.0.0/8"), netip.MustParsePrefix("::1/128")}
		network.Allowed = slices.Concat(network.Allowed, loopback)
	}
	return media.NewNetwork(network)
}

// mediaAddress is the one in cfg, or else the one address that calls are served
// on, or else the machine's that is most likely to be reachable.
func mediaAddress(cfg Config) (netip.Addr, error) {
	if cfg.Media.Address.IsValid() {
		return cfg.Media.Address.Unmap(), nil
	}
	for _, listen := range []string{cfg.TURN.Listen, cfg.TURN.TLSListen, cfg.Calls.SIPListen} {
		if listen == Off {
			continue
		}
		if bound, err := netip.ParseAddrPort(listen); err == nil && !bound.Addr().IsUnspecified() {
			return bound.Addr().Unmap(), nil
		}
		break
	}
	loopback := netip.AddrFrom4([4]byte{127, 0, 0, 1})
	if cfg.Demo {
		return loopback, nil
	}
	host, err := media.HostAddresses()
	for _, suits := range []func(netip.Addr) bool{
		func(address netip.Addr) bool { return address.Is4() && media.IsPublic(address) },
		func(address netip.Addr) bool { return address.Is4() && address.IsGlobalUnicast() },
		netip.Addr.IsGlobalUnicast,
	} {
		if i := slices.IndexFunc(host, suits); i >= 0 {
			return host[i], nil
		}
	}
	return loopback, err
}
