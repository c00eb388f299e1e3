// Package orgapi calls the webhooks of care organisations' systems.
//
// Each organisation has connections, a limit on calls and a circuit breaker of
// its own, so one that fails slows no other.
package orgapi

import (
	"bytes"
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"io"
	"net"
	"net/http"
	"net/http/httptrace"
	"sync"
	"sync/atomic"
	"time"

	"github.com/sony/gobreaker/v2"
	"google.golang.org/protobuf/proto"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/actors/org"
	"github.com/carewire/carewire/internal/fault"
	"github.com/carewire/carewire/transport/lenient"
)

const (
	tripAfter = 10 // failures in a row
	restFor   = 2 * time.Second
	// A file has this long to arrive, once its reply has begun in time.
	downloadTime = 30 * time.Second
)

// Client implements [org.Webhooks].
type Client struct {
	Limits model.Limits
	// DialOffice connects to [model.OfficeHost].
	DialOffice func(context.Context) (net.Conn, error)

	meter atomic.Pointer[Meter]

	mu      sync.Mutex
	systems map[string]*system
}

// system is the way to one organisation, for as long as its settings stay.
type system struct {
	settings *model.Organization
	http     *http.Client
	slots    chan struct{}
	breaker  *gobreaker.CircuitBreaker[response]
	wantsGET sync.Map // the topics for which it has refused POST
}

func (c *Client) system(o *model.Organization) *system {
	c.mu.Lock()
	defer c.mu.Unlock()
	s := c.systems[o.Id]
	if s != nil && proto.Equal(s.settings, o) {
		return s
	}
	if s != nil {
		s.http.CloseIdleConnections()
	}
	if c.systems == nil {
		c.systems = map[string]*system{}
	}
	c.systems[o.Id] = c.newSystem(o)
	return c.systems[o.Id]
}

// Close ends the connections that are not in use.
func (c *Client) Close() {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, s := range c.systems {
		s.http.CloseIdleConnections()
	}
}

// Transport is the way to an organisation's system, without the limits on calls.
func (c *Client) Transport(o *model.Organization) http.RoundTripper {
	return c.system(o).http.Transport
}

// Authorize gives a request the credentials that an organisation's system asks for, if any.
func Authorize(r *http.Request, o *model.Organization) {
	if o.User != "" {
		r.SetBasicAuth(o.User, o.Token)
	} else if o.Token != "" {
		r.Header.Set("Authorization", "Bearer "+o.Token)
	}
}

func (c *Client) newSystem(o *model.Organization) *system {
	proxy, dial := http.ProxyFromEnvironment, (&net.Dialer{Timeout: o.Deadline()}).DialContext
	if o.Url == model.OfficeURL {
		proxy, dial = nil, func(ctx context.Context, _, _ string) (net.Conn, error) { return c.DialOffice(ctx) }
	}
	return &system{
		settings: o,
		slots:    make(chan struct{}, o.CallLimit()),
		http: &http.Client{
			CheckRedirect: checkRedirect,
			Transport: &http.Transport{
				Proxy:                  proxy,
				DialContext:            dial,
				TLSClientConfig:        tlsConfig(o),
				TLSHandshakeTimeout:    o.Deadline(),
				MaxIdleConnsPerHost:    o.CallLimit(),
				IdleConnTimeout:        30 * time.Second,
				MaxResponseHeaderBytes: 64 << 10,
			},
		},
		breaker: gobreaker.NewCircuitBreaker[response](gobreaker.Settings{
			Timeout:     restFor,
			ReadyToTrip: func(counts gobreaker.Counts) bool { return counts.ConsecutiveFailures >= tripAfter },
			// A caller who gives up, or a reply that is too large, says nothing of the system's health.
			IsExcluded: func(err error) bool { return errors.Is(err, errAbandoned) || errors.Is(err, errTooLarge) },
		}),
	}
}

func tlsConfig(o *model.Organization) *tls.Config {
	// IIS renegotiates to ask for a client certificate, even an optional one.
	config := &tls.Config{MinVersion: tls.VersionTLS12, Renegotiation: tls.RenegotiateFreelyAsClient}
	if o.Authority != "" {
		config.RootCAs = x509.NewCertPool()
		config.RootCAs.AppendCertsFromPEM([]byte(o.Authority)) // it has been checked
	}
	return config
}

