package main

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/carewire/carewire/transport/api"
	"github.com/carewire/carewire/transport/doctor"
	"github.com/carewire/carewire/transport/edge"
)

// doctorFeature tells an operator what is running, and what is wrong with it.
var doctorFeature = feature{
	commands: func() []*cli.Command { return []*cli.Command{doctorCommand(), versionCommand()} },
	start: func(s *server) error {
		doctor.Mount(s.router, s.checks()...)
		return nil
	},
}

func (s *server) checks() []doctor.Check {
	const local = "check this machine's firewall"
	var public *url.URL
	if s.flags.String("public-url") != "" {
		public = s.edge.URL()
	}
	checks := []doctor.Check{doctor.Certificate(s.edge.TLS, public, s.flags.String("tls-cert") == "", s.edge.HTTP != nil)}
	for _, address := range s.edge.HTTPS {
		checks = append(checks, doctor.Port("HTTPS", edge.Dialable(address), local))
	}
	if s.edge.HTTP != nil {
		checks = append(checks, doctor.Port("plain HTTP", edge.Dialable(s.edge.HTTP), local))
	}
	if address := s.reachable("sip-listen", ""); address != "" {
		checks = append(checks, doctor.Port("SIP over TLS", address, local))
	}
	if public != nil {
		address := net.JoinHostPort(public.Hostname(), cmp.Or(public.Port(), public.Scheme))
		checks = append(checks, doctor.Port("the public address", address, "check --public-url, its DNS record, and the proxy or firewall before the node"))
	}
	return append(checks,
		doctor.Disk(s.dir, minFreeBytes(s.flags)),
		doctor.Clock(s.node),
		doctor.Quorum(s.node),
		doctor.TURN(s.reachable("turn-listen", s.flags.String("media-address"))),
		doctor.Backups(s.backups),
		doctor.Organizations(s.orgs))
}

// reachable returns where to call the listener that a flag sets: at host if that
// is given. It returns "" for one that is off.
func (s *server) reachable(flag, host string) string {
	bound, port, err := net.SplitHostPort(s.flags.String(flag))
	if err != nil {
		return ""
	}
	if ip, _ := netip.ParseAddr(bound); bound == "" || ip.IsUnspecified() {
		bound = "127.0.0.1"
	}
	return net.JoinHostPort(cmp.Or(host, bound), port)
}

func doctorCommand() *cli.Command {
	return &cli.Command{
		Name:  "doctor",
		Usage: "check a node's certificate, ports, disk, clock, quorum, TURN, backups and organisations",
		Description: "It changes nothing. It exits with 1 if a check fails; a warning is no failure.\n\nExample:\n" +
			"   carewire doctor --data DIR",
		Flags:  remoteFlags(),
		Action: withRemote(examine),
	}
}

func examine(c *cli.Context, node *remote) error {
	var found []api.Diagnosis
	if err := node.call(http.MethodGet, adminPath("doctor"), nil, &found); err != nil {
		return err
	}
	err := printList(c, found, "CHECK\tRESULT\tDETAIL", func(d api.Diagnosis) []any {
		if d.Remedy != "" {
			d.Detail = fmt.Sprintf("%s. To do: %s", d.Detail, d.Remedy)
		}
		return []any{d.Check, d.Verdict, d.Detail}
	})
	if err == nil && slices.ContainsFunc(found, func(d api.Diagnosis) bool { return d.Verdict == api.VerdictFailure }) {
		return errors.New("a check failed; its line says what to do")
	}
	return err
}
