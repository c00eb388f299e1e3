package access_test

import (
	"errors"
	"fmt"
	"maps"
	"net/http"
	"regexp"
	"slices"
	"strings"

	"github.com/carewire/carewire/test/harness"
	"github.com/carewire/carewire/transport/api"
)

// look is one person who looks through one app.
type look struct {
	*world
	viewer *account
	appID  string
	app    harness.Client
	scope  string
}

// compare asks every read route as everyone, through each kind of app. The
// organisations' own apps take turns.
func (w *world) compare(org string) {
	for _, viewer := range w.people() {
		for _, appID := range []string{"carewire", "vendor", "console", "password", org} {
			l := look{world: w, viewer: viewer, appID: appID, app: w.devices[viewer].apps[appID]}
			if appID == org {
				l.scope = org
			}
			for _, route := range slices.Sorted(maps.Keys(ownRoutes)) {
				ownRoutes[route](l, route)
			}
			for _, route := range slices.Sorted(maps.Keys(personRoutes)) {
				for _, person := range w.accounts {
					personRoutes[route](l, strings.Replace(route, "{userId}", person.id, 1), person)
				}
			}
			l.administer()
		}
	}
	w.compareGrants()
	if w.system.down.Swap(false) {
		w.awaitSystems()
	}
}

// awaitSystems waits until the node tries the planning systems again.
func (w *world) awaitSystems() {
	for _, a := range w.people() {
		harness.Eventually(w, func() error {
			if reply := w.devices[a].apps["carewire"].Get("/api/v1/users/me/tasks"); reply.Status != http.StatusOK || reply.Header.Get("Carewire-Stale") != "" {
				return errors.New("the tasks are stale")
			}
			return nil
		})
	}
}

func (l look) fail(path, format string, args ...any) {
	l.Helper()
	l.Fatalf("after %q, %s through %s: %s: %s", l.happened, l.viewer.username, l.appID, path, fmt.Sprintf(format, args...))
}

var markPattern = regexp.MustCompile(`[a-z]+\.M\d+`)

func marksIn(text []byte) []string { return set(markPattern.FindAllString(string(text), -1)) }

func set(items []string) []string { return slices.Compact(slices.Sorted(slices.Values(items))) }

func marksOf(kind string, places []*place) (marks []string) {
	for _, p := range filter(places, func(p *place) bool { return p.userID != "" }) {
		marks = append(marks, kind+"."+p.mark)
	}
	return marks
}

func (l look) same(path string, got, want []string) {
	l.Helper()
	if !slices.Equal(set(got), set(want)) {
		l.fail(path, "got %v, want %v", set(got), set(want))
	}
}

// amount is how many of the marks that someone may see a reply must have.
type amount int

const (
	all amount = iota
	some
	anyOrNone
)

// shows compares a reply with the marks that the viewer may see. Without its
// organisation it may show less, but never more.
func (l look) shows(path string, want []string, needed amount) harness.Reply {
	l.Helper()
	reply := l.app.Get(path)
	got := marksIn(reply.Body)
	if l.system.down.Load() {
		needed = anyOrNone
	}
	extra := filter(got, func(mark string) bool { return !slices.Contains(want, mark) })
	if len(extra) > 0 || needed == all && len(got) < len(set(want)) || needed == some && len(got) < min(len(want), 1) {
		l.fail(path, "status %d with %v, want %v: %.200s", reply.Status, got, want, reply.Body)
	}
	return reply
}

func (l look) refused(path string, status int) {
	l.Helper()
	if reply := l.app.Get(path); reply.Status != status {
		l.fail(path, "status %d, want %d: %.200s", reply.Status, status, reply.Body)
	}
}

func (w *world) readRoutes() (paths []string) {
	for path, methods := range harness.Get[struct{ Paths map[string]object }](w.node.As(""), "/api/v1/openapi.json").Paths {
		if methods["get"] != nil {
			paths = append(paths, path)
		}
	}
	return paths
}

var placeholder = regexp.MustCompile(`\{\w+\}`)

func (w *world) requireEveryReadRouteKnown() {
	for _, path := range w.readRoutes() {
		switch {
		case forAdministrators.MatchString(path), strings.HasPrefix(path, "/care/"):
			w.closedRoutes = append(w.closedRoutes, placeholder.ReplaceAllString(path, "1"))
		case ownRoutes[path] == nil && personRoutes[path] == nil && !slices.Contains(otherRoutes, path):
			w.Errorf("GET %s is new: say in routes_test.go what the model expects of it", path)
		}
	}
}

// administer expects people to be shut out of the routes of administrators and organisations.
func (l look) administer() {
	may := l.viewer.admin && l.scope == "" && l.appID != "vendor"
	if may {
		l.refused("/api/v1/admin/users", http.StatusOK)
	}
	for _, path := range l.closedRoutes {
		if !may || strings.HasPrefix(path, "/care/") {
			l.refused(path, http.StatusForbidden)
		}
	}
}

// compareGrants asks each organisation about each of its ids.
func (w *world) compareGrants() {
	for _, org := range organizations {
		for _, userID := range userIDs {
			reply := w.orgs[org].Get("/care/users/" + userID + "/rights")
			a := w.holder(org, userID)
			if a == nil {
				reply.Expect(http.StatusNotFound)
				continue
			}
			var listed []api.UserRight
			reply.Expect(http.StatusOK).Into(&listed)
			got := filter(listed, func(g api.UserRight) bool { return g.ValidTo.IsZero() })
			want := filter(w.grants, func(g *grant) bool { return g.client == a.in(org) || g.client.org == org && g.heldBy(a) })
			if len(got) != len(want) {
				w.Fatalf("after %q, %s lists %d grants for %s, want %d: %s", w.happened, org, len(got), userID, len(want), reply.Body)
			}
		}
	}
}
