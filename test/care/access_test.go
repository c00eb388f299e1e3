package care_test

import (
	"fmt"
	"net/http"
	"slices"
	"testing"
	"time"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/test/harness"
	"github.com/carewire/carewire/transport/api"
)

var allRights = api.Each(model.KnownRights, (*model.Right).GetId)

const (
	anyRight = "any"
	selfOnly = "self"
)

func accessMatrix(t *testing.T, a *agency) {
	erika, helper, stranger := a.erika, a.add("r-1", api.UserTypeInformalCarer), a.add("c-2", api.UserTypeClient)
	// The other organisation uses the same ids for other people, and grants all it can.
	other := newAgency(t, a.node)
	outsider := other.add("r-1", api.UserTypeInformalCarer)
	other.allow(grant("r-1", allRights...))
	a.plan("m-1", "c-1", 20*day)
	a.plan("m-2", "c-2", 20*day)

	routes := []struct {
		method, path string
		body         any
		right        string
	}{
		{"GET", of(erika, "caremissions"), nil, "viewCareMissions"},
		{"GET", of(erika, "caremissions/m-1"), nil, "viewCareMissions"},
		{"POST", of(erika, "calendar"), nil, "viewCareMissions"},
		{"GET", of(erika, "calendar"), nil, "viewCareMissions"},
		{"GET", of(erika, "tasks"), nil, "viewTasks"},
		{"POST", of(erika, "tasks"), object{"type": "phoneCallback"}, "createTasks"},
		{"POST", of(erika, "tasks"), object{"type": "linkUser"}, "createTasks"},
		{"POST", of(erika, "tasks"), cancel("m-1"), "changeCareMissions"},
		{"GET", of(erika, "contactpersons"), nil, "viewContactPersons"},
		{"GET", of(erika, "careplan"), nil, "viewCarePlan"},
		{"GET", of(erika, "invoices"), nil, "viewInvoices"},
		{"GET", of(erika, "files/file-c-1"), nil, "viewInvoices"},
		{"GET", of(erika, "vitaldata"), nil, "viewVitalData"},
		{"GET", of(erika, "notifications"), nil, "receiveNotifications"},
		{"GET", of(erika, "picture"), nil, anyRight},
		{"GET", of(erika, "rights"), nil, anyRight},
		{"GET", "/broker/users/" + erika.ID + "/caredetails", nil, anyRight},
		{"GET", "/broker/users/" + erika.ID + "/photo", nil, anyRight},
		{"PATCH", of(erika, "settings"), object{"language": "en"}, selfOnly},
		{"GET", of(erika, "invitations"), nil, selfOnly},
		{"POST", of(erika, "invitations"), object{"rights": allRights}, selfOnly},
	}
	for _, route := range routes {
		expect := func(who string, c harness.Client, allowed bool) {
			status := c.Do(route.method, route.path, route.body).Status
			if allowed && status/100 != 2 || !allowed && status != http.StatusForbidden {
				t.Errorf("%s %s as %s: status %d", route.method, route.path, who, status)
			}
		}
		with := []string{route.right}
		without := slices.DeleteFunc(slices.Clone(allRights), func(id string) bool { return id == route.right })
		switch route.right {
		case anyRight:
			with, without = []string{"viewTasks"}, []string{"waterThePlants"}
		case selfOnly:
			with = append(with, allRights...)
		}
		expired := grant("r-1", with...)
		expired.ValidTo.Time = time.Now().Add(-time.Minute)

		expect("self", erika.Client, true)
		a.allow(grant("r-1", with...))
		expect("a relative with the right", helper.Client, route.right != selfOnly)
		expect("a stranger", stranger.Client, false)
		expect("a relative in another organisation", outsider.Client, false)
		expect("the organisation's system", a.org.Client, false)
		expect("another organisation's system", other.org.Client, false)
		a.allow(grant("r-1", without...))
		expect("a relative without the right", helper.Client, false)
		a.allow(expired)
		expect("a relative whose right has expired", helper.Client, false)
		a.node.As("").In(t).Do(route.method, route.path, route.body).Expect(http.StatusUnauthorized)
	}

	// Guessed ids, under a person whom the caller may see.
	a.allow(grant("r-1", allRights...))
	for _, c := range []harness.Person{erika, helper} {
		c.Get(visitPath(erika, "m-2")).Expect(http.StatusNotFound)
		c.Post(of(erika, "tasks"), cancel("m-2")).Expect(http.StatusNotFound)
		c.Get(of(erika, "files/file-c-2")).Expect(http.StatusNotFound)
		c.Get(of(erika, "files/..%2F..%2Fc-2%2Ffile%2Ffile-c-2")).Expect(http.StatusNotFound)
	}
	other.erika.Get(visitPath(other.erika, "m-1")).Expect(http.StatusNotFound)
	other.org.Get("/care/users/c-2/rights").Expect(http.StatusNotFound)
	erika.Get("/care/users/c-1/rights").Expect(http.StatusForbidden)
	equal(t, "calls about the stranger", len(a.called("/users/c-2")), 0)

	// Copies are guarded like the real thing.
	a.misbehave("", answer(http.StatusInternalServerError, ""))
	expectStale(t, helper.Get(of(erika, "invoices")))
	stranger.Get(visitPath(stranger, "m-1")).Expect(http.StatusServiceUnavailable)
	a.allow()
	helper.Get(of(erika, "invoices")).Refused(http.StatusForbidden, "viewInvoices")
}

