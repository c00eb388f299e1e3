// Package edge is where connections come in: the listeners, their
// certificates, and what may be believed of a proxy in front of them.
package edge

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"sync"
	"sync/atomic"
	"time"

	"github.com/carewire/carewire/internal/fault"
)

// LongestUpload is how long a request may take to arrive, with its body.
const LongestUpload = 2 * time.Minute

// Config says what to listen on.
type Config struct {
	Dir            string   // the data folder
	HTTPS          []string // addresses
	HTTP           string   // for a proxy; empty for none
	PublicURL      *url.URL // nil to go by each request
	CertFile       string
	KeyFile        string
	TrustedProxies []netip.Prefix
	// Issued may be nil. It has the certificates of an ACME authority, and returns nil where the node's own must do.
	Issued func(*tls.ClientHelloInfo) (*tls.Certificate, error)
	Log    *slog.Logger
}

// Edge is the node's HTTP listeners.
type Edge struct {
	// TLS serves the node's certificate, for other listeners too.
	TLS *tls.Config
	// The addresses that were bound. HTTP is nil if it is off.
	HTTPS []net.Addr
	HTTP  net.Addr

	cfg     Config
	handler atomic.Pointer[http.Handler]
	servers []*http.Server
}

// Listen binds an address, and explains a failure in terms of the flag that set it.
func Listen(flag, address string) (net.Listener, error) {
	listener, err := net.Listen("tcp", address)
	return listener, fault.ExplainListen(flag, address, err)
}

// Open binds the listeners, and serves them with starting until [Edge.Serve].
func Open(cfg Config, starting http.Handler) (_ *Edge, err error) {
	e := &Edge{cfg: cfg}
	e.Serve(starting)
	defer func() {
		if err != nil {
			_ = e.Close(context.Background())
		}
	}()
	if e.TLS, err = serverTLS(cfg); err != nil {
		return nil, err
	}

	for _, address := range cfg.HTTPS {
		listener, err := Listen("listen", address)
		if err != nil {
			return nil, err
		}
		e.HTTPS = append(e.HTTPS, listener.Addr())
		e.start(listener, secure)
	}
	if cfg.HTTP != "" {
		listener, err := Listen("http-listen", cfg.HTTP)
		if err != nil {
			return nil, err
		}
		e.HTTP = listener.Addr()
		e.start(listener, plain)
	}
	socket, err := listenLocal(cfg.Dir)
	if err != nil {
		return nil, err
	}
	e.start(socket, local)
	return e, nil
}

// Serve makes handler answer every request from now on.
func (e *Edge) Serve(handler http.Handler) { e.handler.Store(&handler) }

func (e *Edge) start(listener net.Listener, kind listenerKind) {
	server := &http.Server{
		Handler: http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			if kind == plain && !e.trusts(peerOf(r)) {
				refusePlain(w)
				return
			}
			(*e.handler.Load()).ServeHTTP(w, r)
		}),
		BaseContext: func(net.Listener) context.Context {
			return context.WithValue(context.Background(), entranceKey{}, entrance{edge: e, kind: kind})
		},
		ReadHeaderTimeout: 10 * time.Second,
		ReadTimeout:       LongestUpload,
		WriteTimeout:      10 * time.Minute, // a stream moves its own deadline
		IdleTimeout:       2 * time.Minute,
		MaxHeaderBytes:    32 << 10,
		ErrorLog:          slog.NewLogLogger(e.cfg.Log.Handler(), slog.LevelDebug),
	}
	e.servers = append(e.servers, server)
	go func() {
		var err error
		if kind == secure {
			server.TLSConfig = e.TLS.Clone()
			if e.cfg.Issued != nil {
				server.TLSConfig.NextProtos = []string{"h2", "http/1.1", "acme-tls/1"}
			}
			err = server.ServeTLS(listener, "", "")
		} else {
			err = server.Serve(listener)
		}
		if !errors.Is(err, http.ErrServerClosed) {
			e.cfg.Log.Error("a listener stopped", "address", listener.Addr().String(), "error", err)
		}
	}()
}

func refusePlain(w http.ResponseWriter) {
	w.Header().Set("Content-Type", "application/json")
	w.Header().Set("Connection", "close")
	w.WriteHeader(http.StatusForbidden)
	_, _ = fmt.Fprintln(w, `{"error":"forbidden","error_description":"plain HTTP is only for loopback and --trusted-proxy peers; use HTTPS"}`)
}

// Close stops listening, and lets requests finish as long as ctx lasts.
func (e *Edge) Close(ctx context.Context) error {
	var closing sync.WaitGroup
	for _, server := range e.servers {
		closing.Go(func() {
			if server.Shutdown(ctx) != nil {
				_ = server.Close()
			}
		})
	}
	closing.Wait()
	return nil
}

// URL is the address under which the node is reached, where no request tells.
func (e *Edge) URL() *url.URL {
	switch {
	case e.cfg.PublicURL != nil:
		return new(*e.cfg.PublicURL)
	case len(e.HTTPS) > 0:
		return &url.URL{Scheme: "https", Host: Dialable(e.HTTPS[0])}
	case e.HTTP != nil:
		return &url.URL{Scheme: "http", Host: Dialable(e.HTTP)}
	}
	return &url.URL{Scheme: "http", Host: "localhost"}
}

// Dialable turns a bound address into one that a client on this machine can use.
func Dialable(bound net.Addr) string {
	host, port, _ := net.SplitHostPort(bound.String())
	if ip, err := netip.ParseAddr(host); err == nil && ip.IsUnspecified() {
		host = "localhost"
	}
	return net.JoinHostPort(host, port)
}
