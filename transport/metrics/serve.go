package metrics

import (
	"errors"
	"log/slog"
	"net"
	"net/http"
	"net/http/pprof"
	"net/netip"
	"time"

	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/carewire/carewire/internal/fault"
	"github.com/carewire/carewire/transport/endpoint"
)

// handlers leaves out pprof's cmdline, because a command line may hold a join token.
func (m *Registry) handlers() map[string]http.Handler {
	return map[string]http.Handler{
		"GET /metrics": promhttp.HandlerFor(m.registry, promhttp.HandlerOpts{
			ErrorHandling:       promhttp.ContinueOnError,
			MaxRequestsInFlight: 4,
		}),
		"GET /debug/pprof/":        http.HandlerFunc(pprof.Index),
		"GET /debug/pprof/profile": http.HandlerFunc(pprof.Profile),
		"GET /debug/pprof/trace":   http.HandlerFunc(pprof.Trace),
	}
}

// Mount serves metrics and profiles to administrators.
func (m *Registry) Mount(router *endpoint.Router) {
	for pattern, handler := range m.handlers() {
		router.Admin(pattern, func(w http.ResponseWriter, r *endpoint.Request) error {
			handler.ServeHTTP(w, r.Request)
			return nil
		})
	}
}

// Serve serves metrics and profiles without a token, until stop is called. A
// listener that is open to the Internet by mistake still refuses it.
func (m *Registry) Serve(listener net.Listener, log *slog.Logger) (stop func() error) {
	server := &http.Server{
		Handler:           m.withoutToken(),
		ReadHeaderTimeout: 10 * time.Second,
		WriteTimeout:      time.Minute, // a profile moves its own deadline
		IdleTimeout:       2 * time.Minute,
		MaxHeaderBytes:    32 << 10,
		ErrorLog:          slog.NewLogLogger(log.Handler(), slog.LevelDebug),
	}
	go func() {
		if err := server.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
			log.Error("a listener stopped", "address", listener.Addr().String(), "error", err)
		}
	}()
	return server.Close
}

var errPublic = fault.New(fault.Forbidden, "--metrics-listen is only for private networks; use HTTPS and an administrator's token")

func (m *Registry) withoutToken() http.Handler {
	mux := http.NewServeMux()
	for pattern, handler := range m.handlers() {
		mux.Handle(pattern, handler)
	}
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if peer, _ := netip.ParseAddrPort(r.RemoteAddr); !private(peer.Addr().Unmap()) {
			endpoint.WriteFault(w, errPublic)
			return
		}
		mux.ServeHTTP(w, r)
	})
}

// sharedSpace is not routed on the Internet, and many container networks use it.
var sharedSpace = netip.MustParsePrefix("100.64.0.0/10")

func private(peer netip.Addr) bool {
	return peer.IsLoopback() || peer.IsPrivate() || peer.IsLinkLocalUnicast() || sharedSpace.Contains(peer)
}
