package app

import (
	"net/netip"
	"net/url"
	"slices"
	"strings"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/internal/fault"
)

// browserSchemes are handled by the browser itself, and lead to no app.
var browserSchemes = []string{"javascript", "vbscript", "data", "blob", "file", "about", "ftp", "ws", "wss"}

func checkRedirect(uri string) error {
	var problem string
	switch u, err := url.Parse(uri); {
	case err != nil || !u.IsAbs() || strings.ContainsAny(uri, `# *\`) || u.User != nil:
		problem = "is not an absolute address without a fragment, wildcard or user"
	case slices.Contains(browserSchemes, u.Scheme) || u.Opaque != "" || strings.HasPrefix(u.Scheme, "http") && u.Hostname() == "":
		problem = "is neither a web address nor an app's, such as com.example.app:/callback"
	case u.Scheme == "http" && !Loopback(u.Hostname()):
		problem = "would send codes in the clear; use https, or http only on localhost"
	default:
		return nil
	}
	return fault.New(fault.Invalid, "redirectUris: %q %s", uri, problem)
}

// Loopback reports whether a host is the machine that the browser runs on.
func Loopback(host string) bool {
	address, _ := netip.ParseAddr(host)
	return address.IsLoopback() || strings.EqualFold(host, "localhost")
}

// Redirects reports whether uri is one of a client's redirect addresses. They
// are compared as text, except that a native app on a loopback address may
// listen on whichever port is free (RFC 8252).
func Redirects(c *model.Client, uri string) bool {
	asked, _, loopback := cutLoopbackPort(uri)
	return slices.ContainsFunc(c.RedirectUris, func(registered string) bool {
		known, port, _ := cutLoopbackPort(registered)
		native := c.SecretHash == "" || port == ""
		return registered == uri || loopback && native && known == asked
	})
}

func cutLoopbackPort(uri string) (rest, port string, ok bool) {
	u, err := url.Parse(uri)
	if err != nil {
		return "", "", false
	}
	address, _ := netip.ParseAddr(u.Hostname())
	tail, plain := strings.CutPrefix(uri, "http://"+u.Host)
	if !plain || !address.IsLoopback() {
		return "", "", false
	}
	return u.Hostname() + " " + tail, u.Port(), true
}

// webOrigins returns the origins of a client's pages, as a browser writes them.
func webOrigins(c *model.Client) (origins []string) {
	defaultPorts := map[string]string{"http": ":80", "https": ":443"}
	for _, uri := range c.GetRedirectUris() {
		if u, err := url.Parse(uri); err == nil && defaultPorts[u.Scheme] != "" {
			origins = append(origins, u.Scheme+"://"+strings.TrimSuffix(strings.ToLower(u.Host), defaultPorts[u.Scheme]))
		}
	}
	return origins
}

func originKey(origin, clientID string) string { return cluster.Key("origin", origin, clientID) }

// indexOrigins stages what a change of a client means for the known origins.
// before is nil for a new client, and after for one that is removed.
func indexOrigins(t *cluster.Turn, before, after *model.Client) {
	for _, origin := range webOrigins(before) {
		t.Delete(originKey(origin, before.Id))
	}
	for _, origin := range webOrigins(after) {
		t.Put(originKey(origin, after.Id), &cluster.Done{})
	}
}

// KnownOrigin reports whether a web origin is that of some client's redirect address.
func (s *Service) KnownOrigin(origin string) bool {
	row, _ := cluster.First[*cluster.Done](s.Node, cluster.Range{Prefix: originKey(origin, "")}) // unreadable is unknown
	return row != nil
}
