package operations_test

import (
	"encoding/json"
	"fmt"
	"net/http"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/test/harness"
	"github.com/carewire/carewire/transport/api"
)

const (
	careSecret = "Wound-check-at-ten"
	ownID      = "insurance-4711"
	hookToken  = "token-of-the-webhooks"
)

// agency is a node with one organisation, whose system is down, and one client.
type agency struct {
	*harness.Node
	org        harness.Organization
	erika      harness.Person
	metricsURL string
}

func TestOneNode(t *testing.T) {
	t.Parallel()
	metrics := harness.Address(t)
	a := agency{metricsURL: "http://" + metrics}
	a.Node = harness.Start(t, "--metrics-listen", metrics, "--trusted-proxy", "127.0.0.1", "--log-level", "debug", "--backup-dir", t.TempDir())
	a.org = a.AddOrganizationWith(api.NewOrganization{ID: "sunrise", Name: "Sample Care", URL: "http://" + harness.Address(t), Token: hookToken})
	a.erika = a.org.AddPerson(ownID, api.UserTypeClient)
	a.erika.Connect("")
	a.org.Notify(ownID, careSecret)

	t.Run("care data is hidden, and secrets stay hidden when it is revealed", a.hidesAndReveals)
	t.Run("a trace shows types and timings, and ends by itself", a.traces)
	t.Run("pages of actors add up to the whole list", a.pages)
	t.Run("a stuck delivery is listed, retried and dropped", a.mendsOutbox)
	t.Run("bad input is refused with its reason", a.refuses)
	t.Run("a request id is returned and logged", a.namesRequests)
	t.Run("metrics and profiles need an administrator or their own listener", a.guardsMetrics)
	t.Run("the metrics are well formed, impersonal, and all that the alerts need", a.exportsMetrics)
	t.Run("bash completes commands, flags, kinds and actors", a.completes)
	t.Run("an administrator finds and changes people and clients", a.edits)
}

// run is Node.Run for a subtest.
func (a agency) run(t *testing.T, args ...string) string {
	t.Helper()
	result := a.Command("", args...)
	if result.Code != 0 {
		t.Fatalf("carewire %s: %+v", strings.Join(args, " "), result)
	}
	return result.Stdout
}

func (a agency) runJSON(t *testing.T, into any, args ...string) {
	t.Helper()
	harness.Must(t, json.Unmarshal([]byte(a.run(t, append(args, "--json")...)), into))
}

func (a agency) expectOneReveal(t *testing.T, actor string) {
	t.Helper()
	trail := a.run(t, "actors", "show", "audit/"+a.erika.ID, "--reveal", "--rows", "100")
	if strings.Count(trail, fmt.Sprintf(`"action":"reveal","topic":%q`, actor)) != 1 {
		t.Fatalf("the client's audit trail does not have one reveal of %s:\n%s", actor, trail)
	}
}

func (a agency) hidesAndReveals(t *testing.T) {
	actor := "user/" + a.erika.ID
	secrets := []string{"argon2", "Hash", "ecret", model.HashSecret(a.erika.Token)}
	for _, format := range []string{"--json=false", "--json"} {
		hidden := a.run(t, "actors", "show", actor, format)
		harness.Must(t, mentions(hidden, "InboxEntry", actor+"/notification/sunrise/*/*", "token/*", "notifications"))
		harness.Must(t, omits(hidden, append(secrets, careSecret, ownID, "Erika")...))
	}
	var details api.ActorDetails
	if a.runJSON(t, &details, "actors", "show", actor); details.Sockets != 1 {
		t.Errorf("one socket is counted as %d", details.Sockets)
	}

	revealed := a.run(t, "actors", "show", actor, "--reveal")
	harness.Must(t, mentions(revealed, careSecret, ownID, "Erika", "token/*", actor+"/signin/*"))
	harness.Must(t, omits(revealed, secrets...))
	a.expectOneReveal(t, actor)
	harness.Must(t, omits(a.run(t, "actors", "show", "org/sunrise", "--reveal"), hookToken))
	harness.Must(t, omits(a.run(t, "actors", "show", "client/"+a.org.ClientID, "--reveal"), model.HashSecret(a.org.ClientSecret)))
	harness.Must(t, omits(a.Log.String(), careSecret, ownID))
}

