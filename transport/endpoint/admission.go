package endpoint

import (
	"io"
	"net/http"
	"sync"
	"time"

	"github.com/carewire/carewire/internal/fault"
	"github.com/carewire/carewire/transport/edge"
)

// A node works on only so many of an organisation's requests at once. The others
// wait in order, with their bodies unread. So a flood is served at the node's
// full rate and not thrown away half done, and everyone else finds little ahead of them.
//
// Bulk requests have places of their own, or the morning's plan would hold up an urgent message.
const (
	requestsAtOnce = 128
	bulksAtOnce    = 2
	admissionWait  = 2 * time.Second

	// An upload that has stalled must not keep its place.
	longestPause = 10 * time.Second
)

var (
	errNoPlace = fault.New(fault.Unavailable,
		"a node works on %d requests and %d lists of an organisation at once, uploads included, and none has ended in %v; "+
			"nothing of this one was done, so send it again",
		requestsAtOnce, bulksAtOnce, admissionWait)
	errStalled = fault.New(fault.Unavailable,
		"body: paused for %v, or took more than %v; nothing was done, so send it again",
		longestPause, edge.LongestUpload)
)

// admission is the places of every organisation that has called.
type admission struct {
	atOnce int
	places sync.Map // organisation's id → chan struct{}, with a token for each taken place
}

func (a *admission) of(organizationID string) chan struct{} {
	places, known := a.places.Load(organizationID)
	if !known {
		places, _ = a.places.LoadOrStore(organizationID, make(chan struct{}, a.atOnce))
	}
	return places.(chan struct{})
}

func (a *admission) guard(handle Func) Func {
	return func(w http.ResponseWriter, r *Request) error {
		places := a.of(r.Caller.OrganizationID)
		select {
		case places <- struct{}{}:
		default:
			if err := r.queueFor(places); err != nil {
				return err
			}
		}
		defer func() { <-places }()
		r.placed = http.NewResponseController(w)
		return handle(w, r)
	}
}

// queueFor looks at the token again after the wait, in which it may have been revoked.
func (r *Request) queueFor(places chan struct{}) (err error) {
	select {
	case places <- struct{}{}:
	case <-time.After(admissionWait):
		return errNoPlace
	case <-r.Context().Done():
		return r.Context().Err()
	}
	if r.Caller, err = r.router.auth.Authenticate(r.Context(), r.Bearer()); err != nil {
		<-places
	}
	return err
}

// watchedBody moves the connection's deadline with each read.
type watchedBody struct {
	io.ReadCloser
	conn  *http.ResponseController
	began time.Time
}

func (b *watchedBody) Read(into []byte) (int, error) {
	now := time.Now()
	left := edge.LongestUpload - now.Sub(b.began)
	_ = b.conn.SetReadDeadline(now.Add(min(longestPause, left))) // else the server's own holds
	return b.ReadCloser.Read(into)
}
