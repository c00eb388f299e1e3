package access_test

import (
	"fmt"
	"net/http"
	"slices"
	"time"

	"github.com/carewire/carewire/test/harness"
	"github.com/carewire/carewire/transport/api"
)

// event happens to the server and to the model. It says what it did, or "" if it does not fit.
type event func(*world) string

var (
	growth = []event{register, register, redeem, redeem, grantRights, invite, notify, notify, link, message}
	events = append([]event{reuse, expire, leave, leave, unlink, undo, reset, promote, outage, removeOrganization}, growth...)

	roles  = []string{"client", "informalCarer", "employee"}
	rights = []string{"viewCareMissions", "viewTasks", "viewCarePlan", "viewInvoices", "viewVitalData", "viewContactPersons", "receiveNotifications"}
)

func (w *world) userPath(p *place, rest string) string { return "/care/users/" + p.userID + rest }

func (w *world) post(p *place, name string) harness.Reply {
	user := api.User{ID: p.userID, Firstname: "First" + name, Lastname: "Last" + name, Type: api.UserType(p.role), PhoneNumber: "phone." + p.mark, PhoneNumber2: "private." + p.mark}
	if p.role == "expert" {
		user.Type = api.UserTypeEmployee
	}
	return w.orgs[p.org].Post("/care/users/register", user)
}

func (w *world) tokenOf(p *place) string {
	var result api.RegistrationResult
	w.post(p, p.mark).Expect(http.StatusCreated).Into(&result)
	return result.Token
}

// register takes a free id, which may have been someone's, or changes the role of its holder.
func register(w *world) string {
	p := &place{org: pick(w, organizations), userID: pick(w, userIDs), role: pick(w, roles), mark: w.next("M")}
	if a := w.holder(p.org, p.userID); a != nil {
		known := a.in(p.org)
		if known.role != "expert" || p.role != "employee" {
			known.role = p.role
		}
		w.tokenOf(known)
		return fmt.Sprint("registered again: ", known)
	}
	if len(w.accounts) >= maxPeople+3 {
		return ""
	}
	w.system.marks.Store(p.org+"/"+p.userID, p.mark)
	w.tokenOf(p)
	w.accounts = append(w.accounts, &account{id: w.accountAt(p), places: []*place{p}})
	return fmt.Sprint("registered: ", p)
}

func reuse(w *world) string {
	a, p := w.someone()
	if a == nil || a.username == "" && len(a.inbox) == 0 {
		return ""
	}
	w.post(&place{org: p.org, userID: p.userID, role: "client", mark: w.next("M")}, "Other").Expect(http.StatusConflict)
	return fmt.Sprint("refused another person for ", p)
}

// redeem opens an account, or adds the organisation to someone's.
func redeem(w *world) string {
	a, p := w.someone()
	if a == nil || a.username != "" {
		return ""
	}
	if len(w.people()) < maxPeople {
		a.username = w.next("person")
		w.node.As("").Post("/api/v1/registration", object{"token": w.tokenOf(p), "username": a.username, "password": harness.Password}).Expect(http.StatusCreated)
		w.signIn(a)
		return fmt.Sprint(a.username, " opened ", p)
	}
	into := pick(w, filter(w.people(), func(a *account) bool { return a.in(p.org).org == "" }))
	if into == nil {
		return ""
	}
	w.devices[into].apps["carewire"].Post("/api/v1/registration", object{"token": w.tokenOf(p)}).Expect(http.StatusCreated)
	into.places = append(into.places, p)
	into.inbox = append(into.inbox, filter(a.inbox, func(n *note) bool { return !slices.Contains(into.inbox, n) })...)
	w.accounts = filter(w.accounts, func(other *account) bool { return other != a })
	return fmt.Sprint(into.username, " added ", p)
}

// link is an operator who adds someone to an organisation, or changes their role.
func link(w *world) string {
	a, org, role := pick(w, w.people()), pick(w, organizations), pick(w, append(roles, "expert", "expert"))
	if a == nil {
		return ""
	}
	w.node.Operator().Do(http.MethodPut, "/api/v1/admin/users/"+a.id+"/organizations/"+org, object{"role": role}).Expect(http.StatusOK)
	if a.in(org).org == "" {
		a.places = append(a.places, &place{org: org})
	}
	a.in(org).role = role
	return fmt.Sprint(a.username, " was linked as ", a.in(org))
}

