package node

import (
	"cmp"
	"net"

	"github.com/carewire/carewire/actors/call"
	"github.com/carewire/carewire/actors/call/presence"
	"github.com/carewire/carewire/actors/call/screenshot"
	"github.com/carewire/carewire/transport/admin"
	"github.com/carewire/carewire/transport/api"
	"github.com/carewire/carewire/transport/edge"
	"github.com/carewire/carewire/transport/media/relay"
	"github.com/carewire/carewire/transport/presencesocket"
	"github.com/carewire/carewire/transport/rest"
	"github.com/carewire/carewire/transport/sip"
)

// mountCalls adds Remote Care Assist.
func (n *Node) mountCalls() error {
	n.devices.Start(n.Cluster)
	n.OnClose(n.devices.Close)
	call.ShareBridge(n.Cluster, n.bridge)
	calls := &call.Service{Node: n.Cluster, Devices: n.devices}
	lines := &presence.Service{Node: n.Cluster, Limits: n.cfg.Limits, Devices: n.devices, Broker: n.broker}

	turn, err := n.startTURN(lines.MayRelay)
	if err != nil {
		return err
	}
	port, err := n.startSIP(calls)
	if err != nil {
		return err
	}
	rest.MountCalls(n.router, rest.Calls{
		Lines:      lines,
		Calls:      calls,
		Visits:     n.care(),
		SocketPath: sip.Path,
		TLSPort:    port,
		ICEServers: func(personID uint64) []api.IceServer {
			outside := n.cfg.TURN.Outside.ICEServers(personID, n.cfg.TURN.CredentialLifetime)
			return api.Each(append(turn.ICEServers(personID), outside...), iceServerOf)
		},
	})
	admin.MountCalls(n.router, calls)
	rest.MountScreenshots(n.router, &screenshot.Service{Node: n.Cluster, Limits: n.cfg.Limits, Reached: calls.Reached}, n.devices)
	sockets := presencesocket.Mount(n.router, presencesocket.Config{Lines: lines, Auth: n.auth, PingInterval: n.cfg.PingInterval})
	n.OnClose(sockets.Close)
	return nil
}

// startSIP returns the public port of SIP over TLS, or 0 if that is off.
func (n *Node) startSIP(calls *call.Service) (port int, err error) {
	sockets := sip.Mount(n.router, sip.Config{
		Node:          n.Cluster,
		Devices:       n.devices,
		Registered:    calls.Rejoin,
		MessageBytes:  n.cfg.Limits.SIPMessageBytes,
		AttemptRate:   n.cfg.Limits.PersonRate,
		RingTimeout:   n.cfg.Calls.RingTimeout,
		QueueWait:     n.cfg.Calls.QueueWait,
		PublicAddress: n.cfg.Calls.SIPPublicAddress,
		PictureURL: func(fileID, key string) string {
			return n.Edge.URL().JoinPath(rest.PicturePath, fileID).String() + "?key=" + key
		},
		PingInterval: n.cfg.PingInterval,
	})
	n.OnClose(sockets.Close)
	if n.cfg.Calls.SIPListen == Off {
		return 0, nil
	}
	listener, err := edge.Listen("sip-listen", n.cfg.Calls.SIPListen)
	if err != nil {
		return 0, err
	}
	sockets.ServeTLS(listener, n.Edge.TLS)
	n.SIP = listener.Addr()
	return cmp.Or(n.cfg.Calls.publicPort(), n.SIP.(*net.TCPAddr).Port), nil
}

func iceServerOf(server relay.ICEServer) api.IceServer {
	return api.IceServer{Urls: server.URLs, Username: server.Username, Credential: server.Credential}
}
