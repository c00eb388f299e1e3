package access_test

import (
	"cmp"
	"context"
	"fmt"
	"net/http"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/coder/websocket"
	"github.com/coder/websocket/wsjson"

	"github.com/carewire/carewire/test/harness"
	"github.com/carewire/carewire/transport/api"
	"github.com/carewire/carewire/transport/presencesocket"
)

// personRoutes are asked about each person.
var personRoutes = map[string]func(l look, path string, person *account){
	"/api/v1/users/{userId}/caremissions":                        careRead("viewCareMissions", "visit", all),
	"/api/v1/users/{userId}/caremissions/{id}":                   careRead("viewCareMissions", "visit", some),
	"/api/v1/users/{userId}/tasks":                               careRead("viewTasks", "task", all),
	"/api/v1/users/{userId}/careplan":                            careRead("viewCarePlan", "plan", all),
	"/api/v1/users/{userId}/invoices":                            careRead("viewInvoices", "invoice", all),
	"/api/v1/users/{userId}/files/{id}":                          careRead("viewInvoices", "file", some),
	"/api/v1/users/{userId}/vitaldata":                           careRead("viewVitalData", "vital", all),
	"/api/v1/users/{userId}/contactpersons":                      careRead("viewContactPersons", "contact", all),
	"/api/v1/users/{userId}/contactpersons/{id}/picture":         careRead("viewContactPersons", "picture", some),
	"/api/v1/users/{userId}/picture":                             careRead("", "picture", some),
	"/api/v1/users/{userId}/caremissions/{id}/caregiver/picture": careRead("viewCareMissions", "none", anyOrNone),
	"/api/v1/users/{userId}/organizations":                       look.organizations,
	"/api/v1/users/{userId}/round":                               look.round,
	"/api/v1/users/{userId}/notifications":                       look.notifications,
	"/api/v1/users/{userId}/rights":                              look.relations,
	"/api/v1/users/{userId}/calendar":                            look.calendar,
	"/api/v1/users/{userId}/audit":                               look.trail,
	"/api/v1/users/{userId}/invitations":                         look.ownOnly,
	"/api/v1/users/{userId}/research":                            look.ownOnly,
	"/broker/users/{userId}/caredetails":                         look.details,
	"/broker/users/{userId}/photo":                               look.photo,
	"/cxc/API/person":                                            look.card,
	"/cxc/API/data/{fileId}":                                     look.screenshot,
	"/api/v1/users/{userId}/acceptances":                         look.ownOnly,
}

// ownRoutes name nobody.
var ownRoutes = map[string]func(l look, path string){
	"/broker/users/me":                func(l look, path string) { l.details(path, l.viewer) },
	"/broker/users/careexperts":       look.expertList,
	"/cxc/API/experts":                look.expertList,
	"/cxc/API/presence/ws":            look.presence,
	"/api/v1/notifications/ws":        look.socket,
	"/calendar/{file}":                look.calendars,
	"/api/v1/account/export":          look.export,
	"/api/v1/account/erasure-request": look.wholeAccount,
	"/api/v1/account/email":           look.waysIn,
	"/api/v1/account/passkeys":        look.waysIn,
	"/cxc/API/calls":                  look.noCareData,
	"/cxc/API/queue":                  look.nothing,
	"/cxc/API/callbacks":              look.nothing,
	"/cxc/API/calls/{id}/visit":       look.nothing,
	"/oauth/datastore":                look.noCareData,
	"/oauth/validate":                 look.noCareData,
	"/api/v1/account/sign-ins":        look.noCareData,
	"/api/v1/push/key":                look.noCareData,
}

// otherRoutes take no token. The event "message" asks /ws.
var otherRoutes = []string{
	"/healthz", "/readyz", "/api/v1/openapi.json", "/.well-known/oauth-authorization-server",
	"/oauth/authorize", "/oauth/reset", "/oauth/logo/{clientId}", "/ws", "/cxc/picture/{fileId}",
}

var forAdministrators = regexp.MustCompile(`^/(api/v1/admin/|metrics|debug/)`)

func careRead(right, kind string, needed amount) func(look, string, *account) {
	return func(l look, path string, person *account) {
		places := filter(l.uses(l.viewer, l.scope, person, right), func(p *place) bool { return p.userID != "" })
		// A visit and a contact have the id of their person.
		chosen := cmp.Or(pick(l.world, places), &place{userID: "1"})
		path = strings.Replace(path, "{id}", chosen.userID, 1)
		if kind == "visit" && needed == some && len(filter(places, func(p *place) bool { return p.userID == chosen.userID })) > 1 {
			path += "?organizationId=" + chosen.org
		}
		if len(places) == 0 && person != l.viewer {
			l.refused(path, http.StatusForbidden)
		} else {
			l.shows(path, marksOf(kind, places), needed)
		}
	}
}

