package hosted

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"io"
	"log/slog"
	"net"
	"net/http"
	"net/http/httputil"
	"strings"
	"time"

	"github.com/carewire/carewire/actors/auth/password"
	"github.com/carewire/carewire/actors/model"
	officecmd "github.com/carewire/carewire/cmd/carewire/office"
	"github.com/carewire/carewire/internal/fault"
	"github.com/carewire/carewire/internal/routine"
	"github.com/carewire/carewire/office"
	"github.com/carewire/carewire/office/webhooks"
	"github.com/carewire/carewire/persistence/backup"
	"github.com/carewire/carewire/transport/api"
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

// inUse returns errNone once the office's organisation has another system, or is gone.
func (o *Office) inUse(ctx context.Context) (placement, error) {
	p, err := o.placed()
	if err != nil || p.Node == "" {
		return p, cmp.Or(err, error(errNone))
	}
	record, err := model.FindOrganization(ctx, o.Node, "organizationId", p.Organization)
	if fault.Has(err, fault.NotFound) || err == nil && record.Url != model.OfficeURL {
		err = errNone
	}
	return p, err
}

func (o *Office) ask(ctx context.Context, method string, body []byte) (*http.Response, error) {
	request, err := http.NewRequestWithContext(ctx, method, "http://"+model.OfficeHost+ordersPath, bytes.NewReader(body))
	if err != nil {
		return nil, err
	}
	reply, err := o.client.Do(request)
	if errors.Is(err, errNone) {
		return nil, errNone
	} else if err != nil {
		return nil, fault.New(fault.Unavailable, "Care Office cannot be reached: %v; start its node, or if that has been removed, move its folder `office` to one with --office", errors.Unwrap(err))
	}
	if reply.StatusCode != http.StatusOK {
		defer reply.Body.Close()
		reason, _ := io.ReadAll(reply.Body) // the status says enough
		return nil, fault.New(fault.Unavailable, "Care Office is not running: %s", strings.TrimSpace(string(reason)))
	}
	return reply, nil
}

func (o *Office) order(ctx context.Context, order office.Order) (office.Outcome, error) {
	body, err := json.Marshal(order)
	if err != nil {
		return office.Outcome{}, err
	}
	reply, err := o.ask(ctx, http.MethodPost, body)
	if err != nil {
		return office.Outcome{}, err
	}
	defer reply.Body.Close()
	outcome, err := office.AwaitOutcome(reply.Body, func(int) {})
	if err != nil {
		err = fault.New(fault.Invalid, "%v", err)
	}
	return outcome, err
}

// Status asks the office how it is.
func (o *Office) Status(ctx context.Context) (api.HostedOffice, error) {
	p, err := o.inUse(ctx)
	if o.obstacle.Load() != nil || errors.Is(err, errNone) && o.Organization != "" && o.running.Load() == nil {
		err = fault.New(fault.Unavailable, "Care Office needs attention: %s", o.whyNot())
	}
	if err != nil {
		return api.HostedOffice{}, err
	}
	outcome, err := o.order(ctx, office.Order{})
	return api.HostedOffice{OrganizationID: p.Organization, Node: p.Node, Coordinators: append([]string{}, outcome.Status.Accounts...)}, err
}

// SetCoordinator adds one, or replaces their password.
func (o *Office) SetCoordinator(ctx context.Context, username, plain string) error {
	hash, err := password.Hash(ctx, "password", plain)
	if err == nil {
		_, err = o.order(ctx, office.Order{SetAccount: &office.Account{Username: username, PasswordHash: hash}})
	}
	return err
}

// AwaitStart returns once the office has had its chance to start, or ctx has ended.
func (o *Office) AwaitStart(ctx context.Context) {
	ctx, cancel := context.WithTimeout(ctx, 30*time.Second)
	defer cancel()
	for _, err := o.Status(ctx); fault.Has(err, fault.Unavailable) && routine.Sleep(ctx, 200*time.Millisecond); {
		_, err = o.Status(ctx)
	}
}

// WithBackup gives write the office's data, or zero if there is no office. A backup
// that lacked them would in time push out those that have them, so then there is none.
func (o *Office) WithBackup(ctx context.Context, write func(backup.Annex) error) error {
	p, err := o.inUse(ctx)
	retired := errors.Is(err, errNone)
	var reply *http.Response
	if p.Node != "" {
		reply, err = o.ask(ctx, http.MethodGet, nil)
	}
	if err != nil && retired && (p.Node == "" || o.Organization == "") {
		return write(backup.Annex{})
	}
	if err != nil {
		return fault.New(fault.Unavailable, "%v; `carewire backup --without-office` saves the rest", err)
	}
	defer reply.Body.Close()
	return write(backup.Annex{Name: p.Organization, Bytes: reply.ContentLength, From: reply.Body})
}
