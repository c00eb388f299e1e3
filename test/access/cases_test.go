package access_test

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/carewire/carewire/test/harness"
	"github.com/carewire/carewire/transport/api"
)

// family is an organisation with a client, c-1, and her son, r-1, who may see her visits and gets her notifications.
type family struct {
	*testing.T
	node       *harness.Node
	org        harness.Organization
	erika, son harness.Person
}

func newFamily(t *testing.T, node *harness.Node, id string) family {
	f := family{T: t, node: node, org: node.AddOrganization(id)}
	f.org.Client = f.org.In(t)
	f.erika, f.son = f.org.AddPerson("c-1", api.UserTypeClient), f.org.AddPerson("r-1", api.UserTypeInformalCarer)
	f.erika.Client, f.son.Client = f.erika.In(t), f.son.In(t)
	f.allow("viewCareMissions", "receiveNotifications")
	return f
}

func (f family) allow(rights ...string) {
	grant := object{"helperUserId": "r-1", "rights": api.Each(rights, func(id string) object { return object{"id": id} })}
	f.org.Do(http.MethodPut, "/care/users/c-1/rights", []object{grant}).Expect(http.StatusOK)
}

func (f family) operator() harness.Client { return f.node.Operator().In(f.T) }

// second is another organisation that Erika belongs to.
func (f family) second() harness.Organization {
	other := f.node.AddOrganization(f.org.ID + "-b")
	f.erika.Post("/api/v1/registration", object{"token": other.Register("k-1", api.UserTypeClient)}).Expect(http.StatusCreated)
	return other
}

// ownApp signs Erika in to an app of the family's organisation.
func (f family) ownApp() harness.Client {
	addApp(f.node, api.OAuthClient{ClientID: f.org.ID, OrganizationID: f.org.ID})
	return newBrowser(f.T, f.node, f.erika.Username).open(f.org.ID)
}

func (f family) expectRecord(query, detail string) {
	f.Helper()
	records := harness.Get[[]api.AuditRecord](f.operator(), "/api/v1/admin/audit?limit=1000&"+query)
	if !slices.ContainsFunc(records, func(r api.AuditRecord) bool { return strings.Contains(r.Detail, detail) }) {
		f.Errorf("no record says %q: %+v", detail, records)
	}
}

// endAfterFlood ends a membership while the copies, which take two commits each, lag behind.
func (f family) endAfterFlood(userID string) {
	var flood []api.Notification
	for n := range 100 {
		flood = append(flood, api.Notification{ID: fmt.Sprint(n), UserID: "c-1", Subject: "Insulin"})
	}
	f.org.Post("/care/notifications", flood).Expect(http.StatusOK)
	f.org.Do(http.MethodDelete, "/care/users/"+userID, nil).Expect(http.StatusNoContent)
	harness.Eventually(f.T, func() error {
		if letters := harness.Get[[]object](f.operator(), "/api/v1/admin/outbox?actor=user/"+f.erika.ID); len(letters) > 0 {
			return fmt.Errorf("%d letters are under way", len(letters))
		}
		return nil
	})
	if left := f.son.SubjectsVia(f.node); len(left) > 0 {
		f.Errorf("the helper still has %d notifications", len(left))
	}
}

func (f family) expectState(id, want string) {
	f.Helper()
	if got := harness.Get[struct{ State string }](f.org.Client, harness.NotificationPath("c-1")+"/"+id).State; got != want {
		f.Errorf("the notification %s is %s, want %s", id, got, want)
	}
}

func expectSubjects(t *testing.T, c harness.Client, path string, want ...string) {
	t.Helper()
	got := api.Each(harness.Get[[]api.InboxNotification](c, path), func(n api.InboxNotification) string { return n.Subject })
	if !slices.Equal(got, want) {
		t.Errorf("%s has %q, want %q", path, got, want)
	}
}

const ownInbox = "/api/v1/users/me/notifications"

