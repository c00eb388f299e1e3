package orgapi

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"encoding/json"
	"errors"
	"net"
	"net/http"
	"regexp"
	"strings"

	"github.com/carewire/carewire/actors/org"
	"github.com/carewire/carewire/internal/fault"
)

var (
	errAbandoned = errors.New("the caller stopped waiting")
	errToken     = unavailable("did not accept Carewire's token, or needs one; see `carewire org set --org-token`")
	errTooLarge  = unavailable("sent a reply that is too large").Named("webhook_too_large")
)

func unavailable(format string, args ...any) *fault.Error {
	return fault.New(fault.Unavailable, "the care organisation's system "+format, args...)
}

// explainNoReply words the error of a request. handshake is how its TLS handshake ended, or nil if it had none.
func (s *system) explainNoReply(ctx context.Context, err error, connected bool, handshake *error) error {
	if !connected && handshake != nil && *handshake != nil {
		return s.explainHandshake(*handshake).Named(org.ErrNotSent.Name)
	}
	// In TLS 1.3 the refusal of a client comes after the handshake.
	if alert, ok := errors.AsType[*net.OpError](err); ok && alert.Op == "remote error" {
		return unavailable("ended the TLS handshake (%v); Carewire has no client certificate", alert.Err)
	}
	return s.explain(ctx, connected)
}

// explainHandshake may pass on the cause, which names a host at most.
func (s *system) explainHandshake(err error) *fault.Error {
	if untrusted, ok := errors.AsType[*tls.CertificateVerificationError](err); ok {
		remedy := "for a private authority, give `carewire org set --org-ca`"
		if _, unknown := errors.AsType[x509.UnknownAuthorityError](err); !unknown {
			remedy = "check its names and dates"
		} else if s.settings.Authority != "" {
			remedy = "the authority given as --org-ca has not issued it"
		}
		return unavailable("has a certificate that is not trusted (%v); %s", untrusted.Err, remedy)
	}
	if _, plain := errors.AsType[tls.RecordHeaderError](err); plain {
		return unavailable("does not speak TLS at that port; check --url")
	}
	return unavailable("failed the TLS handshake (%v); it needs TLS 1.2 or later, with an ECDHE cipher", err)
}

// explain words a failed exchange without net/http's error, which holds the address, and so a person's id.
func (s *system) explain(ctx context.Context, connected bool) error {
	switch {
	case !connected:
		return unavailable("cannot be reached").Named(org.ErrNotSent.Name)
	case ctx.Err() != nil:
		return unavailable("did not answer within %v", s.settings.Deadline()).Named(org.ErrNoAnswer.Name)
	}
	if strings.HasPrefix(s.settings.Url, "http:") {
		return unavailable("dropped the connection; if it always does, it may expect https")
	}
	return unavailable("dropped the connection")
}

// doubt names a refusal by how likely it is not to be the system's own.
func (r response) doubt() string {
	if json.Valid(r.body) || strings.Contains(r.contentType, "json") {
		return org.MaybeProxy
	}
	return org.LikelyProxy
}

var plainToTLS = regexp.MustCompile(`(?i)HTTP request (to an|was sent to) HTTPS|plain HTTP to an SSL`)

// wantsTLS knows what Go, nginx and Apache answer to plain HTTP at a port for TLS.
func (r response) wantsTLS() bool {
	return r.status == http.StatusBadRequest && plainToTLS.Match(r.body)
}

func (r response) unexpected() *fault.Error {
	switch {
	case r.status == http.StatusUnauthorized:
		switch scheme, _, _ := strings.Cut(strings.ToLower(r.header.Get("WWW-Authenticate")), " "); scheme {
		case "basic":
			return unavailable("asks for Basic authentication, and got none or a wrong one; see `carewire org set --org-user` and --org-token")
		case "ntlm", "negotiate", "digest":
			return unavailable("asks for %s authentication; Carewire has only a bearer token and Basic", scheme)
		}
		return errToken
	case r.wantsTLS():
		return unavailable("expects https at that port; check --url")
	case r.status/100 == 3:
		return unavailable("answered with a redirect (%d) that is not followed; give the address that it leads to as --url", r.status)
	}
	return unavailable("answered %d %s", r.status, http.StatusText(r.status))
}
