package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"net/netip"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/internal/fault"
	"github.com/carewire/carewire/persistence"
	"github.com/carewire/carewire/transport/edge"
	"github.com/carewire/carewire/transport/media"
	"github.com/carewire/carewire/transport/media/bridge"
	"github.com/carewire/carewire/transport/media/relay"
)

const (
	mediaCategory = "Media:"
	// bridgeIdle is longer than any call rings.
	bridgeIdle = 5 * time.Minute
)

// mediaFlags are those of the TURN server and the bridge.
func mediaFlags() []cli.Flag {
	return []cli.Flag{
		&cli.StringFlag{Name: "turn-listen", Category: mediaCategory, Value: ":3478", Usage: "`ADDR` for STUN and TURN over UDP and TCP, or off"},
		&cli.StringFlag{Name: "turn-tls-listen", Category: mediaCategory, Value: off, Usage: "`ADDR` for TURN over TLS, or off"},
		&cli.StringFlag{Name: "turn-tls-host", Category: mediaCategory, DefaultText: "the host of --public-url", Usage: "a `NAME` in the certificate that leads to this very node"},
		&cli.DurationFlag{Name: "turn-credential-lifetime", Category: mediaCategory, Value: 8 * time.Hour, Usage: "how long a TURN credential can start a call"},
		&cli.StringFlag{Name: "media-address", Category: mediaCategory, DefaultText: "one of this machine's", Usage: "the `IP` address under which devices reach this node's media"},
		&cli.StringFlag{Name: "media-ports", Category: mediaCategory, Value: "61000-65535", Usage: "the UDP ports for relayed and bridged media, as `FIRST-LAST`"},
		&cli.StringSliceFlag{Name: "media-allow", Category: mediaCategory, Usage: "private network, as `CIDR`, to which media may be sent"},
		&cli.BoolFlag{Name: "allow-unencrypted-rtp", Category: mediaCategory, Usage: "allow calls of devices that have no SRTP"},
		&cli.IntFlag{Name: "max-turn-allocations", Category: limitsCategory, Value: 48, Usage: "a person's TURN allocations on one node"},
		&cli.IntFlag{Name: "max-bridged-calls", Category: limitsCategory, Value: 500, Usage: "bridged calls on one node"},
	}
}

// startBridge starts the bridge. It may run before the node has started.
func startBridge(s *server, network *media.Network) (*bridge.Bridge, error) {
	if err := positive(s.flags, "max-bridged-calls"); err != nil {
		return nil, err
	}
	b, err := bridge.New(bridge.Config{
		Network:          network,
		AllowUnencrypted: s.flags.Bool("allow-unencrypted-rtp"),
		MaxSessions:      s.flags.Int("max-bridged-calls"),
		Idle:             bridgeIdle,
		Log:              s.log,
	})
	if err != nil {
		return nil, err
	}
	s.onClose(func(context.Context) error {
		b.Shutdown()
		return nil
	})
	return b, nil
}

// startTURN starts the TURN server, once the node has started. It returns nil
// if that is off, which still answers ICEServers.
func startTURN(s *server, network *media.Network) (*relay.Server, error) {
	if s.flags.String("turn-listen") == off && s.flags.String("turn-tls-listen") == off {
		return nil, nil
	}
	cfg := relay.Config{
		Network:     network,
		Certificate: s.edge.TLS,
		TLSHost:     cmp.Or(s.flags.String("turn-tls-host"), s.edge.URL().Hostname()),
		Lifetime:    s.flags.Duration("turn-credential-lifetime"),
		Quota:       s.flags.Int("max-turn-allocations"),
		Now:         s.node.Now,
		Active: func(id uint64) bool {
			person, _ := cluster.Get[*model.Person](s.node, model.PersonKey(id))
			return person != nil && !person.Disabled
		},
	}
	if cfg.Lifetime <= 0 {
		return nil, errors.New("--turn-credential-lifetime must be a time such as 8h")
	}
	err := positive(s.flags, "max-turn-allocations")
	if err != nil {
		return nil, err
	}
	if cfg.Secret, err = turnSecret(s.dir); err != nil {
		return nil, err
	}
	if err := listenTURN(s.flags, &cfg); err != nil {
		return nil, err
	}
	server, err := relay.Start(cfg)
	if err != nil {
		return nil, err
	}
	s.onClose(func(context.Context) error { return server.Close() })
	if s.demo == nil && !media.IsPublic(network.Address()) {
		s.log.Warn("media is advertised under an address that the Internet cannot reach; set --media-address", "address", network.Address())
	}
	return server, nil
}