var stranger = api.User{ID: "c-1", Firstname: "Otto", Lastname: "Specimen", Type: api.UserTypeClient}

var cases = map[string]func(f family){
	"an id takes a wholly new name only on the organisation's word, or while nothing hangs on it": func(f family) {
		f.org.Post("/care/users/register", stranger).Refused(http.StatusConflict, "samePerson")
		f.org.Post("/care/users/register", api.User{ID: "c-1", Firstname: "ERIKA", Lastname: "Married", Type: api.UserTypeClient}).Expect(http.StatusCreated)
		f.org.Post("/care/users/register?samePerson=true", stranger).Expect(http.StatusCreated)
		for id, want := range map[string]int{"fresh": http.StatusCreated, "notified": http.StatusConflict, "r-2": http.StatusConflict} {
			f.org.Register(id, api.UserTypeClient)
			switch id {
			case "notified":
				f.org.Notify(id, "one")
			case "r-2":
				f.org.Do(http.MethodPut, "/care/users/c-1/rights", []object{{"helperUserId": id, "rights": []object{}}}).Expect(http.StatusOK)
			}
			other := stranger
			other.ID = id
			f.org.Post("/care/users/register", other).Expect(want)
		}
	},
	"an ending reaches open sockets, and only those that asked get an access frame": func(f family) {
		f.org.Notify("c-1", "one")
		asked, plain := f.son.Connect("?after=0&live=access"), f.erika.Connect("?after=0")
		asked.Expect("notification", 1)
		plain.Expect("notification", 1)
		f.org.Do(http.MethodDelete, "/care/users/c-1", nil).Expect(http.StatusNoContent)
		plain.Expect("retracted", 1)
		plain.Sync()
		if frames := set([]string{asked.Next().Type, asked.Next().Type}); !slices.Equal(frames, []string{"access", "retracted"}) {
			f.Errorf("the helper got %v", frames)
		}
		f.org.Post(harness.NotificationPath("c-1"), object{"id": "two", "subject": "two"}).Refused(http.StatusNotFound, "membership has ended")
		f.expectRecord("user="+f.erika.ID, "ended")
	},
	"copies that are on their way when the client leaves do not stay with her helper": func(f family) { f.endAfterFlood("c-1") },
	"copies that are on their way when the helper leaves do not stay with him":        func(f family) { f.endAfterFlood("r-1") },
	"the next holder's notification is not taken for the last one's with the same id": func(f family) {
		f.org.Notify("c-1", "one")
		socket := f.son.Connect("?after=0")
		socket.Expect("notification", 1)
		f.org.Do(http.MethodDelete, "/care/users/c-1", nil).Expect(http.StatusNoContent)
		socket.Expect("retracted", 1)
		f.org.Post("/care/users/register", stranger).Expect(http.StatusCreated)
		f.allow("receiveNotifications")
		f.org.Notify("c-1", "one")
		socket.Expect("notification", 2)
	},
	"a helper's calendar empties when the client leaves, because after an error it would keep her visits": func(f family) {
		var address api.CalendarAddress
		f.son.Post("/api/v1/users/"+f.erika.ID+"/calendar", nil).Expect(http.StatusCreated).Into(&address)
		f.org.Do(http.MethodDelete, "/care/users/c-1", nil).Expect(http.StatusNoContent)
		f.node.As("").In(f.T).Get(strings.TrimPrefix(address.URL, f.node.URL)).Expect(http.StatusOK)
	},
	"an account that was never redeemed goes with its membership, and so does its token": func(f family) {
		token := f.org.Register("never", api.UserTypeClient)
		f.org.Notify("never", "one")
		var found []api.Account
		f.operator().Post("/api/v1/admin/user-search", object{"text": f.org.ID + " never"}).Into(&found)
		f.org.Do(http.MethodDelete, "/care/users/never", nil).Expect(http.StatusNoContent)
		f.operator().Get("/api/v1/admin/users/" + found[0].ID).Expect(http.StatusNotFound)
		f.node.As("").In(f.T).Post("/api/v1/registration/preview", object{"token": token}).Expect(http.StatusNotFound)
	},
	"a daughter who has entered her mother's code is on record, and loses it again with nothing lost": func(f family) {
		daughter := f.node.AddAccount(f.org.ID+".daughter", api.RoleEmployee, f.org.ID)
		token := f.org.Register("mother", api.UserTypeClient)
		f.org.Notify("mother", "before")
		daughter.Post("/api/v1/registration", object{"token": token}).Expect(http.StatusCreated)
		f.expectRecord("user="+daughter.ID, "joined with a token")
		daughter.Post(ownInbox+"/1/read", nil).Expect(http.StatusNoContent)

		f.org.Do(http.MethodDelete, "/care/users/mother/account", nil).Expect(http.StatusNoContent)
		f.org.Notify("mother", "after")
		expectSubjects(f.T, daughter.Client, ownInbox)
		if role := harness.Get[api.UserDetails](daughter.Client, "/broker/users/me").Role; role != api.RoleEmployee {
			f.Errorf("her own role has become %s", role)
		}
		mother := f.node.Redeem(f.org.Register("mother", api.UserTypeClient), f.org.ID+".mother")
		if inbox := harness.Get[[]api.InboxNotification](mother.Client, ownInbox); len(inbox) != 2 || inbox[0].Read {
			f.Errorf("the mother has %+v", inbox)
		}
		f.org.Do(http.MethodDelete, "/care/users/nobody/account", nil).Expect(http.StatusNotFound)
	},
	"the finder of a letter keeps neither the client's name nor her details": func(f family) {
		f.node.Run("user", "set", f.erika.ID, "--phone", "+43 1 555 0100")
		f.node.Run("user", "unlink", f.erika.Username, "--org", f.org.ID, "--wrong-person")
		if me := harness.Get[api.UserDetails](f.erika.Client, "/broker/users/me"); me.Firstname != "" || me.Lastname != f.erika.Username || me.PhoneNumber != "" {
			f.Errorf("the finder is %+v", me)
		}
		client := harness.Get[[]api.Relation](f.son.Client, "/api/v1/users/me/rights")[0].ClientUserID
		if phone := harness.Get[api.UserDetails](f.son.Client, "/broker/users/"+client+"/caredetails").PhoneNumber; phone != "+43 1 555 0100" {
			f.Errorf("the client's number is %q", phone)
		}
	},
	"the token of a disabled account opens and links nothing": func(f family) {
		token := f.org.Register("astray", api.UserTypeClient)
		var found []api.Account
		f.operator().Post("/api/v1/admin/user-search", object{"text": f.org.ID + " astray"}).Into(&found)
		f.node.Run("user", "disable", found[0].ID)
		finder := f.node.AddAccount(f.org.ID+".finder", api.RoleClient)
		finder.Post("/api/v1/registration/preview", object{"token": token}).Expect(http.StatusNotFound)
		finder.Post("/api/v1/registration", object{"token": token}).Expect(http.StatusNotFound)
		finder.Post("/api/v1/registration", object{"token": token, "username": "finder2", "password": harness.Password}).Expect(http.StatusNotFound)
	},
	"disabling a client says that her relatives go on, and how to end that": func(f family) {
		if said := f.node.Command("", "user", "disable", f.erika.Username).Stderr; !strings.Contains(said, "user unlink "+f.erika.ID+" --org "+f.org.ID) {
			f.Errorf("it says %q", said)
		}
	},
	"an empty list of rights for a helper is refused": func(f family) {
		f.org.Do(http.MethodPut, "/care/users/r-1/rights", []object{}).Refused(http.StatusBadRequest, "as a helper")
		for range 2 {
			f.org.Do(http.MethodPut, "/care/users/c-1/rights", []object{}).Expect(http.StatusOK)
			f.org.Do(http.MethodPut, "/care/users/r-1/rights", []object{}).Expect(http.StatusOK)
		}
	},
	"a helper sees no notification from before his right": func(f family) {
		f.allow("viewCareMissions")
		f.org.Notify("c-1", "before")
		f.allow("receiveNotifications")
		f.org.Notify("c-1", "after")
		expectSubjects(f.T, f.son.Client, "/api/v1/users/"+f.erika.ID+"/notifications", "after")
	},
	"an organisation's app acknowledges and reads nothing of another's": func(f family) {
		other, app := f.second(), f.ownApp()
		other.Notify("k-1", "theirs")
		f.org.Notify("c-1", "ours")
		socket := app.Connect("")
		socket.Expect("notification", 2)
		socket.Send(`{"type":"ack","seq":2}`)
		socket.Sync()
		app.Post(ownInbox+"/1/read", nil).Expect(http.StatusNotFound)
		f.expectState("ours", "delivered")
		app.Connect("").Sync()
		f.erika.Connect("").Expect("notification", 1)

		socket.Send(`{"type":"auth","token":%q}`, f.erika.Token)
		socket.ExpectClose(4403)
	},
	"an organisation's app gets a SIP password that reaches only that organisation": func(f family) {
		other := f.second()
		ours, theirs := f.node.AddAccount(f.org.ID+".ours", api.RoleExpert, f.org.ID), f.node.AddAccount(f.org.ID+".theirs", api.RoleExpert, other.ID)
		own, near, far := harness.PlugIn(f.T, f.node, f.ownApp()), harness.PlugIn(f.T, f.node, ours.Client), harness.PlugIn(f.T, f.node, theirs.Client)
		got := []string{own.Message(near.Ext), near.Message(own.Ext), own.Message(far.Ext), far.Message(own.Ext)}
		if want := []string{"200", "200", "404", "480"}; !slices.Equal(got, want) {
			f.Errorf("the messages got %v, want %v", got, want)
		}
	},
	"an organisation's reset code is told and recorded, and fails once the account reaches further": func(f family) {
		var issued api.IssuedCode
		f.org.Post("/care/users/c-1/reset-code", nil).Expect(http.StatusCreated).Into(&issued)
		expectSubjects(f.T, f.erika.Client, ownInbox, "Sample Care "+f.org.ID+" has issued a code to reset your password")
		expectSubjects(f.T, f.son.Client, "/api/v1/users/"+f.erika.ID+"/notifications")
		f.expectRecord("user="+f.erika.ID, "reset code")
		f.node.As("").In(f.T).Post("/api/v1/account/reset/preview", object{"code": issued.Code}).Expect(http.StatusOK)
		f.second()
		f.node.As("").In(f.T).Post("/api/v1/account/reset/preview", object{"code": issued.Code}).Expect(http.StatusNotFound)
		f.node.As("").In(f.T).Post("/api/v1/account/reset", object{"code": issued.Code, "newPassword": "another long password"}).Expect(http.StatusNotFound)
	},
	"ending a lost phone's sign-in ends its SIP password, and signing out does not": func(f family) {
		password := func() string { return harness.Get[api.CallPerson](f.erika.Client, "/cxc/API/person").SIPPass }
		before := password()
		f.node.As(f.node.SignIn(f.erika.Username, harness.Password)).Do(http.MethodDelete, "/oauth/logout", nil).Expect(http.StatusOK)
		f.node.SignIn(f.erika.Username, harness.Password)
		unchanged := password() == before
		lost := filter(harness.Get[[]api.SignIn](f.erika.Client, "/api/v1/account/sign-ins"), func(s api.SignIn) bool { return !s.Current })[0]
		f.erika.Do(http.MethodDelete, "/api/v1/account/sign-ins/"+lost.ID, nil).Expect(http.StatusNoContent)
		if !unchanged || password() == before {
			f.Errorf("it stayed after signing out: %t; after the loss: %t", unchanged, password() == before)
		}
	},
	"an organisation's own app neither sees nor ends the sign-ins of other apps": func(f family) {
		app := f.ownApp()
		if listed := harness.Get[[]api.SignIn](app, "/api/v1/account/sign-ins"); len(listed) != 1 || !listed[0].Current {
			f.Errorf("it sees %+v", listed)
		}
		other := filter(harness.Get[[]api.SignIn](f.erika.Client, "/api/v1/account/sign-ins"), func(s api.SignIn) bool { return s.Current })[0]
		app.Do(http.MethodDelete, "/api/v1/account/sign-ins/"+other.ID, nil).Expect(http.StatusNotFound)
	},
	"a person's export gives an app no other app's entries": func(f family) {
		appID := harness.Get[object](f.erika.Client, "/oauth/datastore")["application_id"]
		f.erika.Post("/oauth/datastore", []object{{"Key": "k", "Value": "its own secret", "AppId": appID}}).Expect(http.StatusOK)
		addApp(f.node, api.OAuthClient{ClientID: f.org.ID})
		browser := newBrowser(f.T, f.node, f.erika.Username)
		for app, want := range map[string]bool{f.org.ID: false, "carewire": true} {
			if export := browser.open(app).Get("/api/v1/account/export").Expect(http.StatusOK); strings.Contains(string(export.Body), "its own secret") != want {
				f.Errorf("%s got %s", app, export.Body)
			}
		}
	},
	"what gives lasting access is on record": func(f family) {
		f.node.Run("org", "set", f.org.ID, "--url", "http://127.0.0.1:1/hooks", "--org-token", "sample")
		f.node.Run("client", "rotate-secret", f.org.ClientID)
		f.node.Run("client", "add", "Console", "--id", f.org.ID, "--grant", "password", "--admin")
		f.node.Run("user", "link", f.son.ID, "--org", f.org.ID, "--role", "expert")
		f.node.Run("cluster", "token", "--ttl", "7m")
		for _, detail := range []string{"webhooks at 127.0.0.1:1", "new webhook token", f.org.ClientID + " given a new secret",
			f.org.ID + " added; it may administer", "linked as expert", "join token for 7m"} {
			f.expectRecord("action=change", detail)
		}
	},
	"a removed organisation leaves its people their accounts, and nothing to one with its id": func(f family) {
		other := f.second()
		other.Notify("k-1", "theirs")
		f.org.Notify("c-1", "ours")
		f.node.Run("org", "remove", f.org.ID)
		f.org.Get("/care/users/c-1/rights").Expect(http.StatusUnauthorized)
		expectSubjects(f.T, f.erika.Client, ownInbox, "theirs")
		f.node.AddOrganization(f.org.ID).Get("/care/users/c-1/rights").Expect(http.StatusNotFound)
		expectSubjects(f.T, f.son.Client, "/api/v1/users/me/rights")
		if records := harness.Get[[]api.AuditRecord](f.ownApp(), "/api/v1/users/me/audit"); len(records) > 0 {
			f.Errorf("its app reads the earlier one's records: %+v", records)
		}
		deeds := harness.Get[[]api.AuditRecord](f.operator(), "/api/v1/admin/audit?user="+f.erika.ID)
		deeds = filter(deeds, func(r api.AuditRecord) bool { return r.By.OrganizationID == f.org.ID })
		if len(deeds) == 0 || slices.ContainsFunc(deeds, func(r api.AuditRecord) bool { return r.By.Name != "" }) {
			f.Errorf("the earlier one's deeds are lost, or put down to it: %+v", deeds)
		}
	},
}

// The cases share a node. Each has an organisation of its own.
func TestWhenLifeDeviates(t *testing.T) {
	t.Parallel()
	node, number := harness.Start(t), 0
	for name, run := range cases {
		number++
		id := fmt.Sprint("case", number, "x")
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			run(newFamily(t, node, id))
		})
	}
}
