// Package office_test runs Care Office and a node as two processes, as an agency would.
package office_test

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/carewire/carewire/office"
	"github.com/carewire/carewire/test/harness"
	"github.com/carewire/carewire/transport/api"
	"github.com/carewire/carewire/transport/edge"
)

const orgToken = "a-token-for-the-webhooks"

// agency is an office's folder, and the process that serves from it.
type agency struct {
	*harness.Process
	t        *testing.T
	dir, url string
	log      harness.Output
}

func newAgency(t *testing.T) *agency {
	a := &agency{t: t, dir: filepath.Join(t.TempDir(), "office"), url: "http://" + harness.Address(t)}
	t.Cleanup(func() {
		if log := a.log.String(); t.Failed() || strings.Contains(log, "DATA RACE") || strings.Contains(log, "panic") {
			t.Errorf("the office's log:\n%s", log)
		}
	})
	return a
}

func (a *agency) serve(node *harness.Node, organization harness.Organization) {
	a.t.Helper()
	a.Process = harness.Spawn(a.t, exec.Command(harness.Binary(a.t), "office", "serve", "--data", a.dir, "--name", "Sample Care",
		"--http-listen", strings.TrimPrefix(a.url, "http://"), "--server", node.URL, "--ca", edge.AuthorityFile(node.Dir),
		"--client-id", organization.ClientID, "--client-secret", organization.ClientSecret, "--org-token", orgToken), &a.log)
	harness.Eventually(a.t, func() error {
		response, err := http.Get(a.url + "/signin")
		if err != nil {
			return err
		}
		return response.Body.Close()
	})
}

func (a *agency) command(input string, args ...string) harness.Result {
	a.t.Helper()
	return harness.Command(a.t, input, append([]string{"office", "--data", a.dir}, args...)...)
}

// run runs a command that must succeed, and reads its JSON.
func (a *agency) run(into any, args ...string) harness.Result {
	a.t.Helper()
	result := a.command(harness.Password, append(args, "--json")...)
	if result.Code != 0 {
		a.t.Fatalf("office %v: %s", args, result.Stderr)
	}
	harness.Must(a.t, json.Unmarshal([]byte(result.Stdout), into))
	return result
}

func (a *agency) sheet(text string) (path string) {
	path = filepath.Join(a.t.TempDir(), "sheet.csv")
	harness.Must(a.t, os.WriteFile(path, []byte(text), 0o600))
	return path
}

func (a *agency) awaitEmptyOutbox() {
	a.t.Helper()
	harness.Eventually(a.t, func() error {
		var status office.Status
		if a.run(&status, "status"); status.WaitingMessages+status.RefusedMessages > 0 {
			return fmt.Errorf("the office has %+v", status)
		}
		return nil
	})
}

// desk is a coordinator's browser.
type desk struct {
	t      *testing.T
	client *http.Client
	url    string
	page   string
}

func signIn(t *testing.T, base, password string) *desk {
	t.Helper()
	jar, err := cookiejar.New(nil)
	harness.Must(t, err)
	d := &desk{t: t, url: base, client: &http.Client{Jar: jar, Timeout: harness.Patience}}
	d.show(d.client.PostForm(base+"/signin", url.Values{"username": {"cora"}, "password": {password}}))
	return d
}

func (d *desk) show(response *http.Response, err error) {
	d.t.Helper()
	harness.Must(d.t, err)
	defer response.Body.Close()
	page, err := io.ReadAll(response.Body)
	harness.Must(d.t, err)
	if d.page = string(page); response.StatusCode != http.StatusOK {
		d.t.Fatalf("%s: %s\n%s", response.Request.URL, response.Status, page)
	}
}

// find returns the group of a pattern that must be on the page.
func (d *desk) find(pattern string) string {
	d.t.Helper()
	match := regexp.MustCompile(pattern).FindStringSubmatch(d.page)
	if match == nil {
		d.t.Fatalf("the page lacks %s:\n%s", pattern, d.page)
	}
	return match[len(match)-1]
}

func (d *desk) open(path string) {
	d.t.Helper()
	d.show(d.client.Get(d.url + path))
}

func (d *desk) submit(path string, form url.Values) {
	d.t.Helper()
	form.Set("form", d.find(`name="form" value="(\w+)"`))
	d.show(d.client.PostForm(d.url+path, form))
}

// resolve grants the open task that is listed under a title.
func (d *desk) resolve(title string, form url.Values) {
	d.t.Helper()
	d.open("/")
	path := d.find(`href="([^"]+)">` + title)
	d.open(path)
	form.Set("action", "done")
	d.submit(path, form)
}

func (d *desk) letter(userID string) (token string) {
	d.t.Helper()
	d.submit("/letter?id="+userID, url.Values{})
	return d.find(`class="code">([^<]+)`)
}

// awaitNotification reads a socket up to the notification that has some words.
func awaitNotification(socket *harness.Socket, words string) *api.InboxNotification {
	for {
		if frame := socket.Next(); frame.Notification != nil && strings.Contains(frame.Notification.Subject+frame.Notification.Description, words) {
			return frame.Notification
		}
	}
}