func (a agency) traces(t *testing.T) {
	output := &harness.Output{}
	trace := harness.Spawn(t, exec.Command(harness.Binary(t), "actors", "trace", "user/"+a.erika.ID, "--json", "--data", a.Dir), output)
	trace.AwaitOutput("Tracing")
	notification := api.Notification{ID: "traced", Subject: careSecret}
	id := a.org.In(t).Post(harness.NotificationPath(ownID), notification).Expect(http.StatusCreated).Header.Get("X-Request-Id")
	trace.AwaitOutput(id)
	trace.Stop()
	harness.Must(t, omits(output.String(), careSecret))
	for line := range strings.Lines(output.String()) {
		var turn api.TracedTurn
		if json.Unmarshal([]byte(line), &turn) == nil && turn.RequestID == id && (turn.Message != "Deliver" || turn.CommitMs <= 0 || turn.Outcome != "ok") {
			t.Errorf("the turn is %s", line)
		}
	}
	a.run(t, "actors", "trace", "user", "--for", "100ms")

	screens := strings.Split(strings.TrimSpace(a.run(t, "actors", "top", "--count", "2", "--interval", "100ms", "--json")), "\n")
	if len(screens) != 2 || !json.Valid([]byte(screens[1])) {
		t.Errorf("two screens are %q", screens)
	}
}

func (a agency) pages(t *testing.T) {
	var all, first, rest []api.Actor
	a.runJSON(t, &all, "actors", "list", "--kind", "client")
	result := a.Command("", "actors", "list", "--kind", "client", "--limit", "1", "--json")
	harness.Must(t, json.Unmarshal([]byte(result.Stdout), &first))
	_, cursor, _ := strings.Cut(strings.TrimSpace(result.Stderr), "--after ")
	a.runJSON(t, &rest, "actors", "list", "--kind", "client", "--after", cursor)
	if len(all) != 2 || !slices.EqualFunc(all, append(first, rest...), func(x, y api.Actor) bool { return x.ID == y.ID }) {
		t.Fatalf("%v and %v are not %v", first, rest, all)
	}

	a.run(t, "actors", "stop", "client/"+all[0].ID)
	harness.Must(t, omits(a.run(t, "actors", "list"), all[0].ID))
}

func (a agency) mendsOutbox(t *testing.T) {
	a.erika.In(t).Post("/api/v1/users/me/tasks", map[string]string{"type": "phoneCallback", "description": careSecret}).Expect(http.StatusAccepted)
	var stuck []api.OutboxLetter
	harness.Eventually(t, func() error {
		if a.runJSON(t, &stuck, "outbox", "list", "--stuck"); len(stuck) != 1 || stuck[0].Attempts == 0 {
			return fmt.Errorf("the stuck letters are %+v", stuck)
		}
		return nil
	})
	letter := stuck[0]
	harness.Must(t, mentions(a.run(t, "outbox", "list", letter.Actor), "DeliverTask", "cannot be reached"))
	harness.Must(t, mentions(a.run(t, "outbox", "retry", "--all"), letter.Actor))
	harness.Must(t, omits(a.run(t, "actors", "show", letter.Actor), careSecret, ownID))
	harness.Must(t, mentions(a.run(t, "actors", "show", letter.Actor, "--reveal"), careSecret))
	a.expectOneReveal(t, letter.Actor)

	a.run(t, "outbox", "drop", letter.Actor, letter.ID)
	harness.Must(t, omits(a.run(t, "outbox", "list"), "DeliverTask"))
	dead := a.run(t, "deadletters")
	harness.Must(t, mentions(dead, letter.Actor, "DeliverTask", "dropped by an operator"))
	harness.Must(t, omits(dead, careSecret))
}