type request struct {
	method, url string
	body        []byte
	maxBytes    int
	download    bool
}

type response struct {
	status      int
	contentType string
	header      http.Header
	body        []byte
	redirected  bool
}

func (r response) ok() bool { return r.status/100 == 2 }

// call returns the reply to a request, or a fault if there is none or it says
// that the system has failed.
func (s *system) call(caller context.Context, r request) (response, error) {
	ctx, cancel := context.WithCancel(caller)
	defer cancel()
	deadline := time.AfterFunc(s.settings.Deadline(), cancel)
	defer deadline.Stop()

	select {
	case s.slots <- struct{}{}:
		defer func() { <-s.slots }()
	case <-ctx.Done():
		return response{}, unavailable("is busy with %d other requests", cap(s.slots)).Named(org.ErrNotSent.Name)
	}
	reply, err := s.breaker.Execute(func() (response, error) {
		reply, err := s.exchange(ctx, r, deadline)
		if err != nil && caller.Err() != nil {
			err = errAbandoned
		}
		return reply, err
	})
	switch {
	case errors.Is(err, gobreaker.ErrOpenState) || errors.Is(err, gobreaker.ErrTooManyRequests):
		err = unavailable("keeps failing, and is left alone for a moment").Named(org.ErrNotSent.Name).After(restFor)
	case errors.Is(err, errAbandoned):
		err = unavailable("did not answer in time").Named(org.ErrNoAnswer.Name)
	}
	return reply, err
}

func (s *system) exchange(ctx context.Context, r request, deadline *time.Timer) (response, error) {
	var connected atomic.Bool
	var handshake atomic.Pointer[error]
	trace := &httptrace.ClientTrace{
		GotConn:          func(httptrace.GotConnInfo) { connected.Store(true) },
		TLSHandshakeDone: func(_ tls.ConnectionState, err error) { handshake.Store(&err) },
	}
	// No Idempotency-Key header: with one, net/http itself posts again after a
	// dropped connection, and a system that ignores it has the task twice.
	out, err := http.NewRequestWithContext(httptrace.WithClientTrace(ctx, trace), r.method, r.url, bytes.NewReader(r.body))
	if err != nil {
		return response{}, unavailable("has an address that cannot be used").Named(org.ErrNotSent.Name)
	}
	out.Header.Set("Accept", "application/json")
	out.Header.Set("User-Agent", "Carewire")
	if r.body != nil {
		out.Header.Set("Content-Type", "application/json")
	}
	out.Header.Set("Accept-Encoding", "gzip")
	Authorize(out, s.settings)

	in, err := s.http.Do(out)
	if err != nil {
		return response{}, s.explainNoReply(ctx, err, connected.Load(), handshake.Load())
	}
	defer in.Body.Close()
	if r.download && deadline.Stop() {
		deadline.Reset(downloadTime)
	}
	reply := response{
		status:      in.StatusCode,
		contentType: in.Header.Get("Content-Type"),
		header:      in.Header,
		redirected:  in.Request.Response != nil,
	}
	if reply.body, err = io.ReadAll(io.LimitReader(in.Body, int64(r.maxBytes)+1)); err != nil {
		return response{}, s.explain(ctx, true)
	}
	if len(reply.body) <= r.maxBytes {
		if reply.body, err = lenient.Unpack(reply.body, in.Header.Get("Content-Encoding"), r.maxBytes+1); err != nil {
			return response{}, unavailable("sent a reply that cannot be read: %s", fault.From(err))
		}
	}
	switch {
	case len(reply.body) > r.maxBytes:
		return response{}, unavailable("sent more than the limit of %d bytes", r.maxBytes).Named(errTooLarge.Name)
	case reply.status == http.StatusBadGateway || reply.status == http.StatusGatewayTimeout:
		return reply, reply.unexpected().Named(org.ErrNoAnswer.Name)
	case reply.status >= http.StatusInternalServerError && reply.status != http.StatusNotImplemented, reply.wantsTLS():
		return reply, reply.unexpected()
	}
	return reply, nil
}
