// Package cli_test holds what a newcomer sees of the command line.
package cli_test

import (
	"encoding/json"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/carewire/carewire/test/harness"
	"github.com/carewire/carewire/transport/api"
	"github.com/carewire/carewire/transport/edge"
)

func expectFailure(t *testing.T, result harness.Result, want string) {
	t.Helper()
	if result.Code == 0 || result.Stdout != "" || !strings.Contains(result.Stderr, want) {
		t.Errorf("want a failure that says %q, got %+v", want, result)
	}
}

func TestTheDemoShowsALiveAndAMissedNotification(t *testing.T) {
	t.Parallel()
	demo := harness.StartDemo(t)
	listen := exec.Command(harness.Binary(t), "listen", "erika", "--password-stdin", "--data", demo.Dir)
	listen.Stdin = strings.NewReader("demo-password\n")
	listener := harness.Spawn(t, listen, &harness.Output{})
	listener.AwaitOutput("Listening")
	demo.Run("notify", "sunrise", "c-1001", "Moved \x1b[31m")
	listener.AwaitOutput(`Moved \u001b[31m` + "\n")

	demo.Stop()
	listener.AwaitOutput("Offline")
	expectFailure(t, harness.Command(t, "", "serve", "--data", demo.Dir), "sample people")
	listener.Signal(syscall.SIGSTOP)
	demo.Start()
	demo.Run("notify", "sunrise", "c-1001", "While away")
	listener.Signal(syscall.SIGCONT)
	listener.AwaitOutput("While away  (missed while away)")
	listener.Stop()
}

func TestServeRefusesWhatWouldDoHarm(t *testing.T) {
	t.Parallel()
	node := harness.Start(t)
	newer := t.TempDir()
	harness.Must(t, os.WriteFile(filepath.Join(newer, "format"), []byte("99\n"), 0o600))
	busy := strings.TrimPrefix(node.URL, "https://")
	for want, args := range map[string][]string{
		"in use by another carewire": {"serve", "--data", node.Dir},
		busy + " is already in use":  {"serve", "--data", t.TempDir(), "--listen", busy},
		"run a newer release":        {"serve", "--data", newer},
		"--data is missing":          {"serve"},
		"USERNAME is missing":        {"office", "user", "remove", "", "--data", t.TempDir()},
		"go together":                {"serve", "--data", t.TempDir(), "--tls-cert", "cert.pem"},
		"loopback only":              {"demo", "--data", t.TempDir(), "--listen", ":8443"},
		"a folder of its own":        {"demo", "--data", node.Dir},
	} {
		expectFailure(t, harness.Command(t, "", args...), want)
	}
	var people []api.Account
	if node.RunJSON(&people, "user", "list"); people == nil || len(people) > 0 {
		t.Errorf("serve starts with the accounts %v", people)
	}
}

func TestCommandsManageANodeLocallyAndRemotely(t *testing.T) {
	t.Parallel()
	node := harness.New(t, "serve")
	node.Dir = filepath.Join(node.Dir, strings.Repeat("longer-than-a-socket-path-", 5))
	node.Start()

	var org api.AddedOrganization
	result := harness.Command(t, "", "--data", node.Dir, "org", "add", "--json", "sunrise", "--name", "Sunrise\x1b[2J")
	harness.Must(t, json.Unmarshal([]byte(result.Stdout), &org))
	var client api.ClientCredentials
	node.RunJSON(&client, "client", "add", "App", "--grant", "password")
	result = node.Command(harness.Password+"\r\n", "user", "add", "ada", "--role", "admin", "--org", "sunrise=a-1",
		"--firstname", "Ada", "--lastname", "Madeup", "--password-stdin")
	if org.ID != "sunrise" || org.ClientSecret == "" || client.ClientSecret == "" || result.Code != 0 {
		t.Fatalf("got %+v, %+v and %+v", org, client, result)
	}

	token := node.SignIn("ada", harness.Password)
	remote := func(token string, args ...string) harness.Result {
		return harness.Command(t, "", append(args, "--server", node.URL, "--ca", edge.AuthorityFile(node.Dir), "--token", token)...)
	}
	for want, args := range map[string][]string{
		`Sunrise\u001b[2J`: {"org", "list"},
		client.ClientID:    {"client", "list"},
		"sunrise=a-1":      {"user", "list"},
		"user/1":           {"actors", "list", "--kind", "user"},
		"inboxHead":        {"actors", "show", "user/1"},
	} {
		if result := remote(token, args...); !strings.Contains(result.Stdout, want) {
			t.Errorf("%v: want %q, got %+v", args, want, result)
		}
	}

	for want, result := range map[string]harness.Result{
		"administrator":           remote(node.AddAccount("eva", api.RoleExpert).Token, "org", "list"),
		"--token":                 remote("wrong", "org", "list"),
		"exists already":          node.Command("", "org", "add", "sunrise", "--name", "Again"),
		"IANA time zone":          node.Command("", "org", "add", "x", "--name", "X", "--time-zone", "Mars"),
		"--name is missing":       node.Command("", "org", "add", "x"),
		"must be one of":          node.Command("", "client", "add", "X", "--grant", "magic"),
		"there is no actor":       node.Command("", "actors", "show", "user/999"),
		`no command "frobnicate"`: node.Command("", "org", "frobnicate"),
		"carewire serve":          harness.Command(t, "", "org", "list", "--data", t.TempDir()),
	} {
		expectFailure(t, result, want)
	}
	node.As("").Get("/api/v1/admin/users").Expect(http.StatusUnauthorized)

	node.Stop()
	secrets := []string{token, org.ClientSecret, client.ClientSecret, harness.Password}
	harness.Must(t, harness.NoTrace(node.Dir, secrets...))
	for _, secret := range secrets {
		if strings.Contains(node.Log.String(), secret) {
			t.Errorf("the log holds %q", secret)
		}
	}
}
