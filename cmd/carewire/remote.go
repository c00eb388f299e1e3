package main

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
	"net/netip"
	"net/url"
	"os"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/internal/routine"
	"github.com/carewire/carewire/transport/api"
	"github.com/carewire/carewire/transport/edge"
)

// remoteFlags returns a command's own flags, and those that say how to reach a node.
func remoteFlags(own ...cli.Flag) []cli.Flag {
	const category = "Reaching the node:"
	return append(own,
		jsonFlag(),
		&cli.StringFlag{Name: "data", Category: category, Usage: "the data `DIR` of a node on this machine"},
		&cli.StringFlag{Name: "server", Category: category, Usage: "a node's `URL`"},
		&cli.StringFlag{Name: "token", Category: category, Usage: "an access `TOKEN`, for --server"},
		&cli.StringFlag{Name: "ca", Category: category, Usage: "`FILE` with the authority that signed the server's certificate"},
	)
}

// remote is a running node, as a command reaches it.
type remote struct {
	ctx   context.Context
	base  string
	token string
	http  *http.Client
	hint  string // what to do if the node cannot be reached
}

// withRemote makes the action of a command that talks to a node.
func withRemote(action func(*cli.Context, *remote) error) cli.ActionFunc {
	return func(c *cli.Context) error {
		node, err := connect(c)
		if err != nil {
			return err
		}
		return action(c, node)
	}
}

func connect(c *cli.Context) (*remote, error) {
	transport := &http.Transport{ResponseHeaderTimeout: 2 * time.Minute, TLSHandshakeTimeout: 10 * time.Second}
	node := &remote{ctx: c.Context, token: c.String("token"), http: &http.Client{Transport: transport}}
	dir, server := c.String("data"), strings.TrimRight(c.String("server"), "/")
	switch {
	case server != "":
		if err := checkServer(server); err != nil {
			return nil, err
		}
		roots, err := trustedRoots(c)
		node.base, node.hint = server, "check --server, and give --ca DIR/tls/ca.pem if the node made its own certificate"
		transport.TLSClientConfig = &tls.Config{RootCAs: roots, MinVersion: tls.VersionTLS12}
		transport.DialContext = (&net.Dialer{Timeout: 10 * time.Second}).DialContext
		return node, err
	case dir != "":
		node.base, node.hint = "http://carewire", fmt.Sprintf("start it with `carewire serve --data %s`, and run this as the same user", dir)
		transport.DialContext = func(ctx context.Context, _, _ string) (net.Conn, error) { return edge.DialLocal(ctx, dir) }
		return node, nil
	}
	return nil, errors.New("no node is named; give --data DIR for one on this machine, or --server URL and --token T")
}

func checkServer(server string) error {
	if !model.IsWebURL(server) {
		return errors.New("--server must be an address such as https://care.example")
	}
	if u, _ := url.Parse(server); u.Scheme == "http" && !isLoopback(u.Hostname()) {
		return errors.New("--server must start with https:// unless it is on this machine; the token would travel in the clear")
	}
	return nil
}

func isLoopback(host string) bool {
	ip, _ := netip.ParseAddr(host)
	return host == "localhost" || ip.IsLoopback()
}

func trustedRoots(c *cli.Context) (*x509.CertPool, error) {
	roots, err := x509.SystemCertPool()
	if err != nil {
		roots = x509.NewCertPool()
	}
	if dir := c.String("data"); dir != "" {
		own, _ := os.ReadFile(edge.AuthorityFile(dir)) // there is none if the node was given a certificate
		roots.AppendCertsFromPEM(own)
	}
	if file := c.String("ca"); file != "" {
		if text, err := os.ReadFile(file); err != nil || !roots.AppendCertsFromPEM(text) {
			return nil, fmt.Errorf("--ca %s is not a readable PEM certificate; a node's own is DIR/tls/ca.pem", file)
		}
	}
	return roots, nil
}

// adminPath returns a path of the admin API, with each part escaped.
func adminPath(parts ...string) string {
	path := "/api/v1/admin"
	for _, part := range parts {
		path += "/" + strings.ReplaceAll(url.PathEscape(part), ".", "%2E")
	}
	return path
}

// call sends body as JSON and reads the reply into reply. Either may be nil.
func (r *remote) call(method, path string, body, reply any) error {
	var text []byte
	if body != nil {
		var err error
		if text, err = json.Marshal(body); err != nil {
			return err
		}
	}
	return r.exchange(method, path, "application/json", text, reply)
}

func (r *remote) exchange(method, path, contentType string, body []byte, reply any) error {
	stream, err := r.open(method, path, contentType, body)
	if err != nil {
		return err
	}
	defer stream.Close()
	return readReply(stream, reply)
}

// get reads a reply, and returns its headers too.
func (r *remote) get(path string, query url.Values, reply any) (http.Header, error) {
	response, err := r.send(http.MethodGet, path+"?"+query.Encode(), "application/json", nil)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	return response.Header, readReply(response.Body, reply)
}

func readReply(stream io.Reader, reply any) error {
	if reply == nil {
		return nil
	}
	if err := json.NewDecoder(stream).Decode(reply); err != nil {
		return fmt.Errorf("the reply cannot be read (%w); is this a Carewire node?", err)
	}
	return nil
}

// open returns the body of a successful reply.
func (r *remote) open(method, path, contentType string, body []byte) (io.ReadCloser, error) {
	response, err := r.send(method, path, contentType, body)
	if err != nil {
		return nil, err
	}
	return response.Body, nil
}

// send returns a successful reply. A read waits a little for a node that is
// starting or electing a leader.
func (r *remote) send(method, path, contentType string, body []byte) (*http.Response, error) {
	giveUp := time.Now().Add(5 * time.Second)
	for {
		request, err := http.NewRequestWithContext(r.ctx, method, r.base+path, bytes.NewReader(body))
		if err != nil {
			return nil, err
		}
		request.Header.Set("Content-Type", contentType)
		request.Header.Set("Accept", "application/json")
		if r.token != "" {
			request.Header.Set("Authorization", "Bearer "+r.token)
		}
		response, err := r.http.Do(request)
		if err != nil {
			return nil, fmt.Errorf("the node cannot be reached (%w); %s", errors.Unwrap(err), r.hint)
		}
		if response.StatusCode < http.StatusMultipleChoices {
			return response, nil
		}
		err = refusalOf(response)
		if response.StatusCode != http.StatusServiceUnavailable || method != http.MethodGet ||
			time.Now().After(giveUp) || !routine.Sleep(r.ctx, 250*time.Millisecond) {
			return nil, err
		}
	}
}

// refusalOf reads an API error, and closes the reply.
func refusalOf(response *http.Response) error {
	defer response.Body.Close()
	var refusal api.Error
	if json.NewDecoder(io.LimitReader(response.Body, 64<<10)).Decode(&refusal) != nil || refusal.Error == "" {
		return fmt.Errorf("the server answered %s; is this a Carewire node?", response.Status)
	}
	if refusal.Error == "access_denied" {
		return fmt.Errorf("%s Give a current access token with --token", refusal.ErrorDescription)
	}
	if response.StatusCode == http.StatusInternalServerError {
		return fmt.Errorf("%s (the node's log names it request %s)", refusal.ErrorDescription, response.Header.Get(edge.RequestIDHeader))
	}
	return errors.New(refusal.ErrorDescription)
}
