// Package privacy_test holds the audit trail, export and erasure against the real binary.
package privacy_test

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/coder/websocket"

	"github.com/carewire/carewire/test/harness"
	"github.com/carewire/carewire/transport/api"
	"github.com/carewire/carewire/transport/push"
)

type object = map[string]any

// marker is in everything that is written about the person who is to be erased.
const marker = "zq7marker"

// startSystem is a planning system that says something of everyone it is asked about.
func startSystem(t *testing.T) string {
	start := time.Now().Add(48 * time.Hour).Truncate(time.Second)
	visit := func(user string) object {
		return object{
			"id": "visit-" + user, "userId": user, "subject": "Care of " + user, "status": "planned",
			"plannedFrom": start, "plannedTo": start.Add(time.Hour), "isCancelable": true,
		}
	}
	person := func(id string) object {
		return object{"id": id, "firstname": id, "lastname": "Example", "type": "client"}
	}
	mux := http.NewServeMux()
	route := func(pattern string, answer func(r *http.Request, user string) any) {
		mux.HandleFunc(pattern, func(w http.ResponseWriter, r *http.Request) {
			_ = json.NewEncoder(w).Encode(answer(r, r.PathValue("user")))
		})
	}
	route("GET /users/{user}", func(_ *http.Request, user string) any { return person(user) })
	route("GET /users/{user}/caremissions", func(_ *http.Request, user string) any { return []object{visit(user)} })
	route("GET /caremissions/{user}", func(_ *http.Request, id string) any { return visit(strings.TrimPrefix(id, "visit-")) })
	route("GET /users/{user}/contactpersons", func(*http.Request, string) any { return []object{person("the-neighbour")} })
	route("GET /users/{user}/vitaldata", func(_ *http.Request, user string) any {
		return []object{{"id": "v", "userId": user, "timestamp": time.Now(), "value": "120/80", "type": "bloodPressure"}}
	})
	route("POST /users/{user}/careplan", func(r *http.Request, user string) any {
		return []object{{"id": "p", "userId": user, "date": r.FormValue("from"), "dayTime": "noon", "Service": object{"id": "s", "name": "Lunch"}}}
	})
	route("POST /users/{user}/invoices", func(r *http.Request, user string) any {
		return []object{{"id": "i", "userId": user, "date": r.FormValue("to"), "totalAmount": 120.5, "fileReferenceId": "f"}}
	})
	file := func(*http.Request, string) any {
		return object{"id": "f", "data": "ZmlsZQ==", "contentType": "image/png"}
	}
	route("POST /users/{user}/file/f", file)
	route("POST /users/{user}/picture", file)
	route("GET /tasks", func(*http.Request, string) any { return []object{} })
	route("POST /tasks", func(r *http.Request, _ string) any {
		var task object
		_ = json.NewDecoder(r.Body).Decode(&task)
		if task["type"] == "phoneCallback" {
			task["status"], task["resolution"], task["resolutionComment"] = "completed", "done", task["description"]
		}
		return task
	})
	system := httptest.NewServer(mux)
	t.Cleanup(system.Close)
	return system.URL
}

func addOrganization(t *testing.T, node *harness.Node, id string) harness.Organization {
	org := node.AddOrganizationWith(api.NewOrganization{ID: id, Name: "Sample Care", URL: startSystem(t), Token: "sample"})
	org.SetDeadline(20 * time.Second)
	return org
}

func allow(org harness.Organization, client, helper string, rights ...string) {
	grant := api.UserRightUpdate{HelperUserID: helper, Rights: api.Each(rights, func(id string) api.RightUpdate { return api.RightUpdate{ID: id} })}
	org.Do(http.MethodPut, "/care/users/"+client+"/rights", []api.UserRightUpdate{grant}).Expect(http.StatusOK)
}

// of returns a path under a person in the App API.
func of(p harness.Person, rest string) string { return "/api/v1/users/" + p.ID + "/" + rest }

func awaitNotification(t *testing.T, p harness.Person, text string) {
	t.Helper()
	harness.Eventually(t, func() error {
		if inbox := string(p.Get(of(p, "notifications")).Body); !strings.Contains(inbox, text) {
			return fmt.Errorf("no %q in %s", text, inbox)
		}
		return nil
	})
}

// expectSignedOut reads a socket to its end.
func expectSignedOut(t *testing.T, socket *harness.Socket) {
	t.Helper()
	for {
		if _, err := socket.Try(); err != nil {
			equal(t, websocket.CloseStatus(err), push.CloseSignIn)
			return
		}
	}
}

func equal[T comparable](t *testing.T, got, want T) {
	t.Helper()
	if got != want {
		t.Fatalf("got %v, want %v", got, want)
	}
}
