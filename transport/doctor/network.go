package doctor

import (
	"cmp"
	"context"
	"crypto/tls"
	"net"
	"net/url"
	"time"

	"github.com/carewire/carewire/transport/acme"
	"github.com/carewire/carewire/transport/api"
)

// Certificate checks the certificate that the node serves. public may be nil;
// own says that the node has signed the certificate itself.
func Certificate(config *tls.Config, public *url.URL, own, proxied bool) Check {
	const certificate, renew = topic("certificate"), "renew it; the node loads the new files by itself"
	return func(context.Context) []api.Diagnosis {
		served, err := config.GetCertificate(nil)
		if err != nil {
			return certificate.fail("check --tls-cert and --tls-key", "%v", err)
		}
		leaf := served.Leaf
		until := leaf.NotAfter.Format(time.DateOnly)
		switch {
		case time.Now().Before(leaf.NotBefore):
			return certificate.fail("check this machine's clock", "it is not valid before %s", leaf.NotBefore.Format(time.RFC3339))
		case time.Now().After(leaf.NotAfter):
			return certificate.fail(renew, "it expired on %s", until)
		case public != nil && !proxied && leaf.VerifyHostname(public.Hostname()) != nil:
			return certificate.fail("get one for that name, or correct --public-url", "it is not for %s", public.Hostname())
		case time.Until(leaf.NotAfter) < 14*24*time.Hour:
			return certificate.warn(renew, "it expires on %s", until)
		case own && !proxied:
			return certificate.warn("give --acme-email, or --tls-cert and --tls-key, or have every device trust DIR/tls/ca.pem",
				"the node has signed it itself, so browsers warn of it")
		}
		return certificate.ok("valid until %s", until)
	}
}

// Issued checks the certificates that the node gets by itself.
func Issued(all *acme.Certificates) Check {
	const (
		certificate = topic("certificate")
		remedy      = "the node must reach the authority, the name's DNS record must lead here, and port 443 to --listen with no proxy that ends TLS; " +
			"the node tries again by itself, and at once after a restart"
	)
	return func(context.Context) []api.Diagnosis {
		return together(all.Names, func(name string) []api.Diagnosis {
			held := all.Current(name)
			failure := cmp.Or(all.Failure(name), "another node may be asking for it, or the authority has yet to answer")
			if held == nil {
				return certificate.fail(remedy, "there is none for %s, so browsers warn: %s", name, failure)
			}
			until, left := held.Leaf.NotAfter.Format(time.DateOnly), time.Until(held.Leaf.NotAfter)
			switch {
			case left < 0:
				return certificate.fail(remedy, "that of %s expired on %s: %s", name, until, failure)
			case left < held.Leaf.NotAfter.Sub(held.Leaf.NotBefore)/4:
				return certificate.warn(remedy, "that of %s expires on %s, and has not been renewed: %s", name, until, failure)
			}
			return certificate.ok("that of %s is valid until %s, and is renewed by itself", name, until)
		})
	}
}

// Port checks that something takes connections at an address.
func Port(what, address, remedy string) Check {
	const port = topic("port")
	return func(ctx context.Context) []api.Diagnosis {
		conn, err := new(net.Dialer).DialContext(ctx, "tcp", address)
		if err != nil {
			return port.fail(remedy, "%s cannot be reached from this node: %v", what, err)
		}
		_ = conn.Close()
		return port.ok("%s answers at %s", what, address)
	}
}
