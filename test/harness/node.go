package harness

import (
	"cmp"
	"context"
	"crypto/tls"
	"crypto/x509"
	"encoding/json"
	"fmt"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/carewire/carewire/transport/edge"
)

// Node is one carewire process with a data folder and addresses of its own.
// Its SIP and TURN listeners are off unless its flags say otherwise.
type Node struct {
	*Process
	Dir            string
	URL            string // HTTPS
	PlainURL       string
	ClusterAddress string
	Log            *Output
	// Args are the command and its flags, and may be changed between launches.
	Args []string
	// Program is the binary of the next launch, if not the checkout's; see [Release].
	Program string
	// Env holds further settings, and Wrapper a command that runs the binary.
	Env, Wrapper []string
	// HTTP trusts the node's certificate authority, and follows no redirect.
	HTTP *http.Client

	t     testing.TB
	local *http.Client
	app   func() string
}

// Start runs `carewire serve` with the given flags, and waits until it is ready.
func Start(t testing.TB, flags ...string) *Node {
	t.Helper()
	n := New(t, append([]string{"serve"}, flags...)...)
	n.Start()
	return n
}

// StartDemo runs `carewire demo`, and waits until its sample data is there.
func StartDemo(t testing.TB, flags ...string) *Node {
	t.Helper()
	n := New(t, append([]string{"demo"}, flags...)...)
	n.Launch()
	n.AwaitOutput("Try this")
	return n
}

// New prepares a node without launching it.
func New(t testing.TB, args ...string) *Node {
	t.Helper()
	n := &Node{
		Dir:            filepath.Join(t.TempDir(), "data"),
		URL:            "https://" + Address(t),
		PlainURL:       "http://" + Address(t),
		ClusterAddress: Address(t),
		Log:            &Output{},
		Args:           args,
		t:              t,
	}
	n.HTTP = &http.Client{
		Transport:     &http.Transport{DialTLSContext: n.dialTLS, MaxIdleConnsPerHost: 256},
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
		Timeout:       Patience,
	}
	n.local = &http.Client{Timeout: Patience, Transport: &http.Transport{
		DisableKeepAlives: true,
		DialContext:       func(ctx context.Context, _, _ string) (net.Conn, error) { return edge.DialLocal(ctx, n.Dir) },
	}}
	n.app = sync.OnceValue(n.addApp)
	t.Cleanup(n.checkLog)
	return n
}

// Launch starts the node's process.
func (n *Node) Launch() {
	n.t.Helper()
	line := slices.Concat(n.Wrapper, []string{cmp.Or(n.Program, Binary(n.t))}, n.Args)
	command := exec.Command(line[0], line[1:]...)
	command.Env = environment(append([]string{
		"CAREWIRE_DATA=" + n.Dir,
		"CAREWIRE_LISTEN=" + strings.TrimPrefix(n.URL, "https://"),
		"CAREWIRE_HTTP_LISTEN=" + strings.TrimPrefix(n.PlainURL, "http://"),
		"CAREWIRE_CLUSTER_LISTEN=" + n.ClusterAddress,
		"CAREWIRE_SIP_LISTEN=off",
		"CAREWIRE_TURN_LISTEN=off",
		"CAREWIRE_TURN_TLS_LISTEN=off",
		"CAREWIRE_OFFICE_LISTEN=127.0.0.1:0",
	}, n.Env...)...)
	n.HTTP.CloseIdleConnections()
	n.Process = Spawn(n.t, command, n.Log)
}

// AwaitReady waits until the node can commit.
func (n *Node) AwaitReady() {
	n.t.Helper()
	Eventually(n.t, func() error {
		if !n.Running() {
			n.t.Fatalf("the node has ended:\n%s", n.Log)
		}
		reply, err := n.Operator().Try(http.MethodGet, "/readyz", nil)
		if err == nil && reply.Status != http.StatusOK {
			err = fmt.Errorf("not ready: %s", reply.Body)
		}
		return err
	})
}

// Start launches the node, and waits until it is ready.
func (n *Node) Start() {
	n.t.Helper()
	n.Launch()
	n.AwaitReady()
}

// Crash kills the node, and starts it again.
func (n *Node) Crash() {
	n.t.Helper()
	n.Kill()
	n.Start()
}

// Restart stops the node in good order, and starts it again.
func (n *Node) Restart() {
	n.t.Helper()
	n.Stop()
	n.Start()
}

// TLS returns a client configuration that trusts the node's own authority.
func (n *Node) TLS() *tls.Config {
	roots := x509.NewCertPool()
	authority, _ := os.ReadFile(edge.AuthorityFile(n.Dir)) // without it, the handshake fails
	roots.AppendCertsFromPEM(authority)
	return &tls.Config{RootCAs: roots, MinVersion: tls.VersionTLS12}
}

func (n *Node) dialTLS(ctx context.Context, network, address string) (net.Conn, error) {
	return (&tls.Dialer{Config: n.TLS()}).DialContext(ctx, network, address)
}

// Command runs a command against the node, with input on standard input.
func (n *Node) Command(input string, args ...string) Result {
	n.t.Helper()
	return Command(n.t, input, append(slices.Clone(args), "--data", n.Dir)...)
}

// Run runs a command that must succeed, and returns what it printed.
func (n *Node) Run(args ...string) string {
	n.t.Helper()
	result := n.Command("", args...)
	if result.Code != 0 {
		n.t.Fatalf("carewire %s: exit code %d: %s", strings.Join(args, " "), result.Code, result.Stderr)
	}
	return result.Stdout
}

// RunJSON is Run with --json, and reads the output.
func (n *Node) RunJSON(into any, args ...string) {
	n.t.Helper()
	Must(n.t, json.Unmarshal([]byte(n.Run(append(slices.Clone(args), "--json")...)), into))
}

func (n *Node) checkLog() {
	log := n.Log.String()
	for _, report := range strings.Split(log, "WARNING: DATA RACE")[1:] {
		// Proto.Actor reads its block list without its lock when members change.
		if report, _, _ = strings.Cut(report, "=================="); !strings.Contains(report, "remote/blocklist.go") {
			n.t.Error("the node had a data race")
		}
	}
	if strings.Contains(log, "panicked") || strings.Contains(log, "panic: ") {
		n.t.Error("the node had a panic")
	}
	if n.t.Failed() {
		n.t.Logf("the node's log:\n%s", log[max(len(log)-20_000, 0):])
	}
}

// UseSocket sends all requests through the socket in the data folder, for a node
// in another network namespace.
func (n *Node) UseSocket() {
	n.Env = append(n.Env, "CAREWIRE_LISTEN=off")
	n.HTTP, n.URL = n.local, "http://carewire"
}
