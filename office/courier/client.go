package courier

import (
	"bytes"
	"context"
	"crypto/tls"
	"crypto/x509"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"sync/atomic"
	"time"

	"golang.org/x/oauth2"
	"golang.org/x/oauth2/clientcredentials"

	"github.com/carewire/carewire/transport/api"
	"github.com/carewire/carewire/transport/lenient"
)

const (
	requestDeadline = 20 * time.Second
	maxReplyBytes   = 1 << 20
)

var (
	errServer      = errors.New("the Care Service failed to handle a message")
	errNoRoute     = errors.New("the Care Service answered 404 Not Found")
	errUnavailable = errors.New("the Care Service answered 503 Service Unavailable")
)

// refusal is Carewire's word that a message will never do.
type refusal struct {
	status      int
	description string
}

func (r refusal) Error() string { return r.description }

// Client calls the Care Service as one organisation. It is safe for concurrent use.
type Client struct {
	base        string
	http        *http.Client
	credentials clientcredentials.Config
	token       atomic.Pointer[oauth2.Token]
}

// NewClient returns a client of the Carewire at base. With nil roots it trusts the system's.
func NewClient(base, clientID, clientSecret string, roots *x509.CertPool) *Client {
	return &Client{
		base: base,
		http: &http.Client{
			Timeout: requestDeadline,
			Transport: &http.Transport{
				TLSClientConfig: &tls.Config{RootCAs: roots, MinVersion: tls.VersionTLS12},
				IdleConnTimeout: 30 * time.Second,
			},
			CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
		},
		credentials: clientcredentials.Config{
			ClientID:     clientID,
			ClientSecret: clientSecret,
			TokenURL:     base + "/oauth/token",
			AuthStyle:    oauth2.AuthStyleInParams,
		},
	}
}

// DialWith has the client make its connections by dial. It must not have been used yet.
func (c *Client) DialWith(dial func(ctx context.Context, network, address string) (net.Conn, error)) {
	c.http.Transport.(*http.Transport).DialContext = dial
}

// Close drops the connections that are kept open.
func (c *Client) Close() { c.http.CloseIdleConnections() }

func personPath(userID string) string { return "/care/users/" + url.PathEscape(userID) }

// ReportEvent tells Carewire at once of an event that it has not recorded itself.
func (c *Client) ReportEvent(ctx context.Context, userID, visitID string, event api.VisitEvent) error {
	return c.call(ctx, http.MethodPost, personPath(userID)+"/caremissions/"+url.PathEscape(visitID)+"/events", event, nil)
}

func (c *Client) call(ctx context.Context, method, path string, body, reply any) error {
	token, err := c.signIn(ctx)
	if err != nil {
		return err
	}
	var text []byte
	if body != nil {
		if text, err = json.Marshal(body); err != nil {
			return err
		}
	}
	request, err := http.NewRequestWithContext(ctx, method, c.base+path, bytes.NewReader(text))
	if err != nil {
		return err
	}
	request.Header.Set("Content-Type", "application/json")
	token.SetAuthHeader(request)
	response, err := c.http.Do(request)
	if err != nil {
		return unreachable(err)
	}
	defer response.Body.Close()
	if text, err = io.ReadAll(io.LimitReader(response.Body, maxReplyBytes)); err != nil {
		return unreachable(err)
	}
	switch {
	case response.StatusCode >= http.StatusMultipleChoices:
		return c.explain(response, text)
	case reply != nil:
		return lenient.Decoder{}.Decode(text, reply)
	case response.StatusCode == http.StatusOK && (method == http.MethodPost || method == http.MethodDelete): // a proxy's own page
		return errors.New("the answer is not Carewire's; check --server")
	}
	return nil
}

func (c *Client) signIn(ctx context.Context) (*oauth2.Token, error) {
	if token := c.token.Load(); token.Valid() {
		return token, nil
	}
	token, err := c.credentials.Token(context.WithValue(ctx, oauth2.HTTPClient, c.http))
	if answered, ok := errors.AsType[*oauth2.RetrieveError](err); ok {
		if answered.Response.StatusCode >= http.StatusTooManyRequests {
			return nil, fmt.Errorf("the Care Service answered %s", answered.Response.Status)
		}
		return nil, fmt.Errorf("signing in was answered with %s; check --server, --client-id and --client-secret", answered.Response.Status)
	}
	if err != nil {
		return nil, unreachable(err)
	}
	c.token.Store(token)
	return token, nil
}

func unreachable(err error) error {
	if failed, ok := errors.AsType[*url.Error](err); ok {
		err = failed.Err // without the address, which names a person
	}
	return fmt.Errorf("the Care Service cannot be reached (%w); check --server, and --ca if it made its own certificate", err)
}

// explain takes a message for refused only if Carewire itself says so. A 404
// from a proxy in front of it must not empty the outbox.
func (c *Client) explain(response *http.Response, body []byte) error {
	var said api.Error
	fromCarewire := lenient.Decoder{}.Decode(body, &said) == nil
	switch response.StatusCode {
	case http.StatusBadRequest, http.StatusNotFound, http.StatusConflict, http.StatusRequestEntityTooLarge:
		if fromCarewire {
			return refusal{response.StatusCode, said.ErrorDescription}
		}
		if response.StatusCode == http.StatusNotFound {
			return errNoRoute
		}
	case http.StatusUnauthorized:
		c.token.Store(nil)
	case http.StatusInternalServerError:
		return errServer
	case http.StatusServiceUnavailable:
		return errUnavailable
	}
	return fmt.Errorf("the Care Service answered %s", response.Status)
}
