package node

import (
	"cmp"
	"net"
	"net/netip"

	"github.com/carewire/carewire/transport/doctor"
	"github.com/carewire/carewire/transport/edge"
)

// checks are what `carewire doctor` looks at.
func (n *Node) checks() []doctor.Check {
	const local = "check this machine's firewall"
	public := n.cfg.Edge.PublicURL
	checks := []doctor.Check{doctor.Certificate(n.Edge.TLS, public, n.cfg.Edge.CertFile == "", n.Edge.HTTP != nil)}
	if n.acme != nil {
		checks[0] = doctor.Issued(n.acme)
	}
	for _, address := range n.Edge.HTTPS {
		checks = append(checks, doctor.Port("HTTPS", edge.Dialable(address), local))
	}
	if n.Edge.HTTP != nil {
		checks = append(checks, doctor.Port("plain HTTP", edge.Dialable(n.Edge.HTTP), local))
	}
	if address := dialable(n.cfg.Calls.SIPListen, netip.Addr{}); address != "" {
		checks = append(checks, doctor.Port("SIP over TLS", address, local))
	}
	if public != nil {
		address := net.JoinHostPort(public.Hostname(), cmp.Or(public.Port(), public.Scheme))
		checks = append(checks, doctor.Port("the public address", address, "check --public-url, its DNS record, and the proxy or firewall before the node"))
	}
	if proxy, _ := n.cfg.WebPush.proxy(); proxy != nil {
		address := net.JoinHostPort(proxy.Hostname(), cmp.Or(proxy.Port(), proxy.Scheme))
		checks = append(checks, doctor.Port("the proxy for Web Push", address, "check --push-proxy"))
	}
	return append(checks,
		doctor.Disk(n.Cluster, n.cfg.Dir, n.cfg.Cluster.MinFreeBytes),
		doctor.Storage(n.Cluster),
		doctor.Clock(n.Cluster),
		doctor.Cluster(n.Cluster),
		doctor.Relays{
			Own:        dialable(n.cfg.TURN.Listen, n.cfg.Media.Address),
			OwnIsOff:   n.cfg.TURN.isOff(),
			Advertised: n.network.Address(),
			Outside:    n.cfg.TURN.Outside,
		}.Check,
		doctor.Mail(n.smtp, public),
		doctor.Passkeys(public, len(n.cfg.SignIn.PasskeyRoles) > 0),
		doctor.WebPush(n.pushContact()),
		doctor.Backups(n.backups),
		doctor.ErasureRequests(n.Cluster),
		doctor.Office(n.office.Status),
		doctor.Organizations(n.Orgs, n.hooks.Transport))
}

// dialable returns where to call a listener: at the advertised address, if there
// is one. It returns "" for a listener that is off.
func dialable(listen string, advertised netip.Addr) string {
	host, port, err := net.SplitHostPort(listen)
	if err != nil {
		return ""
	}
	if advertised.IsValid() {
		host = advertised.String()
	} else if ip, _ := netip.ParseAddr(host); host == "" || ip.IsUnspecified() {
		host = "127.0.0.1"
	}
	return net.JoinHostPort(host, port)
}
