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
		if !strings.Contains(line, id) {
			continue
		}
		var turn api.TracedTurn
		harness.Must(t, json.Unmarshal([]byte(line), &turn))
		if turn.RequestID != id || turn.Message != "Deliver" || turn.CommitMs <= 0 || turn.Outcome != "ok" {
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