func promote(w *world) string {
	a := pick(w, w.people())
	if a == nil || slices.ContainsFunc(w.accounts, func(a *account) bool { return a.admin }) {
		return ""
	}
	w.node.Operator().Do(http.MethodPatch, "/api/v1/admin/users/"+a.id, object{"role": "admin"}).Expect(http.StatusOK)
	a.admin = true
	return a.username + " became an administrator"
}

func (w *world) someRights() []string {
	return append(filter(rights[1:], func(string) bool { return w.random.IntN(2) == 0 }), rights[w.random.IntN(2)*6])
}

func (w *world) putGrants(client *place, validTo any) (given []*grant) {
	var body []object
	for _, id := range filter(userIDs, func(id string) bool { return id != client.userID }) {
		if len(given) == 0 || w.random.IntN(2) == 0 {
			g := &grant{client: client, helperID: id, rights: w.someRights()}
			given = append(given, g)
			body = append(body, object{"helperUserId": id, "validTo": validTo, "rights": api.Each(g.rights, func(id string) object { return object{"id": id} })})
		}
	}
	w.orgs[client.org].Do(http.MethodPut, w.userPath(client, "/rights"), body).Expect(http.StatusOK)
	w.grants = filter(w.grants, func(g *grant) bool { return g.client != client })
	return given
}

// grantRights may name helpers whom the organisation registers only later.
func grantRights(w *world) string {
	_, p := w.someone()
	if p == nil {
		return ""
	}
	given := w.putGrants(p, nil)
	w.grants = append(w.grants, given...)
	return fmt.Sprint(p, " gave ", api.Each(given, func(g *grant) any { return []any{g.helperID, g.rights} }))
}

func expire(w *world) string {
	g := pick(w, w.grants)
	if g == nil {
		return ""
	}
	end := time.Now().Add(100 * time.Millisecond)
	w.putGrants(g.client, end)
	time.Sleep(time.Until(end))
	return fmt.Sprint("the grants of ", g.client, " ran out")
}

func invite(w *world) string {
	a, p := w.someone()
	helper := pick(w, w.people())
	if a == nil || a.username == "" || helper == a {
		return ""
	}
	g, own := &grant{client: p, helperID: helper.in(p.org).userID, rights: w.someRights(), invited: true}, w.devices[a].apps[p.org]
	if g.helperID == "" {
		g.helper = helper
	}
	var invitation api.Invitation
	own.Post("/api/v1/users/me/invitations", object{"rights": g.rights}).Expect(http.StatusCreated).Into(&invitation)
	w.devices[helper].apps["carewire"].Post("/api/v1/invitations/accept", object{"code": invitation.Code}).Expect(http.StatusOK)
	own.Post("/api/v1/users/me/invitations/"+invitation.ID+"/approve", nil).Expect(http.StatusNoContent)
	w.grants = append(filter(w.grants, func(old *grant) bool { return old.client != p || !old.heldBy(helper) }), g)
	a.inbox, helper.inbox = append(a.inbox, &note{org: p.org}), append(helper.inbox, &note{org: p.org})
	w.settle(a)
	return fmt.Sprint(p, " invited ", helper.username, g.rights)
}

// settle waits until what an account has sent on has arrived.
func (w *world) settle(a *account) {
	harness.Eventually(w, func() error {
		if waiting := harness.Get[api.ActorDetails](w.node.Operator(), "/api/v1/admin/actors/user/"+a.id).Outbox; waiting > 0 {
			return fmt.Errorf("%d letters wait", waiting)
		}
		return nil
	})
}

func notify(w *world) string {
	a, p := w.someone()
	if a == nil {
		return ""
	}
	n := &note{org: p.org, subject: w.next("note.M"), about: p}
	w.orgs[p.org].Notify(p.userID, n.subject)
	n.forwarded = filter(w.accounts, func(helper *account) bool { return helper != a && w.helps(helper, p, "receiveNotifications") })
	for _, to := range append(n.forwarded, a) {
		to.inbox = append(to.inbox, n)
	}
	w.settle(a)
	return fmt.Sprint(p, " got ", n.subject)
}

// message dials everyone from one person's phone.
func message(w *world) string {
	from := pick(w, w.people())
	if from == nil {
		return ""
	}
	for _, to := range filter(w.people(), func(a *account) bool { return a != from }) {
		want := "404"
		if seen, _ := w.sees(from, "", to); len(seen) > 0 {
			want, w.written[[2]*account{from, to}] = "200", true
		}
		if got := w.devices[from].phone.Message(w.devices[to].phone.Ext); got != want {
			w.Fatalf("a message from %s to %s got %s, want %s", from.username, to.username, got, want)
		}
	}
	return from.username + " wrote to everyone"
}

