// Package endpoint is what every HTTP route shares: who may call it, how fast,
// how its input is read, and how a fault becomes a status.
package endpoint

import (
	"context"
	"log/slog"
	"net/http"
	"runtime/debug"
	"strings"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/internal/fault"
	"github.com/carewire/carewire/internal/requestid"
)

// Authenticator says whom an access token stands for.
type Authenticator interface {
	Authenticate(ctx context.Context, token string) (model.Caller, error)
}

// Func handles a route. An error it returns is written as the reply, so it must
// return one only if it has written nothing.
type Func func(http.ResponseWriter, *Request) error

// Router is the node's one HTTP handler. Patterns are those of http.ServeMux.
type Router struct {
	Limits model.Limits
	Log    *slog.Logger
	// KnownOrigin names the other origins whose pages may call the APIs. It may be nil.
	KnownOrigin func(origin string) bool
	// Meter may be nil. Like KnownOrigin, it is set before the first request.
	Meter Meter
	// Astray, if it is set, may answer a request that no route takes, and reports whether it did.
	Astray func(http.ResponseWriter, *http.Request) bool

	auth  Authenticator
	mux   *http.ServeMux
	rates rates

	requests, bulks admission
}

// NewRouter returns a router with no routes.
func NewRouter(auth Authenticator, limits model.Limits, log *slog.Logger) *Router {
	r := &Router{Limits: limits, Log: log, auth: auth, mux: http.NewServeMux()}
	r.requests.atOnce, r.bulks.atOnce = requestsAtOnce, bulksAtOnce
	r.mux.HandleFunc(Unrouted, r.unrouted)
	return r
}

// Public adds a route that needs no token.
func (rt *Router) Public(pattern string, handle Func) {
	rt.Page(pattern, func(w http.ResponseWriter, r *Request) error {
		rt.share(w, r.Request)
		return handle(w, r)
	})
}

// Page adds a route that a browser navigates to. No other origin may read it.
func (rt *Router) Page(pattern string, handle Func) {
	rt.Log.Debug("a route was added", "route", pattern)
	rt.mux.HandleFunc(pattern, func(w http.ResponseWriter, r *http.Request) {
		defer rt.recoverPanic(w, r)
		if err := handle(w, &Request{Request: r, router: rt}); err != nil {
			WriteFault(w, rt.ExplainFor(r.Context(), pattern, err))
		}
	})
}

// AnyToken adds a route for any valid access token.
func (rt *Router) AnyToken(pattern string, handle Func) {
	rt.guarded(pattern, func(model.Caller) error { return nil }, handle)
}

// Person adds a route for a signed-in person.
func (rt *Router) Person(pattern string, handle Func) {
	rt.guarded(pattern, model.Caller.RequirePerson, handle)
}

// Organization adds a route for an organisation's system.
func (rt *Router) Organization(pattern string, handle Func) {
	rt.guarded(pattern, model.Caller.RequireOrganization, rt.requests.guard(handle))
}

// Bulk adds a route to which an organisation's system sends a list of things to do. See [Request.Items].
func (rt *Router) Bulk(pattern string, handle Func) {
	rt.guarded(pattern, model.Caller.RequireOrganization, rt.bulks.guard(handle))
}

// Admin adds a route for an administrator, or the operator on the node's socket.
func (rt *Router) Admin(pattern string, handle Func) {
	rt.guarded(pattern, model.Caller.RequireAdmin, handle)
}

func (rt *Router) guarded(pattern string, require func(model.Caller) error, handle Func) {
	rt.Public(pattern, func(w http.ResponseWriter, r *Request) error {
		if err := r.Authenticate(); err != nil {
			if r.Bearer() != "" && fault.Has(err, fault.Unauthenticated) {
				w.Header().Set("WWW-Authenticate", challenge+`, error="invalid_token"`)
			}
			return err
		}
		if err := require(r.Caller); err != nil {
			return err
		}
		return handle(w, r)
	})
}

// Authenticate finds the caller behind a token, and counts one request against their rate.
func (rt *Router) Authenticate(ctx context.Context, token string) (model.Caller, error) {
	caller, err := rt.auth.Authenticate(ctx, token)
	if err != nil {
		return model.Caller{}, err
	}
	return caller, rt.rates.admit(caller, rt.Limits)
}

// Explain returns what the caller may be told about err, and logs what they may not.
func (rt *Router) Explain(route string, err error) *fault.Error {
	return rt.ExplainFor(context.Background(), route, err)
}

// ExplainFor is Explain for the request in ctx, which the log then names.
func (rt *Router) ExplainFor(ctx context.Context, route string, err error) *fault.Error {
	f := fault.From(err)
	if f.Code == fault.Internal {
		requestid.Log(ctx, rt.Log).Error("a request failed", "route", route, "error", err)
	}
	return f
}

func (rt *Router) unrouted(w http.ResponseWriter, r *http.Request) {
	if rt.Astray != nil && rt.Astray(w, r) {
		return
	}
	var allowed []string
	probe := r.Clone(r.Context())
	for _, probe.Method = range []string{http.MethodGet, http.MethodPost, http.MethodPut, http.MethodPatch, http.MethodDelete} {
		if _, pattern := rt.mux.Handler(probe); pattern != Unrouted {
			allowed = append(allowed, probe.Method)
		}
	}
	shared := rt.share(w, r)
	if len(allowed) == 0 {
		WriteFault(w, fault.New(fault.NotFound, "there is no such route; /api/v1/openapi.json lists them"))
		return
	}
	methods := strings.Join(allowed, ", ")
	if shared && r.Method == http.MethodOptions {
		answerPreflight(w, r, methods)
		return
	}
	w.Header().Set("Allow", methods)
	writeError(w, http.StatusMethodNotAllowed, "method_not_allowed", "this route takes "+methods)
}

// recoverPanic keeps the panic's value out of the log, where net/http would put it.
func (rt *Router) recoverPanic(w http.ResponseWriter, r *http.Request) {
	switch reason := recover(); reason {
	case nil:
	case http.ErrAbortHandler:
		panic(reason)
	default:
		requestid.Log(r.Context(), rt.Log).Error("a handler panicked", "route", r.Pattern, "stack", string(debug.Stack()))
		WriteFault(w, fault.From(http.ErrAbortHandler))
	}
}
