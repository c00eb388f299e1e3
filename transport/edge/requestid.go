package edge

import (
	"net/http"

	"github.com/carewire/carewire/internal/requestid"
)

// RequestIDHeader names a request, in the reply and on its way from a proxy.
const RequestIDHeader = "X-Request-Id"

// RequestID returns the id that a --trusted-proxy peer gave a request, if that
// is harmless in a log, and otherwise a new one.
func RequestID(r *http.Request) string {
	if given := r.Header[RequestIDHeader]; len(given) == 1 && requestid.Harmless(given[0]) && entranceOf(r).edge.isProxy(peerOf(r)) {
		return given[0]
	}
	return requestid.New()
}