// listenTURN binds the listeners. A failure ends the process, and those bound so far with it.
func listenTURN(c *cli.Context, cfg *relay.Config) (err error) {
	if address := c.String("turn-listen"); address != off {
		if cfg.TCP, err = edge.Listen("turn-listen", address); err != nil {
			return err
		}
		if cfg.UDP, err = net.ListenPacket("udp", address); err != nil {
			return fault.ExplainListen("turn-listen", address, err)
		}
	}
	if address := c.String("turn-tls-listen"); address != off {
		cfg.TLS, err = edge.Listen("turn-tls-listen", address)
	}
	return err
}

// turnSecret is kept on disk, so that credentials outlast a restart.
func turnSecret(dir string) ([]byte, error) {
	file := filepath.Join(dir, "turn.key")
	secret, err := os.ReadFile(file)
	if errors.Is(err, fs.ErrNotExist) || err == nil && len(secret) == 0 {
		secret = []byte(model.NewSecret())
		err = persistence.WriteFile(file, secret, 0o600)
	}
	return secret, err
}

// mediaNetwork returns the ports that the bridge and the TURN server must share.
func mediaNetwork(s *server) (_ *media.Network, err error) {
	var cfg media.Config
	if cfg.FirstPort, cfg.LastPort, err = portRange(s.flags.String("media-ports")); err != nil {
		return nil, err
	}
	if cfg.Allowed, err = networks(s.flags, "media-allow"); err != nil {
		return nil, err
	}
	if cfg.Address, err = mediaAddress(s); err != nil {
		return nil, err
	}
	if s.demo != nil {
		if !cfg.Address.IsLoopback() {
			return nil, errors.New("the demo listens on loopback only; leave out --media-address, or use `carewire serve`")
		}
		cfg.Allowed = append(cfg.Allowed, netip.MustParsePrefix("127.0.0.0/8"), netip.MustParsePrefix("::1/128"))
	}
	return media.NewNetwork(cfg)
}

func portRange(text string) (first, last uint16, err error) {
	from, to, _ := strings.Cut(text, "-")
	low, badLow := strconv.ParseUint(from, 10, 16)
	high, badHigh := strconv.ParseUint(to, 10, 16)
	if badLow != nil || badHigh != nil || low == 0 || low > high {
		return 0, 0, fmt.Errorf("--media-ports %q is not a range of ports; write it like 61000-65535", text)
	}
	return uint16(low), uint16(high), nil
}

// mediaAddress is --media-address, or else the one address that calls are
// served on, or else the machine's that is most likely to be reachable.
func mediaAddress(s *server) (netip.Addr, error) {
	if text := s.flags.String("media-address"); text != "" {
		address, err := netip.ParseAddr(text)
		if address = address.Unmap(); err != nil || !address.IsGlobalUnicast() && !address.IsLoopback() {
			return address, fmt.Errorf("--media-address %q is not an address that devices can reach; write it like 192.0.2.10", text)
		}
		return address, nil
	}
	loopback := netip.AddrFrom4([4]byte{127, 0, 0, 1})
	for _, flag := range []string{"turn-listen", "turn-tls-listen", "sip-listen"} {
		if s.flags.String(flag) == off {
			continue
		}
		if bound, err := netip.ParseAddrPort(s.flags.String(flag)); err == nil && !bound.Addr().IsUnspecified() {
			return bound.Addr().Unmap(), nil
		}
		break
	}
	if s.demo != nil {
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