func (l look) organizations(path string, person *account) {
	places := l.uses(l.viewer, l.scope, person, "")
	if person != l.viewer && len(filter(places, func(p *place) bool { return p.userID != "" })) == 0 {
		l.refused(path, http.StatusForbidden)
		return
	}
	for _, card := range harness.Get[[]api.OrganizationCard](l.app, path) {
		if !slices.ContainsFunc(places, func(p *place) bool { return p.org == card.ID }) {
			l.fail(path, "names %s", card.ID)
		}
	}
}

// round is empty, because these organisations have no live visits. test/care has those that do.
func (l look) round(path string, person *account) {
	if person != l.viewer {
		l.refused(path, http.StatusForbidden)
	} else {
		l.shows(path, nil, all)
	}
}

func (l look) noCareData(path string) { l.shows(path, nil, all).Expect(http.StatusOK) }

// nothing is for what only a call can show. These stories have none; those in test/calls say who sees what then.
func (l look) nothing(path string) { l.shows(path, nil, all) }

// wholeAccount is for what no organisation's own app may have.
func (l look) wholeAccount(path string) {
	if l.scope == "" {
		l.noCareData(path)
	} else {
		l.refused(path, http.StatusForbidden)
	}
}

// waysIn is only for the apps that the person has shown their password to.
func (l look) waysIn(path string) {
	if l.appID == "carewire" || l.appID == "password" {
		l.noCareData(path)
	} else {
		l.refused(path, http.StatusForbidden)
	}
}

// export may hold whatever has been read of the viewer's own places, and nothing of anyone else's.
func (l look) export(path string) {
	if l.scope != "" {
		l.refused(path, http.StatusForbidden)
		return
	}
	own := subjects(filter(l.viewer.inbox, func(n *note) bool { return slices.Contains(l.viewer.places, n.about) }))
	for _, kind := range []string{"phone", "private", "picture", "visit", "task", "plan", "invoice", "file", "vital"} {
		own = append(own, marksOf(kind, l.viewer.places)...)
	}
	l.shows(path, own, anyOrNone).Expect(http.StatusOK)
}

func (l look) ownOnly(path string, person *account) {
	if person == l.viewer {
		l.noCareData(path)
	} else {
		l.refused(path, http.StatusForbidden)
	}
}

func (l look) trail(path string, person *account) {
	if person != l.viewer {
		l.refused(path, http.StatusForbidden)
		return
	}
	for _, record := range harness.Get[[]api.AuditRecord](l.app, path+"?limit=10") {
		for _, org := range append(record.Organizations, record.By.OrganizationID) {
			if org != "" && !inScope(l.scope, org) {
				l.fail(path, "has a record of %s", org)
			}
		}
	}
}

func subjects(notes []*note) []string {
	return api.Each(filter(notes, func(n *note) bool { return n.about != nil }), func(n *note) string { return n.subject })
}

func (l look) ownNotes() []string {
	return subjects(filter(l.viewer.inbox, func(n *note) bool { return inScope(l.scope, n.org) }))
}

func (l look) notifications(path string, person *account) {
	places := l.uses(l.viewer, l.scope, person, "receiveNotifications")
	switch {
	case person == l.viewer:
		l.same(path, marksIn(l.app.Get(path+"?limit=1000").Body), l.ownNotes())
	case len(places) == 0:
		l.refused(path, http.StatusForbidden)
	default:
		l.same(path, marksIn(l.app.Get(path+"?limit=1000").Body), subjects(filter(person.inbox, func(n *note) bool {
			return slices.Contains(places, n.about) && (slices.Contains(n.forwarded, l.viewer) || slices.Contains(l.viewer.inbox, n))
		})))
	}
}

func (l look) socket(path string) {
	socket := l.app.Connect("?after=0")
	defer func() { _ = socket.Conn.CloseNow() }()
	var got []string
	for seq := uint64(0); seq < socket.Head; {
		frame := socket.Next()
		if seq = frame.Seq; frame.Notification != nil {
			got = append(got, marksIn([]byte(frame.Notification.Subject))...)
		}
	}
	socket.Sync()
	l.same(path, got, l.ownNotes())
}

func (l look) relations(path string, person *account) {
	if person != l.viewer && len(l.uses(l.viewer, l.scope, person, "")) == 0 {
		l.refused(path, http.StatusForbidden)
		return
	}
	want := filter(l.grants, func(g *grant) bool {
		own := slices.Contains(person.places, g.client)
		return inScope(l.scope, g.client.org) && (person == l.viewer && (own || g.heldBy(person)) || own && g.heldBy(l.viewer))
	})
	if got := harness.Get[[]api.Relation](l.app, path); len(got) != len(want) {
		l.fail(path, "got %+v, want %d", got, len(want))
	}
}

