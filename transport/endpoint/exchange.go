package endpoint

import (
	"bufio"
	"cmp"
	"log/slog"
	"net"
	"net/http"
	"sync"
	"time"

	"github.com/carewire/carewire/internal/requestid"
	"github.com/carewire/carewire/transport/edge"
)

// Meter is told of a router's work. A route is one of [Router.Patterns], or [Unrouted].
type Meter interface {
	Request(route string, status int, took time.Duration)
	// Socket is told of a WebSocket that opens (1) or closes (-1).
	Socket(route string, change int)
}

// Unrouted is the route of every request that matches no other.
const Unrouted = "/"

var (
	noSniff = []string{"nosniff"}
	noStore = []string{"no-store"}
)

func (rt *Router) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	began := time.Now()
	x := &exchange{ResponseWriter: w, meter: rt.Meter, id: [1]string{edge.RequestID(r)}}
	x.request = r.WithContext(requestid.With(r.Context(), x.id[0]))

	header := w.Header()
	header["X-Content-Type-Options"] = noSniff
	header["Cache-Control"] = noStore
	header[edge.RequestIDHeader] = x.id[:]
	rt.mux.ServeHTTP(x, x.request)

	ctx, route := x.request.Context(), cmp.Or(x.request.Pattern, Unrouted)
	status, took := cmp.Or(x.status, http.StatusOK), time.Since(began)
	if rt.Meter != nil {
		rt.Meter.Request(route, status, took)
	}
	// The route, never the path: that may hold an organisation's id for a person, or a secret.
	level := slog.LevelDebug
	if status == http.StatusInternalServerError {
		level = slog.LevelWarn
	}
	if rt.Log.Enabled(ctx, level) {
		rt.Log.Log(ctx, level, "a request was answered", "request", x.id[0], "route", route, "status", status, "took", took)
	}
}

// exchange is a reply while it is being written.
type exchange struct {
	http.ResponseWriter
	request *http.Request
	meter   Meter
	id      [1]string // the header's value, which saves an allocation
	status  int
}

func (x *exchange) WriteHeader(status int) {
	if x.status < http.StatusOK {
		x.status = status
	}
	x.ResponseWriter.WriteHeader(status)
}

// Unwrap lets an http.ResponseController reach the connection.
func (x *exchange) Unwrap() http.ResponseWriter { return x.ResponseWriter }

// Flush implements http.Flusher.
func (x *exchange) Flush() { _ = http.NewResponseController(x.ResponseWriter).Flush() }

// Hijack implements http.Hijacker, and counts the connection until it is closed.
func (x *exchange) Hijack() (net.Conn, *bufio.ReadWriter, error) {
	conn, buffered, err := http.NewResponseController(x.ResponseWriter).Hijack()
	if err != nil || x.meter == nil {
		return conn, buffered, err
	}
	x.meter.Socket(x.request.Pattern, 1)
	return &counted{Conn: conn, meter: x.meter, route: x.request.Pattern}, buffered, nil
}

type counted struct {
	net.Conn
	meter  Meter
	route  string
	closed sync.Once
}

func (c *counted) Close() error {
	c.closed.Do(func() { c.meter.Socket(c.route, -1) })
	return c.Conn.Close()
}
