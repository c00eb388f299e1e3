package edge

import (
	"net/http"
	"net/netip"
	"net/url"
	"slices"
	"strings"
)

type listenerKind int

const (
	secure listenerKind = iota
	plain
	local
)

// entrance is the listener that a request came through.
type entrance struct {
	edge *Edge
	kind listenerKind
}

type entranceKey struct{}

func entranceOf(r *http.Request) entrance {
	if through, ok := r.Context().Value(entranceKey{}).(entrance); ok {
		return through
	}
	return entrance{edge: &Edge{}}
}

// Local reports whether a request came through the socket in the data folder.
func Local(r *http.Request) bool { return entranceOf(r).kind == local }

func peerOf(r *http.Request) netip.Addr {
	peer, _ := netip.ParseAddrPort(r.RemoteAddr)
	return peer.Addr().Unmap()
}

func (e *Edge) trusts(address netip.Addr) bool { return address.IsLoopback() || e.isProxy(address) }

func (e *Edge) isProxy(address netip.Addr) bool {
	return slices.ContainsFunc(e.cfg.TrustedProxies, func(p netip.Prefix) bool { return p.Contains(address) })
}

// proxied reports whether a request may have come through a proxy of ours.
func proxied(r *http.Request) bool {
	through := entranceOf(r)
	return through.kind == plain || through.edge.isProxy(peerOf(r))
}

// ClientAddress returns the address that a request comes from. It believes
// X-Forwarded-For only as far as --trusted-proxy peers wrote it.
func ClientAddress(r *http.Request) netip.Addr {
	through, address := entranceOf(r), peerOf(r)
	if through.kind == local {
		return netip.AddrFrom4([4]byte{127, 0, 0, 1})
	}
	hops := strings.Split(strings.Join(r.Header.Values("X-Forwarded-For"), ","), ",")
	for _, hop := range slices.Backward(hops) {
		if !through.edge.isProxy(address) || hop == "" {
			break
		}
		forwarded, _ := netip.ParseAddr(strings.TrimSpace(hop)) // invalid, so in no network, if unreadable
		address = forwarded.Unmap()
	}
	return address
}

// BaseURL returns the scheme and host under which the caller reaches the node.
func BaseURL(r *http.Request) *url.URL {
	if public := entranceOf(r).edge.cfg.PublicURL; public != nil {
		return new(*public)
	}
	base := &url.URL{Scheme: "http", Host: requestedHost(r)}
	if r.TLS != nil || proxied(r) && r.Header.Get("X-Forwarded-Proto") == "https" {
		base.Scheme = "https"
	}
	return base
}

func requestedHost(r *http.Request) string {
	if host, _, _ := strings.Cut(r.Header.Get("X-Forwarded-Host"), ","); host != "" && proxied(r) {
		return strings.TrimSpace(host)
	}
	return r.Host
}

// SameOrigin reports whether a request comes from one of the node's own pages,
// or from no page at all.
func SameOrigin(r *http.Request) bool {
	if r.Header.Get("Origin") == "" {
		return true
	}
	origin, err := url.Parse(r.Header.Get("Origin"))
	if err != nil || origin.Host == "" {
		return false
	}
	host := requestedHost(r)
	// nginx's usual $host leaves out the port that the browser used.
	return strings.EqualFold(origin.Host, host) ||
		strings.EqualFold(origin.Host, BaseURL(r).Host) ||
		proxied(r) && strings.EqualFold(origin.Hostname(), host)
}