func (a agency) refuses(t *testing.T) {
	for reason, line := range map[string]string{
		"is not KIND/ID":    "actors restart user",
		"there is no actor": "actors restart user/999",
		"the kinds are":     "actors trace nurse/1",
		"sort:":             "actors list --sort size",
		"after:":            "actors list --after 7",
		"no live node":      "actors top --node nowhere",
		"--interval":        "actors top --interval 1ms",
		"either KIND/ID":    "outbox retry",
		"has no letter":     "outbox drop user/" + a.erika.ID + " 1-1",
	} {
		if result := a.Command("", strings.Fields(line)...); result.Code == 0 || !strings.Contains(result.Stderr, reason) {
			t.Errorf("%s: %+v", line, result)
		}
	}
	for _, path := range []string{"actors", "actors/user/1?reveal=true", "supervision", "trace?kind=user", "deadletters", "outbox"} {
		a.erika.In(t).Get("/api/v1/admin/" + path).Expect(http.StatusForbidden)
	}
	a.org.In(t).Post("/api/v1/admin/actors/user/"+a.erika.ID+"/restart", nil).Expect(http.StatusForbidden)
}

func (a agency) completes(t *testing.T) {
	script := `source <("$0" completion bash)
		try() { COMP_WORDS=("$0" "$@"); COMP_CWORD=$#; _carewire; echo "${COMPREPLY[*]}"; }
		try outb
		try actors t
		try actors show --rev
		try actors list --data "$1" --kind us
		try actors show --data = "$1" or
		CAREWIRE_DATA="$1" try actors restart org/
		try actors list --data ''
		try completion ''`
	got, err := exec.Command(harness.Need(t, "bash", "bash"), "-c", script, harness.Binary(t), a.Dir).CombinedOutput()
	if want := "outbox\ntop tree trace\n--reveal\nuser\norg/\norg/sunrise\n\nbash fish zsh\n"; err != nil || string(got) != want {
		t.Fatalf("got %v and\n%s\nwant\n%s", err, got, want)
	}
}

func (a agency) edits(t *testing.T) {
	operator := a.Operator().In(t)
	for text, want := range map[string]int{"ERIKA exam": 1, ownID: 1, "erika nobody": 0} {
		var found []api.Account
		if operator.Post("/api/v1/admin/user-search", api.UserSearch{Text: text}).Into(&found); len(found) != want {
			t.Errorf("%q finds %d people, want %d", text, len(found), want)
		}
	}

	var changed api.Account
	a.AddAccount(a.erika.ID, api.RoleEmployee) // whose username is Erika's account id
	operator.Do(http.MethodPatch, "/api/v1/admin/users/"+a.erika.ID, api.AccountChange{Lastname: new("Renamed")}).Into(&changed)
	if changed.ID != a.erika.ID || changed.Lastname != "Renamed" || changed.Firstname != "Erika" {
		t.Errorf("the change went to %+v", changed)
	}

	path := "/api/v1/admin/clients/" + a.App()
	sharedWith := func(origin string) bool {
		return a.erika.In(t).With("Origin", origin).Get("/broker/users/me").Header.Get("Access-Control-Allow-Origin") == origin
	}
	for _, origins := range [][2]string{{"https://one.example", "https://two.example"}, {"https://two.example", "https://one.example"}} {
		change := api.ClientChange{Name: "Renamed", Grants: []api.Grant{api.GrantAuthorizationCode}, RedirectUris: []string{origins[0] + "/back"}}
		operator.Do(http.MethodPut, path, change).Expect(http.StatusOK)
		if !sharedWith(origins[0]) || sharedWith(origins[1]) {
			t.Errorf("the client's only origin is not %s", origins[0])
		}
	}
	operator.Do(http.MethodPut, path, api.ClientChange{Name: "Renamed", Grants: []api.Grant{api.GrantImplicit}}).Refused(http.StatusBadRequest, "redirectUris")
	operator.Do(http.MethodPut, "/api/v1/admin/clients/carewire", api.ClientChange{Name: "Mine", Grants: []api.Grant{api.GrantPassword}}).Refused(http.StatusConflict, "built in")
}