func rightsLifecycle(t *testing.T, a *agency) {
	helper := a.add("r-1", api.UserTypeInformalCarer)
	a.org.Register("c-2", api.UserTypeClient)
	const path = "/care/users/c-1/rights"

	var stored []api.UserRight
	a.org.Do(http.MethodPut, path, `{"ClientUserId":"c-1","helperUserId":"r-1","validTo":"2099-03-01",
		"rights":[{"id":"VIEWTASKS","name":"Tasks","description":""},{"id":"waterThePlants"}]}`).Expect(http.StatusOK).Into(&stored)
	equal(t, "a date lasts through its day in Vienna", stored[0].ValidTo.UTC().Format(time.DateTime), "2099-03-01 22:59:59")
	equal(t, "the rights", stored[0].Rights[0].ID+" "+stored[0].Rights[1].ID, "viewTasks waterThePlants")
	a.org.Do(http.MethodPut, "/care/users/c-2/rights", []any{grant("r-1", "viewInvoices")}).Expect(http.StatusOK)
	a.org.Get("/care/users/r-1/rights").Expect(http.StatusOK).Into(&stored)
	equal(t, "grants of the helper", len(stored), 2)
	a.org.Do(http.MethodPut, path, `[{"clientUserId":"c-2","helperUserId":"r-1"}]`).Refused(http.StatusBadRequest, "[0].clientUserId")
	a.org.Do(http.MethodPut, path, `[{"organizationId":"other","helperUserId":"r-1"}]`).Refused(http.StatusBadRequest, "organizationId")

	equal(t, "clients of the helper", len(harness.Get[[]api.Relation](helper, "/api/v1/users/me/rights")), 2)
	relations := harness.Get[[]api.Relation](a.erika, of(a.erika, "rights"))
	equal(t, "the helper", relations[0].HelperUserID, helper.ID)
	helper.Get(of(a.erika, "tasks")).Expect(http.StatusOK)
	a.erika.Do(http.MethodDelete, of(a.erika, "rights/"+relations[0].ID), nil).Expect(http.StatusNoContent)
	helper.Get(of(a.erika, "tasks")).Expect(http.StatusForbidden)
	equal(t, "what the organisation reads", string(a.org.Get(path).Body), "[]\n")
	equal(t, "clients of the helper", len(harness.Get[[]api.Relation](helper, "/api/v1/users/me/rights")), 1)
}

func grantsSurviveMerges(t *testing.T, a *agency) {
	// Both have accounts from the first organisation when the second registers them.
	helper, second := a.add("r-1", api.UserTypeInformalCarer), emptyAgency(t, a.node)
	clientToken := second.org.Register("c-1", api.UserTypeClient)
	second.allow(grant("r-7", "viewCareMissions"))
	helperToken := second.org.Register("r-7", api.UserTypeInformalCarer)
	a.erika.Post("/api/v1/registration", object{"token": clientToken}).Expect(http.StatusCreated)
	helper.Get(of(a.erika, "caremissions")).Expect(http.StatusForbidden)
	helper.Post("/api/v1/registration", object{"token": helperToken}).Expect(http.StatusCreated)

	a.plan("first", "c-1", 20*day)
	second.plan("second", "c-1", 20*day)
	visits := harness.Get[[]api.Visit](helper, of(a.erika, "caremissions"))
	if len(visits) != 1 || visits[0].ID != "second" {
		t.Fatalf("the grant of one organisation shows %+v", visits)
	}
	helper.Get(visitPath(a.erika, "first")).Expect(http.StatusNotFound)
}