// calendar takes an address wherever the viewer can get one, and keeps it.
func (l look) calendar(path string, person *account) {
	places := l.uses(l.viewer, l.scope, person, "viewCareMissions")
	if len(places) == 0 && person != l.viewer {
		l.refused(path, http.StatusForbidden)
		return
	}
	reply := l.app.Get(path)
	if reply.Status == http.StatusNotFound {
		reply = l.app.Post(path, nil).Expect(http.StatusCreated)
	}
	var address api.CalendarAddress
	reply.Into(&address)
	feed := strings.TrimPrefix(address.URL, l.node.URL)
	l.devices[l.viewer].calendars[feed] = l.scope
	l.shows(feed, marksOf("visit", places), all)
}

// calendars reads the addresses that the viewer was ever given through this kind of app.
func (l look) calendars(string) {
	if l.appID != "carewire" && l.scope == "" {
		return // the apps without an organisation share theirs
	}
	var visible []string
	for _, person := range l.accounts {
		visible = append(visible, marksOf("visit", l.uses(l.viewer, l.scope, person, "viewCareMissions"))...)
	}
	for feed, scope := range l.devices[l.viewer].calendars {
		if scope == l.scope {
			l.shows(feed, visible, anyOrNone)
		}
	}
}

// contact returns the places in which the viewer sees someone, and those in which that is more than a work card.
func (l look) contact(person *account) (visible bool, seen, whole []*place) {
	seenIn, wholeIn := l.sees(l.viewer, l.scope, person)
	return len(seenIn) > 0 || person == l.viewer, api.Each(seenIn, person.in), api.Each(wholeIn, person.in)
}

func (l look) details(path string, person *account) {
	visible, seen, whole := l.contact(person)
	if !visible {
		l.refused(path, http.StatusForbidden)
		return
	}
	var details api.UserDetails
	l.shows(path, append(marksOf("phone", seen), marksOf("private", whole)...), some).Into(&details)
	if named := len(whole) > 0 || person == l.viewer; named && details.Username != person.username || !named && details.Username != "" {
		l.fail(path, "has the username %q", details.Username)
	}
	roles := append(api.Each(seen, func(p *place) string { return p.role }), "")
	if role := string(details.Role); !slices.Contains(roles, role) && !person.admin && role != "informalCarer" {
		l.fail(path, "has the role %s, which is not one of %v", role, roles)
	}
}

func (l look) photo(path string, person *account) {
	if visible, seen, _ := l.contact(person); visible {
		l.shows(path, marksOf("picture", seen), some)
	} else {
		l.refused(path, http.StatusForbidden)
	}
}

func extOf(a *account) string {
	id, _ := strconv.Atoi(a.id)
	return fmt.Sprint(1000 + id)
}

func (l look) card(path string, person *account) {
	path += "?ext=" + extOf(person)
	if visible, seen, _ := l.contact(person); visible {
		l.shows(path, marksOf("phone", seen), some).Expect(http.StatusOK)
	} else {
		l.refused(path, http.StatusNotFound)
	}
}

func (l look) screenshot(path string, person *account) {
	if person.username == "" {
		return
	}
	want := http.StatusNotFound
	if visible, _, _ := l.contact(person); visible && (person == l.viewer || l.written[[2]*account{person, l.viewer}]) {
		want = http.StatusOK
	}
	l.refused(strings.Replace(path, "{fileId}", l.devices[person].screenshot, 1), want)
}

func (l look) expertList(path string) {
	experts := l.experts(l.viewer, l.scope)
	var allowed []string
	for _, expert := range experts {
		_, seen, whole := l.contact(expert)
		allowed = slices.Concat(allowed, marksOf("phone", seen), marksOf("private", whole))
	}
	var listed []struct{ ID, Ext string }
	l.shows(path+"?all=true", allowed, anyOrNone).Expect(http.StatusOK).Into(&listed)
	got := api.Each(listed, func(e struct{ ID, Ext string }) string { return cmp.Or(e.Ext, extOf(&account{id: e.ID})) })
	l.same(path, got, api.Each(experts, extOf))
}

// presence expects the viewer and their experts, who all have a phone. It learns of a new role a moment later.
func (l look) presence(path string) {
	conn, _, err := websocket.Dial(l.Context(), l.node.URL+path,
		&websocket.DialOptions{HTTPClient: l.node.HTTP, HTTPHeader: http.Header{"Authorization": {"Bearer " + l.app.Token}}})
	harness.Must(l, err)
	defer func() { _ = conn.CloseNow() }()
	ctx, cancel := context.WithTimeout(l.Context(), harness.Patience)
	defer cancel()
	want := set(api.Each(append(l.experts(l.viewer, l.scope), l.viewer), extOf))
	var got []string
	for len(got) < len(want) {
		var frame presencesocket.Frame
		if err := wsjson.Read(ctx, conn, &frame); err != nil {
			l.fail(path, "got %v, want %v: %v", got, want, err)
		}
		got = set(append(got, api.Each(frame.People, func(p api.Presence) string { return p.Ext })...))
	}
	l.same(path, got, want)
}
