//go:build linux

package fault_test

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/carewire/carewire/test/harness"
	"github.com/carewire/carewire/transport/api"
	"github.com/carewire/carewire/transport/edge"
)

// node is a member of a trial's cluster, with a host, a disk and a clock of its own.
type node struct {
	*harness.Node
	t         *testing.T
	name      string
	host      int
	disk      *disk
	clockFile string
	door      *http.Client
}

func newDoor(dir string) *http.Client {
	return &http.Client{Transport: &http.Transport{
		MaxIdleConnsPerHost: 64,
		DialContext:         func(ctx context.Context, _, _ string) (net.Conn, error) { return edge.DialLocal(ctx, dir) },
	}}
}

const noAnswer = 0

type answer struct {
	request string
	status  int
	retry   bool // it has Retry-After
	body    []byte
}

func (a answer) Error() string {
	return fmt.Sprintf("%s: status %d: %.300s", a.request, a.status, a.body)
}

// ask makes a request, as the operator if there is no token. It may be called from any goroutine.
func (n *node) ask(ctx context.Context, token, method, path, body string) answer {
	a := answer{request: fmt.Sprint(method, " ", path, " on ", n.name)}
	request, _ := http.NewRequestWithContext(ctx, method, "http://carewire"+path, strings.NewReader(body))
	if token != "" {
		request.Header.Set("Authorization", "Bearer "+token)
	}
	response, err := n.door.Do(request)
	if err == nil {
		defer response.Body.Close()
		a.body, err = io.ReadAll(response.Body)
	}
	if err != nil {
		a.body = []byte(err.Error())
		return a
	}
	a.status, a.retry = response.StatusCode, response.Header.Get("Retry-After") != ""
	return a
}

// crashStart is what says why a process has crashed, which its last lines do not.
var crashStart = regexp.MustCompile(`(?m)^(panic:|fatal error:)(.*\n){0,30}`)

// try is ask for the test's own goroutine. No node may end unless a fault has ended it.
func (n *node) try(token, method, path, body string) answer {
	n.t.Helper()
	if !n.Running() {
		n.t.Fatalf("%s has ended with exit code %d\n%s", n.name, n.Wait(), crashStart.FindString(n.Log.String()))
	}
	ctx, cancel := context.WithTimeout(n.t.Context(), harness.Patience)
	defer cancel()
	return n.ask(ctx, token, method, path, body)
}

// insist repeats a request while the node is unavailable, and returns the body.
func (n *node) insist(token, method, path, body string, want ...int) []byte {
	n.t.Helper()
	var a answer
	harness.Eventually(n.t, func() error {
		if a = n.try(token, method, path, body); a.status == noAnswer || a.status == http.StatusServiceUnavailable {
			return a
		}
		return nil
	})
	if !slices.Contains(want, a.status) {
		n.t.Fatal(a)
	}
	return a.body
}

// awaitStatus waits until what the node says of its cluster is as wanted.
func (n *node) awaitStatus(wanted string, holds func(api.ClusterStatus) bool) (status api.ClusterStatus) {
	n.t.Helper()
	harness.Eventually(n.t, func() error {
		status = api.ClusterStatus{}
		harness.Must(n.t, json.Unmarshal(n.insist("", http.MethodGet, "/api/v1/admin/cluster", "", http.StatusOK), &status))
		if status.Leader == "" || !holds(status) {
			return fmt.Errorf("%s does not say that %s: %+v", n.name, wanted, status)
		}
		return nil
	})
	return status
}

// in returns what a status says of the node.
func (n *node) in(status api.ClusterStatus) api.ClusterNode {
	for _, member := range status.Nodes {
		if member.Name == n.name {
			return member
		}
	}
	return api.ClusterNode{}
}

var termMetric = regexp.MustCompile(`(?m)^carewire_raft_term (\d+)`)

func (n *node) term() string {
	return string(termMetric.FindSubmatch(n.insist("", http.MethodGet, "/metrics", "", http.StatusOK))[1])
}

// watchLog returns a function that reports whether the node has logged a text since this call.
func (n *node) watchLog() func(text string) bool {
	before := len(n.Log.String())
	return func(text string) bool { return strings.Contains(n.Log.String()[before:], text) }
}