func forwarding(t *testing.T, a *agency) {
	listening, other := a.add("r-1", api.UserTypeInformalCarer), a.add("r-2", api.UserTypeInformalCarer)
	a.org.Register("c-2", api.UserTypeClient)
	a.allow(grant("r-1", "receiveNotifications"), grant("r-2", "viewCareMissions"))
	a.org.Do(http.MethodPut, "/care/users/c-2/rights", []any{grant("r-1", "receiveNotifications")}).Expect(http.StatusOK)
	// What is forwarded to a helper does not go on to the helper's own helpers.
	a.org.Do(http.MethodPut, "/care/users/r-1/rights", []any{grant("r-2", "receiveNotifications")}).Expect(http.StatusOK)

	socket := listening.Connect("")
	a.org.Notify("c-1", "same id")
	a.org.Notify("c-1", "same id")
	equal(t, "whom it is about", socket.Expect("notification", 1).Notification.UserID, a.erika.ID)
	a.org.Notify("c-2", "same id")
	socket.Expect("notification", 2)
	equal(t, "forwarded ones that a helper's helper can list", len(harness.Get[[]api.InboxNotification](other, of(listening, "notifications"))), 0)

	a.allow()
	a.org.Notify("c-1", "after the withdrawal")
	a.org.Do(http.MethodDelete, harness.NotificationPath("c-1")+"/same%20id", nil).Expect(http.StatusNoContent)
	socket.Expect("retracted", 1)
	equal(t, "the helper's notifications", len(inbox(listening)), 1)
	a.org.Notify("r-1", "own")
	awaitNotification(t, other, "own")
	equal(t, "the other relative's notifications", len(inbox(other)), 1)
}

func invitations(t *testing.T, a *agency) {
	erika, anonymous := a.erika, a.node.As("").In(t)
	erika.Post(of(erika, "invitations"), object{"rights": []string{"everything"}}).Refused(http.StatusBadRequest, "rights")
	var invitation api.Invitation
	erika.Post(of(erika, "invitations"), object{"rights": []string{"createTasks"}}).Expect(http.StatusCreated).Into(&invitation)
	approve := of(erika, "invitations/"+invitation.ID+"/approve")
	erika.Post(approve, nil).Expect(http.StatusConflict)
	erika.Post("/api/v1/invitations/accept", object{"code": invitation.Code}).Expect(http.StatusConflict)
	contains(t, string(anonymous.Post("/api/v1/invitations/preview", object{"code": invitation.Code}).Body), "Erika Example")

	acceptance := api.InvitationAcceptance{Code: invitation.Code, Username: "invited", Password: harness.Password, Firstname: "Max", Lastname: "Sample"}
	anonymous.Post("/api/v1/invitations/accept", acceptance).Expect(http.StatusOK).Into(&invitation)
	anonymous.Post("/api/v1/invitations/accept", acceptance).Refused(http.StatusNotFound, "code")
	helper := harness.Person{Client: a.node.As(a.node.SignIn("invited", harness.Password)).In(t), ID: invitation.HelperUserID}
	call := object{"type": "phoneCallback"}
	helper.Post(of(erika, "tasks"), call).Expect(http.StatusForbidden)
	helper.Post(approve, nil).Expect(http.StatusForbidden)
	awaitNotification(t, erika, "Max Sample has accepted")
	equal(t, "who waits", harness.Get[[]api.Invitation](erika, of(erika, "invitations"))[0].HelperUsername, "invited")
	equal(t, "for whom he waits", harness.Get[[]api.Invitation](helper, of(helper, "acceptances"))[0].ClientName, "Erika Example")

	erika.Post(approve, nil).Expect(http.StatusNoContent)
	equal(t, "what he waits for once approved", len(harness.Get[[]api.Invitation](helper, of(helper, "acceptances"))), 0)
	awaitNotification(t, helper, "has approved you")
	equal(t, "who asked", deliver(t, helper.Client, erika, call).RequestingUserID, helper.ID)
	equal(t, "who asked, for the organisation", fmt.Sprint(a.tasksOf("c-1")[0]["requestingUserId"]), "carewire:"+helper.ID)

	// The organisation can keep the grant, but cannot make one to an account of its choice.
	a.org.Do(http.MethodPut, "/care/users/c-1/rights", a.org.Get("/care/users/c-1/rights").Body).Expect(http.StatusOK)
	equal(t, "whom they help", harness.Get[[]api.Relation](helper, "/api/v1/users/me/rights")[0].ClientUserID, erika.ID)
	a.allow()
	a.allow(grant("carewire:"+helper.ID, "createTasks"))
	helper.Post(of(erika, "tasks"), call).Expect(http.StatusForbidden)

	erika.Post(of(erika, "invitations"), object{"rights": allRights}).Expect(http.StatusCreated).Into(&invitation)
	erika.Do(http.MethodDelete, of(erika, "invitations/"+invitation.ID), nil).Expect(http.StatusNoContent)
	helper.Post("/api/v1/invitations/accept", object{"code": invitation.Code}).Expect(http.StatusNotFound)

	erika.Post(of(erika, "invitations"), object{"rights": allRights}).Expect(http.StatusCreated).Into(&invitation)
	helper.Post("/api/v1/invitations/accept", object{"code": invitation.Code}).Expect(http.StatusOK)
	erika.Do(http.MethodDelete, of(erika, "invitations/"+invitation.ID), nil).Expect(http.StatusNoContent)
	equal(t, "what he waits for once turned down", len(harness.Get[[]api.Invitation](helper, of(helper, "acceptances"))), 0)
}
