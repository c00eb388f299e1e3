package endpoint

import (
	"net/http"

	"github.com/carewire/carewire/internal/fault"
	"github.com/carewire/carewire/transport/edge"
)

// share lets a page of a registered client read the reply, and reports whether
// the request is from one. Cookies are never allowed: such a page shows a token.
func (rt *Router) share(w http.ResponseWriter, r *http.Request) bool {
	origin := r.Header.Get("Origin")
	if !rt.knows(origin) {
		return false
	}
	header := w.Header()
	header.Add("Vary", "Origin")
	header.Set("Access-Control-Allow-Origin", origin)
	header.Set("Access-Control-Expose-Headers", "*")
	return true
}

func answerPreflight(w http.ResponseWriter, r *http.Request, methods string) {
	header := w.Header()
	header.Set("Access-Control-Allow-Methods", methods)
	header.Set("Access-Control-Allow-Headers", r.Header.Get("Access-Control-Request-Headers"))
	header.Set("Access-Control-Max-Age", "600")
	w.WriteHeader(http.StatusNoContent)
}

// CheckUpgrade refuses a request that is not for a WebSocket, or comes from a
// foreign page. A browser applies no such rule of its own to WebSockets.
func (r *Request) CheckUpgrade() error {
	switch {
	case !edge.SameOrigin(r.Request) && !r.router.knows(r.Header.Get("Origin")):
		return fault.New(fault.Forbidden, "Origin: is neither this server nor a registered client; behind a proxy, set --public-url")
	case r.Header.Get("Upgrade") == "":
		return fault.New(fault.Invalid, "Upgrade: this route is a WebSocket")
	}
	return nil
}

func (rt *Router) knows(origin string) bool {
	return origin != "" && rt.KnownOrigin != nil && rt.KnownOrigin(origin)
}
