// Package pushservice sends encrypted messages to browsers' push services (RFC 8030,
// 8291 and 8292).
//
// Anyone who can sign in chooses the address, so every connection is checked
// where it is made, after DNS, and neither a redirect nor a proxy is used.
package pushservice

import (
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"strconv"
	"strings"
	"time"

	protocol "github.com/SherClockHolmes/webpush-go"

	"github.com/carewire/carewire/actors/user/webpush"
	"github.com/carewire/carewire/internal/fault"
	"github.com/carewire/carewire/transport/media"
)

const (
	timeout = 15 * time.Second
	// maxPause bounds how long a push service can put a push off.
	maxPause = time.Hour
	// recordSize is what every push is padded to. Some push services refuse the library's 4 KiB.
	recordSize = 256
	// topic has a push service keep only the latest push for a device that is off.
	topic = "notification"
)

// Client implements [webpush.Sender].
type Client struct {
	contact string
	policy  policy
	http    map[string]*http.Client // by scheme
}

// New returns a client. contact tells push services whom to turn to: an https
// or mailto address. Plain HTTP may go only to the networks that guard has opened.
func New(contact string, guard media.Guard) *Client {
	p := policy{guard}
	return &Client{
		contact: strings.TrimPrefix(contact, "mailto:"), // the library adds it
		policy:  p,
		http:    map[string]*http.Client{"https": p.client("https"), "http": p.client("http")},
	}
}

type payload struct {
	Type     string `json:"type"`
	Language string `json:"language"`
}

// Send implements [webpush.Sender].
func (c *Client) Send(ctx context.Context, push webpush.Push) error {
	address, err := parseEndpoint(push.To.Endpoint)
	if err != nil {
		return err
	}
	message, err := json.Marshal(payload{Type: "notification", Language: push.Language})
	if err != nil {
		return err
	}
	to := &protocol.Subscription{Endpoint: push.To.Endpoint, Keys: protocol.Keys{P256dh: push.To.P256Dh, Auth: push.To.Auth}}
	response, err := protocol.SendNotificationWithContext(ctx, message, to, &protocol.Options{
		HTTPClient:      c.http[address.Scheme],
		Subscriber:      c.contact,
		VAPIDPublicKey:  push.Key.PublicKey,
		VAPIDPrivateKey: push.Key.PrivateKey,
		RecordSize:      recordSize,
		Topic:           topic,
		TTL:             int(push.Life.Seconds()),
		Urgency:         protocol.UrgencyHigh,
	})
	if errors.Is(err, errNotAllowed) {
		return errNotAllowed
	}
	if err != nil {
		// Not err itself, which quotes the address.
		return fault.New(fault.Unavailable, "the push service at %s could not be reached", address.Host)
	}
	defer response.Body.Close()
	return outcome(response)
}

func outcome(response *http.Response) error {
	switch status := response.StatusCode; {
	case status/100 == 2:
		return nil
	case status == http.StatusNotFound || status == http.StatusGone:
		return webpush.ErrGone
	case status/100 == 5 || status == http.StatusTooManyRequests || status == http.StatusRequestTimeout:
		return fault.New(fault.Unavailable, "the push service answered %d", status).After(retryAfter(response.Header))
	default:
		return fault.New(fault.Invalid, "the push service refused the push with %d", status)
	}
}

func retryAfter(header http.Header) time.Duration {
	text := header.Get("Retry-After")
	seconds, _ := strconv.ParseInt(text, 10, 32)
	wait := time.Duration(seconds) * time.Second
	if at, err := http.ParseTime(text); err == nil {
		wait = time.Until(at)
	}
	return min(max(wait, 0), maxPause)
}
