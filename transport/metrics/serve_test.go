package metrics

import (
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/prometheus/client_golang/prometheus"
)

func TestTheListenerWithoutTokensAnswersOnlyPrivateNetworks(t *testing.T) {
	t.Parallel()
	handler := (&Registry{registry: prometheus.NewRegistry()}).withoutToken()
	for peer, want := range map[string]int{
		"127.0.0.1:1":            http.StatusOK,
		"[::ffff:10.1.2.3]:1":    http.StatusOK,
		"100.64.0.7:1":           http.StatusOK,
		"[fd00::7]:1":            http.StatusOK,
		"203.0.113.7:1":          http.StatusForbidden,
		"[2001:db8::7]:1":        http.StatusForbidden,
		"[::ffff:203.0.113.7]:1": http.StatusForbidden,
	} {
		request, reply := httptest.NewRequest(http.MethodGet, "/metrics", nil), httptest.NewRecorder()
		request.RemoteAddr = peer
		if handler.ServeHTTP(reply, request); reply.Code != want {
			t.Errorf("%s got %d, want %d", peer, reply.Code, want)
		}
	}
}