func leave(w *world) string {
	org, userID := pick(w, organizations), pick(w, userIDs)
	for range 2 {
		w.orgs[org].Do(http.MethodDelete, "/care/users/"+userID, nil).Expect(http.StatusNoContent)
	}
	w.grants = filter(w.grants, func(g *grant) bool { return g.client.org != org || g.helperID != userID })
	if a := w.holder(org, userID); a != nil {
		w.end(a, a.in(org))
	}
	return fmt.Sprint(org, " let go of ", userID)
}

func unlink(w *world) string {
	a := pick(w, w.people())
	if a == nil || len(a.places) == 0 {
		return ""
	}
	p := pick(w, a.places)
	w.node.Operator().Do(http.MethodDelete, "/api/v1/admin/users/"+a.id+"/organizations/"+p.org, nil).Expect(http.StatusNoContent)
	w.end(a, p)
	return fmt.Sprint(a.username, " was unlinked from ", p)
}

// end takes a place out of the model, with all that hangs on it.
func (w *world) end(a *account, p *place) {
	w.grants = filter(w.grants, func(g *grant) bool { return g.client != p && (g.client.org != p.org || !g.heldBy(a)) })
	a.places = filter(a.places, func(other *place) bool { return other != p })
	for _, each := range w.accounts {
		each.inbox = filter(each.inbox, func(n *note) bool { return n.about != p && (each != a || n.org != p.org) })
	}
	w.accounts = filter(w.accounts, func(other *account) bool { return other != a || a.username != "" })
}

func undo(w *world) string {
	wrong, p := w.someone()
	if wrong == nil || wrong.username == "" {
		return ""
	}
	for range 2 {
		w.orgs[p.org].Do(http.MethodDelete, w.userPath(p, "/account"), nil).Expect(http.StatusNoContent)
	}
	right := &account{id: w.accountAt(p), places: []*place{p}}
	wrong.places = filter(wrong.places, func(other *place) bool { return other != p })
	w.grants = filter(w.grants, func(g *grant) bool { return g.client != p || !g.invited })
	right.inbox = filter(wrong.inbox, func(n *note) bool { return n.about == p || n.org == p.org && w.helps(right, n.about, "") })
	for _, a := range w.accounts {
		a.inbox = filter(a.inbox, func(n *note) bool { return n.about != p && (a != wrong || n.org != p.org) || w.helps(a, n.about, "") })
	}
	w.accounts = append(w.accounts, right)
	return fmt.Sprint(wrong.username, " was the wrong person for ", p)
}

func reset(w *world) string {
	a, p := w.someone()
	if a == nil {
		return ""
	}
	reply := w.orgs[p.org].Post(w.userPath(p, "/reset-code"), nil)
	if !w.recoverable(a, p.org) {
		reply.Expect(http.StatusConflict)
		return fmt.Sprint("no reset code for ", p)
	}
	var issued api.IssuedCode
	reply.Expect(http.StatusCreated).Into(&issued)
	w.node.As("").Post("/api/v1/account/reset", object{"code": issued.Code, "newPassword": harness.Password}).Expect(http.StatusOK)
	for _, app := range w.devices[a].apps {
		app.Get("/oauth/validate").Expect(http.StatusUnauthorized)
	}
	for address := range w.devices[a].calendars {
		w.node.As("").Get(address).Expect(http.StatusNotFound)
	}
	a.inbox = append(a.inbox, &note{org: p.org})
	w.signIn(a)
	return a.username + " reset their password"
}

// outage leaves only the copies to be served, for one comparison.
func outage(w *world) string {
	w.system.down.Store(true)
	return "the planning systems went down"
}

func removeOrganization(w *world) string {
	org := pick(w, organizations)
	if w.random.IntN(20) > 0 {
		return ""
	}
	w.node.Operator().Do(http.MethodDelete, "/api/v1/admin/organizations/"+org, nil).Expect(http.StatusNoContent)
	w.orgs[org].Get("/oauth/validate").Expect(http.StatusUnauthorized)
	for _, a := range w.accounts {
		if p := a.in(org); p.org != "" {
			w.end(a, p)
		}
	}
	w.addOrganization(org)
	return org + " was removed, and its id taken by another"
}
