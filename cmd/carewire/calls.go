package main

import (
	"context"
	"errors"
	"net"
	"slices"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/carewire/carewire/actors/call"
	"github.com/carewire/carewire/actors/call/device"
	"github.com/carewire/carewire/actors/call/presence"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/transport/admin"
	"github.com/carewire/carewire/transport/api"
	"github.com/carewire/carewire/transport/edge"
	"github.com/carewire/carewire/transport/media"
	"github.com/carewire/carewire/transport/media/relay"
	"github.com/carewire/carewire/transport/presencesocket"
	"github.com/carewire/carewire/transport/rest"
	"github.com/carewire/carewire/transport/sip"
)

// callsFeature is Remote Care Assist.
func callsFeature() feature {
	shared := &telephony{}
	return feature{
		commands: func() []*cli.Command { return []*cli.Command{callsCommand()} },
		flags:    func() []cli.Flag { return slices.Concat(callFlags(), mediaFlags(), screenshotFlags()) },
		kinds:    shared.kinds,
		start:    shared.start,
		seed:     shared.seed,
	}
}

// telephony is what the actors and the listeners of calls share.
type telephony struct {
	settings call.Settings
	network  *media.Network
	sipTLS   net.Addr // nil if that is off
}

func callFlags() []cli.Flag {
	const category = "Calls:"
	return []cli.Flag{
		&cli.StringFlag{Name: "sip-listen", Category: category, Value: ":5061", Usage: "`ADDR` for SIP over TLS, or off"},
		&cli.DurationFlag{Name: "ring-timeout", Category: category, Value: 45 * time.Second, Usage: "how long a call rings"},
		&cli.DurationFlag{Name: "call-reconnect-wait", Category: category, Value: 30 * time.Second, Usage: "how long a call waits for a device that has lost its connection"},
		&cli.DurationFlag{Name: "call-retention", Category: limitsCategory, Value: 90 * 24 * time.Hour, Usage: "how long call records are kept"},
	}
}

func (p *telephony) kinds(s *server) (_ []*cluster.Kind, err error) {
	const longestRing = 3 * time.Minute
	p.settings = call.Settings{
		Devices:          device.NewDirectory(s.limits),
		AllowUnencrypted: s.flags.Bool("allow-unencrypted-rtp"),
		RingTimeout:      s.flags.Duration("ring-timeout"),
		ReconnectWait:    s.flags.Duration("call-reconnect-wait"),
		Retention:        s.flags.Duration("call-retention"),
	}
	if p.settings.RingTimeout <= 0 || p.settings.RingTimeout > longestRing {
		return nil, errors.New("--ring-timeout must be a time of up to 3m, such as 45s")
	}
	if p.settings.ReconnectWait <= 0 || p.settings.Retention <= 0 {
		return nil, errors.New("--call-reconnect-wait and --call-retention must be more than zero")
	}
	if p.network, err = mediaNetwork(s); err != nil {
		return nil, err
	}
	if p.settings.Bridge, err = startBridge(s, p.network); err != nil {
		return nil, err
	}
	screenshots, err := screenshotKind(s)
	return []*cluster.Kind{call.Kind(p.settings), presence.Kind(p.settings.Devices), screenshots}, err
}

func (p *telephony) start(s *server) error {
	devices := p.settings.Devices
	devices.Start(s.node)
	s.onClose(devices.Close)
	calls := &call.Service{Node: s.node}
	lines := &presence.Service{Node: s.node, Limits: s.limits, Devices: devices, Broker: s.broker}

	turn, err := startTURN(s, p.network)
	if err != nil {
		return err
	}
	port, err := p.startSIP(s, calls)
	if err != nil {
		return err
	}
	rest.MountCalls(s.router, rest.Calls{
		Lines:      lines,
		Calls:      calls,
		SocketPath: sip.Path,
		TLSPort:    port,
		ICEServers: func(personID uint64) []api.IceServer { return api.Each(turn.ICEServers(personID), iceServerOf) },
	})
	admin.MountCalls(s.router, calls)
	startScreenshots(s, calls.Reached)
	s.onClose(presencesocket.Mount(s.router, presencesocket.Config{
		Lines:        lines,
		Auth:         s.auth,
		PingInterval: s.flags.Duration("ping-interval"),
	}).Close)
	return nil
}

// startSIP returns the port of SIP over TLS, or 0 if that is off.
func (p *telephony) startSIP(s *server, calls *call.Service) (port int, err error) {
	sockets := sip.Mount(s.router, sip.Config{
		Node:         s.node,
		Devices:      p.settings.Devices,
		Registered:   calls.Rejoin,
		MessageBytes: s.limits.SIPMessageBytes,
		AttemptRate:  s.limits.PersonRate,
		RingTimeout:  p.settings.RingTimeout,
		PingInterval: s.flags.Duration("ping-interval"),
	})
	s.onClose(sockets.Close)
	address := s.flags.String("sip-listen")
	if address == off {
		return 0, nil
	}
	listener, err := edge.Listen("sip-listen", address)
	if err != nil {
		return 0, err
	}
	sockets.ServeTLS(listener, s.edge.TLS)
	p.sipTLS = listener.Addr()
	return listener.Addr().(*net.TCPAddr).Port, nil
}

func (p *telephony) seed(_ context.Context, d *demo) error {
	if p.sipTLS != nil {
		d.addresses = append(d.addresses, [2]string{"SIP", "sip:" + p.sipTLS.String() + ";transport=tls"})
	}
	return nil
}

func iceServerOf(server relay.ICEServer) api.IceServer {
	return api.IceServer{Urls: server.URLs, Username: server.Username, Credential: server.Credential}
}
