package endpoint

import (
	"errors"
	"io"
	"mime"
	"net/http"
	"os"
	"strings"
	"time"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/internal/fault"
	"github.com/carewire/carewire/transport/edge"
	"github.com/carewire/carewire/transport/lenient"
)

// The list of a bulk request has at most so many items, and the size of so many ordinary bodies.
const (
	maxItems   = 1000
	bulkBodies = 8
)

// Request is an HTTP request, and whom it comes from.
type Request struct {
	*http.Request
	Caller model.Caller

	router *Router
	placed *http.ResponseController // nil unless it holds one of its organisation's places
}

// Bearer returns the token in the Authorization header, or "".
func (r *Request) Bearer() string {
	scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	if !strings.EqualFold(scheme, "Bearer") {
		return ""
	}
	return strings.TrimSpace(token)
}

// Authenticate sets r.Caller from the request's bearer token. Without one, a
// request through the node's own socket is the operator's.
func (r *Request) Authenticate() (err error) {
	if r.Bearer() == "" && edge.Local(r.Request) {
		r.Caller = model.LocalOperator
		return nil
	}
	r.Caller, err = r.router.Authenticate(r.Context(), r.Bearer())
	return err
}

// AuthenticateIfBearer is for a route that is public, but does more for a known
// caller. A request without a token stays anonymous, and one with a bad token fails.
func (r *Request) AuthenticateIfBearer() error {
	if r.Bearer() == "" {
		return nil
	}
	return r.Authenticate()
}

// Bytes reads a body of at most limit bytes.
func (r *Request) Bytes(limit int) ([]byte, error) {
	body, err := r.read(limit)
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		return nil, fault.New(fault.TooLarge, "body: is larger than the limit of %d bytes", limit)
	}
	if r.placed != nil && errors.Is(err, os.ErrDeadlineExceeded) {
		return nil, errStalled
	}
	if err != nil {
		return nil, fault.New(fault.Invalid, "body: was cut off, or took too long to arrive")
	}
	if body, err = lenient.Unpack(body, r.Header.Get("Content-Encoding"), limit+1); len(body) > limit {
		return nil, fault.New(fault.TooLarge, "body: is larger than the limit of %d bytes once it is unpacked", limit)
	}
	return body, err
}

// read believes only a small Content-Length, or a few bytes could claim much memory.
func (r *Request) read(limit int) ([]byte, error) {
	const small = 4 << 10
	if r.placed != nil {
		r.Body = &watchedBody{ReadCloser: r.Body, conn: r.placed, began: time.Now()}
	}
	if r.ContentLength < 0 || r.ContentLength > int64(min(limit, small)) {
		return io.ReadAll(http.MaxBytesReader(nil, r.Body, int64(limit)))
	}
	body := make([]byte, r.ContentLength)
	_, err := io.ReadFull(r.Body, body)
	return body, err
}

// Decode reads a JSON body. A time that names no zone is UTC.
func (r *Request) Decode(into any) error { return r.DecodeIn(time.UTC, into) }

// DecodeIn reads a JSON body. A time that names no zone is in zone.
func (r *Request) DecodeIn(zone *time.Location, into any) error {
	body, err := r.Bytes(r.router.Limits.RequestBytes)
	if err != nil {
		return err
	}
	return r.decoder(zone).Decode(body, into)
}

// Items reads the list that a [Router.Bulk] route is sent.
func (r *Request) Items() ([]lenient.Item, error) {
	body, err := r.Bytes(bulkBodies * r.router.Limits.RequestBytes)
	if err != nil {
		return nil, err
	}
	items, err := r.decoder(time.UTC).Items(body)
	if len(items) > maxItems {
		return nil, fault.New(fault.TooLarge, "body: has %d items, and the limit is %d; send them in several requests", len(items), maxItems)
	}
	return items, err
}

func (r *Request) decoder(zone *time.Location) lenient.Decoder {
	decoder := lenient.Decoder{Zone: zone, Nesting: r.router.Limits.Nesting}
	if contentType := r.Header.Get("Content-Type"); strings.Contains(contentType, ";") {
		_, params, _ := mime.ParseMediaType(contentType)
		decoder.Charset = params["charset"]
	}
	return decoder
}

// Account returns the account that the path's userId names.
func (r *Request) Account() (uint64, error) { return r.Caller.Resolve(r.PathValue("userId")) }
