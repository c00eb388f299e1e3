package harness

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/carewire/carewire/transport/api"
)

// Client makes requests of a node as one caller.
type Client struct {
	Token  string
	Header http.Header

	t    testing.TB
	http *http.Client
	base string
}

// As returns a client that sends a token, or none if it is empty.
func (n *Node) As(token string) Client {
	return Client{Token: token, t: n.t, http: n.HTTP, base: n.URL}
}

// Operator returns a client on the socket in the node's data folder.
func (n *Node) Operator() Client { return Client{t: n.t, http: n.local, base: "http://carewire"} }

// With returns a client that also sends a header.
func (c Client) With(name, value string) Client {
	header := http.Header{}
	maps.Copy(header, c.Header)
	header.Set(name, value)
	c.Header = header
	return c
}

// In returns a client whose failures belong to a subtest.
func (c Client) In(t testing.TB) Client {
	c.t = t
	return c
}

// Reply is an answer that has been checked against the OpenAPI document.
type Reply struct {
	Status int
	Header http.Header
	Body   []byte

	t       testing.TB
	request string
}

// Try makes a request. A body of []byte or string is sent as it is, url.Values
// as a form, and anything else as JSON. It may be called from any goroutine.
func (c Client) Try(method, path string, body any) (Reply, error) {
	c.t.Helper()
	data, contentType := encode(body)
	request, err := http.NewRequest(method, c.base+path, bytes.NewReader(data))
	if err != nil {
		return Reply{}, err
	}
	if contentType != "" {
		request.Header.Set("Content-Type", contentType)
	}
	if c.Token != "" {
		request.Header.Set("Authorization", "Bearer "+c.Token)
	}
	maps.Copy(request.Header, c.Header)

	response, err := c.http.Do(request)
	if err != nil {
		return Reply{}, err
	}
	defer response.Body.Close()
	reply := Reply{Status: response.StatusCode, Header: response.Header, t: c.t, request: method + " " + path}
	if reply.Body, err = io.ReadAll(response.Body); err != nil {
		return Reply{}, err
	}
	if err := conforms(request, reply); err != nil {
		c.t.Errorf("%s: the reply %d %.300s differs from the OpenAPI document: %v", reply.request, reply.Status, reply.Body, err)
	}
	return reply, nil
}

func encode(body any) (data []byte, contentType string) {
	switch body := body.(type) {
	case nil:
		return nil, ""
	case []byte:
		return body, ""
	case string:
		return []byte(body), ""
	case url.Values:
		return []byte(body.Encode()), "application/x-www-form-urlencoded"
	}
	data, err := json.Marshal(body)
	if err != nil {
		panic(err)
	}
	return data, "application/json"
}

// Do is Try for a node that must answer.
func (c Client) Do(method, path string, body any) Reply {
	c.t.Helper()
	reply, err := c.Try(method, path, body)
	Must(c.t, err)
	return reply
}

// Get makes a GET request.
func (c Client) Get(path string) Reply {
	c.t.Helper()
	return c.Do(http.MethodGet, path, nil)
}

// Get returns the JSON that a [Client], [Person] or [Organization] must get with status 200.
func Get[T any](caller interface{ Get(path string) Reply }, path string) (value T) {
	caller.Get(path).Expect(http.StatusOK).Into(&value)
	return value
}

// Post makes a POST request.
func (c Client) Post(path string, body any) Reply {
	c.t.Helper()
	return c.Do(http.MethodPost, path, body)
}

// Expect ends the test unless the reply has the given status.
func (r Reply) Expect(status int) Reply {
	r.t.Helper()
	if r.Status != status {
		r.t.Fatalf("%.200s: status %d, want %d: %.500s", r.request, r.Status, status, r.Body)
	}
	return r
}

// Into reads the reply's JSON.
func (r Reply) Into(value any) {
	r.t.Helper()
	Must(r.t, json.Unmarshal(r.Body, value))
}

// Refused expects an API error with the given status, whose description has text in it.
func (r Reply) Refused(status int, text string) {
	r.t.Helper()
	var refusal api.Error
	if r.Expect(status).Into(&refusal); !strings.Contains(refusal.ErrorDescription, text) {
		r.t.Fatalf("%.200s: the error %q does not name %q", r.request, refusal.ErrorDescription, text)
	}
}

// Insist repeats a request that is harmless to repeat until the cluster answers
// with something other than 503.
func (c Client) Insist(method, path string, body any) (reply Reply) {
	c.t.Helper()
	Eventually(c.t, func() (err error) {
		if reply, err = c.Try(method, path, body); err == nil && reply.Status == http.StatusServiceUnavailable {
			err = fmt.Errorf("%s %s: %s", method, path, reply.Body)
		}
		return err
	})
	return reply
}

// Fetch gets an address that the OpenAPI document does not describe.
func Fetch(t testing.TB, client *http.Client, address string) (status int, body string) {
	t.Helper()
	reply, err := client.Get(address)
	Must(t, err)
	defer reply.Body.Close()
	text, err := io.ReadAll(reply.Body)
	Must(t, err)
	return reply.StatusCode, string(text)
}
