package hosted

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"net"
	"net/http"
	"net/http/httputil"
	"time"

	"github.com/carewire/carewire/actors/model"
	officecmd "github.com/carewire/carewire/cmd/carewire/office"
	"github.com/carewire/carewire/internal/fault"
	"github.com/carewire/carewire/office/webhooks"
	"github.com/carewire/carewire/transport/edge"
	"github.com/carewire/carewire/transport/endpoint"
)

// Only nodes can open a tunnel, and they pass on nothing but the desk. So its headers are believed, and orders need no credentials.
const (
	ordersPath   = "/orders"
	callerHeader = "X-Forwarded-For"
	schemeHeader = "X-Forwarded-Proto"
)

var errNone = fault.New(fault.NotFound, "no node runs Care Office; `carewire serve --office ID` does")

// Attach adds the desk to a node's routes.
func (o *Office) Attach(p Platform) {
	o.Platform = p
	quiet := slog.NewLogLogger(p.Node.Log().Handler(), slog.LevelDebug)
	o.client = &http.Client{Transport: &http.Transport{
		DialContext:     func(ctx context.Context, _, _ string) (net.Conn, error) { return o.Dial(ctx) },
		IdleConnTimeout: 30 * time.Second,
	}}
	o.server = &http.Server{Handler: o.tunneled(), ReadHeaderTimeout: time.Minute, IdleTimeout: 2 * time.Minute, ErrorLog: quiet}
	desk := &httputil.ReverseProxy{
		Transport: o.client.Transport,
		ErrorLog:  quiet,
		Rewrite: func(r *httputil.ProxyRequest) {
			r.Out.URL.Scheme, r.Out.URL.Host, r.Out.Host = "http", model.OfficeHost, edge.BaseURL(r.In).Host
			r.Out.Header.Set(callerHeader, edge.ClientAddress(r.In).String())
			r.Out.Header.Set(schemeHeader, edge.BaseURL(r.In).Scheme)
		},
		ErrorHandler: func(w http.ResponseWriter, _ *http.Request, err error) {
			if errors.Is(err, errNone) {
				http.Error(w, errNone.Error(), http.StatusNotFound)
			} else {
				http.Error(w, deskIsDown, http.StatusServiceUnavailable)
			}
		},
	}
	for _, method := range []string{http.MethodGet, http.MethodPost} {
		p.Router.Page(method+" "+base+"/", func(w http.ResponseWriter, r *endpoint.Request) error {
			desk.ServeHTTP(w, r.Request)
			return nil
		})
	}
	o.attached.Store(true)
}

const deskIsDown = "Care Office is not running. Try again shortly; if it lasts, `carewire doctor` says why."

// Serve answers the tunnels, and runs the office if this node is to. The node's routes must be complete.
func (o *Office) Serve() {
	o.work.Go(func() { _ = o.server.Serve(o.Node.Tunnels()) }) // until Close
	if o.Organization != "" {
		var ctx context.Context
		ctx, o.stop = context.WithCancel(context.Background())
		o.work.Go(func() { o.keep(ctx) })
	}
}

// Close lets requests finish as long as ctx lasts.
func (o *Office) Close(ctx context.Context) (err error) {
	if o.stop != nil {
		o.stop()
	}
	o.client.CloseIdleConnections()
	if o.server.Shutdown(ctx) != nil {
		_ = o.server.Close()
	}
	o.work.Wait()
	if running := o.running.Load(); running != nil {
		err = running.Close(ctx)
	}
	return err
}

// tunneled is the office for the nodes, and the public API for the office.
func (o *Office) tunneled() http.Handler {
	mux := http.NewServeMux()
	route := func(pattern string, serve func(*officecmd.Server, http.ResponseWriter, *http.Request)) {
		mux.HandleFunc(pattern, func(w http.ResponseWriter, r *http.Request) {
			if running := o.running.Load(); running != nil {
				serve(running, w, r)
				return
			}
			reason := deskIsDown
			if pattern == ordersPath {
				reason = o.whyNot()
			}
			w.Header().Set("Connection", "close") // it may have moved
			http.Error(w, reason, http.StatusServiceUnavailable)
		})
	}
	public := func(s *officecmd.Server, w http.ResponseWriter, r *http.Request) { s.Public.ServeHTTP(w, r) }
	route(base+"/", public)
	route(webhooks.Base+"/", public)
	route(ordersPath, (*officecmd.Server).ServeOrder)
	mux.Handle("/", o.Router)
	return mux
}

func (o *Office) whyNot() string {
	if o.Organization == "" {
		return "the node " + o.Node.Name() + " was started without --office"
	}
	return *cmp.Or(o.obstacle.Load(), new("it is starting"))
}

// Dial connects to the node that runs the office.
func (o *Office) Dial(ctx context.Context) (net.Conn, error) {
	if !o.attached.Load() {
		return nil, errors.New("the node is starting")
	}
	p, err := o.placed()
	switch {
	case err != nil:
		return nil, err
	case p.Node == "" && o.Organization == "":
		return nil, errNone
	}
	return o.Node.DialTunnel(ctx, cmp.Or(p.Node, o.Node.Name()))
}
