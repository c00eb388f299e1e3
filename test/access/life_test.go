// Package access_test holds who may see what against the real binary, while
// people join, change and leave.
package access_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"net/http"
	"testing"
	"time"

	"github.com/carewire/carewire/test/harness"
	"github.com/carewire/carewire/transport/api"
)

var (
	seed  = flag.Uint64("seed", 1, "chooses what happens")
	steps = flag.Int("steps", 20, "how many things happen")

	organizations = []string{"north", "east", "west"}
	userIDs       = []string{"1", "2", "3"} // the same in each organisation
)

// maxPeople is how many can sign in. Each step asks as each of them about everyone.
const maxPeople = 4

// world is a node, and the model that it is compared with.
type world struct {
	model
	*testing.T
	random   *rand.Rand
	node     *harness.Node
	system   *system
	orgs     map[string]harness.Organization
	devices  map[*account]*devices
	written  map[[2]*account]bool // who has sent whom a message
	serial   int
	happened string

	closedRoutes []string // to people, whatever they are to anyone
}

// devices are what one person is signed in on.
type devices struct {
	browser    *browser
	apps       map[string]harness.Client // by client id
	phone      *harness.Phone
	screenshot string
	calendars  map[string]string // each address that they were ever given, and its scope
}

func TestEveryoneSeesWhatTheModelSaysWhateverHappens(t *testing.T) {
	t.Parallel()
	w := &world{
		T: t, random: rand.New(rand.NewPCG(*seed, 0)), system: startSystem(t),
		node: harness.Start(t, "--max-person-rate", "100000", "--reminder-lead", "0"),
		orgs: map[string]harness.Organization{}, devices: map[*account]*devices{}, written: map[[2]*account]bool{},
	}
	w.requireEveryReadRouteKnown()
	addApp(w.node, api.OAuthClient{ClientID: "vendor"})
	addApp(w.node, api.OAuthClient{ClientID: "console", Admin: true})
	for _, id := range organizations {
		w.addOrganization(id)
	}
	for range 40 { // so that the first steps find something to take away
		w.happen(growth)
	}
	for step := 1; step <= *steps && !t.Failed(); {
		// Every kind has its turn before any has a second.
		for _, i := range w.random.Perm(len(events)) {
			if step <= *steps && w.happen(events[i:i+1]) {
				w.compare(organizations[step%len(organizations)])
				step++
			}
		}
	}
}

// happen tries one of some events, and reports whether it found someone to happen to.
func (w *world) happen(among []event) bool {
	for range 10 {
		if w.happened = pick(w, among)(w); w.happened != "" {
			w.Log(w.happened)
			return true
		}
	}
	return false
}

func pick[T any](w *world, among []T) (picked T) {
	if len(among) > 0 {
		picked = among[w.random.IntN(len(among))]
	}
	return picked
}

func (w *world) next(prefix string) string {
	w.serial++
	return fmt.Sprint(prefix, w.serial)
}

func (w *world) addOrganization(id string) {
	w.orgs[id] = w.node.AddOrganizationWith(api.NewOrganization{ID: id, Name: "Sample Care", URL: w.system.URL + "/" + id})
	w.orgs[id].SetDeadline(20 * time.Second)
	addApp(w.node, api.OAuthClient{ClientID: id, OrganizationID: id})
	for _, d := range w.devices {
		d.apps[id] = d.browser.open(id)
	}
}

func (w *world) signIn(a *account) {
	d := &devices{browser: newBrowser(w.T, w.node, a.username), apps: map[string]harness.Client{}, calendars: map[string]string{}}
	for _, id := range append([]string{"carewire", "vendor", "console"}, organizations...) {
		d.apps[id] = d.browser.open(id)
	}
	d.apps["password"] = d.browser.typeInto("vendor")
	d.phone = harness.PlugIn(w.T, w.node, d.apps["carewire"])
	if old := w.devices[a]; old != nil {
		d.screenshot = old.screenshot
	} else {
		var stored api.StoredScreenshot
		d.apps["carewire"].Do(http.MethodPut, "/cxc/API/data", harness.Picture(w, 1)).Expect(http.StatusOK).Into(&stored)
		d.screenshot = stored.FileID
	}
	w.devices[a] = d
}

func (w *world) people() []*account {
	return filter(w.accounts, func(a *account) bool { return a.username != "" })
}

// holder returns who has an organisation's id, or nil.
func (w *world) holder(org, userID string) *account {
	return pick(w, filter(w.accounts, func(a *account) bool { return a.in(org).userID == userID }))
}

// someone returns a place that has an id, with its account, or nil.
func (w *world) someone() (*account, *place) {
	org := pick(w, organizations)
	if a := w.holder(org, pick(w, userIDs)); a != nil {
		return a, a.in(org)
	}
	return nil, nil
}

// accountAt asks the server for the id of the account behind a place.
func (w *world) accountAt(p *place) string {
	for _, a := range harness.Get[[]api.Account](w.node.Operator(), "/api/v1/admin/users?limit=1000") {
		for _, m := range a.Organizations {
			if m.OrganizationID == p.org && m.UserID == p.userID {
				return a.ID
			}
		}
	}
	w.Fatalf("no account has %v", p)
	return ""
}
