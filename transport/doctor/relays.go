package doctor

import (
	"context"
	"net"
	"net/netip"
	"strings"
	"time"

	"github.com/pion/stun/v4"

	"github.com/carewire/carewire/transport/api"
	"github.com/carewire/carewire/transport/media"
	"github.com/carewire/carewire/transport/media/relay"
)

const turn, homes = topic("TURN"), topic("calls")

// Relays is what a call between two homes depends on.
type Relays struct {
	Own        string // where the node's TURN server answers over UDP, if it does
	OwnIsOff   bool
	Advertised netip.Addr
	Outside    relay.Outside
}

// Check asks each server, and says whether devices on the Internet are told of one that relays.
func (r Relays) Check(ctx context.Context) (found []api.Diagnosis) {
	const dark = "two homes cannot reach each other, and their calls will ring and stay dark: "
	var public []string
	ownWorks := !r.OwnIsOff
	if r.Own != "" {
		found = turn.ok("it answers over UDP at %s", r.Own)
		if err := bind(ctx, r.Own); err != nil {
			found = turn.fail("open the port for UDP and TCP, and check --media-address", "no answer over UDP at %s: %v", r.Own, err)
			ownWorks = false
		}
	} else if r.OwnIsOff && len(r.Outside.URLs) == 0 {
		found = turn.warn("set --turn-listen", "it is off, so calls between strict networks get no picture or sound")
	}
	if ownWorks && media.IsPublic(r.Advertised) {
		public = append(public, r.Advertised.String())
	}
	untried, tried := false, false
	for _, url := range r.Outside.URLs {
		diagnosis, relayed := r.examine(ctx, url)
		server, _ := relay.ParseURL(url)
		tried = tried || server.Relays && server.UDP
		untried = untried || server.Relays && !server.UDP && diagnosis[0].Verdict == api.VerdictOk
		found = append(found, diagnosis...)
		if media.IsPublic(relayed) {
			public = append(public, url)
		}
	}
	switch {
	case len(public) > 0:
		return append(found, homes.ok("two homes can meet at %s, if its firewall lets them", public[0])...)
	case untried && !tried:
		return append(found, homes.warn("name the server's UDP port in --ice-server too",
			"it is not known whether two homes can reach each other: only a relay over UDP is tried")...)
	case ownWorks:
		return append(found, homes.warn("give --media-address this machine's public address, or name a TURN server with --ice-server",
			dark+"devices are told to use %s, which the Internet cannot reach", r.Advertised)...)
	}
	return append(found, homes.warn("set --turn-listen and --media-address, or --ice-server and --ice-secret",
		dark+"no TURN server relays at a public address")...)
}

// examine also returns the address at which an outside server relays, if that has been seen.
func (r Relays) examine(ctx context.Context, url string) (_ []api.Diagnosis, relayed netip.Addr) {
	const remedy = "check --ice-server, and that server's firewall"
	server, _ := relay.ParseURL(url) // the node would not have started
	if !server.UDP {
		return Port(url+", which is not asked to relay,", server.Address, remedy)(ctx), relayed
	}
	if err := bind(ctx, server.Address); err != nil {
		return turn.fail(remedy, "%s does not answer: %v", url, err), relayed
	}
	if !server.Relays {
		return turn.ok("%s answers", url), relayed
	}
	address, err := r.Outside.Allocate(server.Address)
	if err != nil {
		reason := strings.ReplaceAll(err.Error(), "\x00", "")
		return turn.fail("--ice-secret must be that server's static-auth-secret, and both clocks must be right",
			"%s does not relay: %s", url, reason), relayed
	}
	at, _ := netip.ParseAddrPort(address.String())
	return turn.ok("%s relays at %s", url, at.Addr()), at.Addr()
}

// bind makes a STUN binding request.
func bind(ctx context.Context, address string) error {
	conn, err := new(net.Dialer).DialContext(ctx, "udp", address)
	if err != nil {
		return err
	}
	defer conn.Close()
	answer := make([]byte, 1500)
	for range 3 {
		_ = conn.SetDeadline(time.Now().Add(2 * time.Second))
		var size int
		if _, err = conn.Write(stun.MustBuild(stun.TransactionID, stun.BindingRequest).Raw); err == nil {
			size, err = conn.Read(answer)
		}
		if err == nil {
			return stun.Decode(answer[:size], &stun.Message{})
		}
	}
	return err
}
