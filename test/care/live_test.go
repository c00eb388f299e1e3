package care_test

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/carewire/carewire/test/harness"
	"github.com/carewire/carewire/transport/api"
)

const myRound = "/api/v1/users/me/round"

// goLive returns the carer Nora, whom the organisation knows as e-1.
func (a *agency) goLive(flags ...string) harness.Person {
	a.node.Run(append([]string{"org", "set", a.org.ID, "--live-visits", "--phone", "+43 1 555 0199"}, flags...)...)
	return a.add("e-1", api.UserTypeEmployee)
}

func (a *agency) assign(id, client, carer string, in time.Duration) {
	a.plan(id, client, in)
	a.set(id, "careGiverId", carer)
}

func (a *agency) refresh(userID string) {
	a.org.Post("/care/users/"+userID+"/caremissions/refresh", nil).Expect(http.StatusAccepted)
}

func happened(kind string, ago time.Duration) object {
	return object{"id": kind, "type": kind, "at": time.Now().Add(-ago)}
}

func tap(carer harness.Person, id string, event object) harness.Reply {
	return carer.Post(myRound+"/"+id+"/events", event)
}

func roundOf(carer harness.Person) harness.Reply {
	return carer.Get(myRound + "?from=" + time.Now().Add(-day).Format(time.DateOnly) + "&to=" + time.Now().Add(30*day).Format(time.DateOnly))
}

func stopsOf(carer harness.Person) (stops []api.RoundVisit) {
	roundOf(carer).Expect(http.StatusOK).Into(&stops)
	return stops
}

func follow(p harness.Person) *harness.Socket { return p.Connect("?live=visits") }

func awaitState(socket *harness.Socket, want api.VisitState) api.VisitProgress {
	for {
		if frame := socket.Next(); frame.Type == "visit" && frame.Progress.State == want {
			return *frame.Progress
		}
	}
}

func await[T comparable](t *testing.T, what string, want T, got func() T) {
	t.Helper()
	harness.Eventually(t, func() error {
		if now := got(); now != want {
			return fmt.Errorf("%s: got %v, want %v", what, now, want)
		}
		return nil
	})
}

func (a *agency) eventsSoFar() (summary string) {
	a.edit(func() {
		summary = fmt.Sprint(api.Each(a.events, func(e object) string { return fmt.Sprint(e["visit"], "/", e["userId"], "/", e["by"], "/", e["type"]) }))
	})
	return summary
}

func subjects(p harness.Person, text string) (found []string) {
	for _, n := range inbox(p) {
		if strings.Contains(n.Subject, text) {
			found = append(found, n.Subject)
		}
	}
	return found
}

func aLiveVisit(t *testing.T, a *agency) {
	nora, daughter, neighbour := a.goLive(), a.add("r-1", api.UserTypeInformalCarer), a.add("r-2", api.UserTypeInformalCarer)
	a.allow(grant("r-1", "viewCareMissions"), grant("r-2", "viewInvoices"))
	a.assign("v-1", "c-1", "e-1", time.Minute)
	a.set("v-1", "plannedServices", []object{{"id": "s-1", "name": "Washing"}})
	watching, excluded, unasked := follow(daughter), follow(neighbour), daughter.Connect("")

	stop := stopsOf(nora)[0]
	equal(t, "the stop", fmt.Sprint(stop.Client.Firstname, stop.Client.PhoneNumber, stop.PlannedServices[0].Name, stop.Progress.State), "Erika+43 1 555 0100Washingexpected")
	tap(nora, "v-1", happened("onTheWay", 9*time.Minute)).Expect(http.StatusCreated)
	awaitState(watching, api.VisitStateOnTheWay)
	left := happened("left", time.Minute)
	left["report"], left["note"], left["servicesDone"], left["by"] = "Cheerful", "Key under the mat", []string{"s-1"}, "e-2"
	for _, event := range []object{left, happened("arrived", 5*time.Minute), left} {
		tap(nora, "v-1", event).Expect(http.StatusCreated)
	}
	equal(t, "the report", awaitState(watching, api.VisitStateLeft).Report, "Cheerful")
	excluded.Sync()
	unasked.Sync()

	for _, path := range []string{visitPath(a.erika, "v-1"), of(a.erika, "caremissions")} {
		text := string(daughter.Get(path).Expect(http.StatusOK).Body)
		contains(t, text, `"state":"left"`, "Cheerful", `"status":"planned"`)
		equal(t, "the note is shown", strings.Contains(text, "mat"), false)
	}
	await(t, "the office's events", "[v-1/c-1/e-1/onTheWay v-1/c-1/e-1/left v-1/c-1/e-1/arrived]", a.eventsSoFar)
	a.edit(func() { equal(t, "the note", a.events[1]["note"], any("Key under the mat")) })
	daughter.Get(visitPath(a.erika, "v-1") + "/caregiver/picture").Expect(http.StatusOK)
	equal(t, "whose picture", len(a.called("/users/e-1/picture")), 1)
	equal(t, "the office's number", harness.Get[[]api.OrganizationCard](neighbour, of(a.erika, "organizations"))[0].Phone, "+43 1 555 0199")
	contains(t, string(a.erika.Get(of(a.erika, "audit")).Expect(http.StatusOK).Body), `"employee"`, `"caremissions"`)
}

func roundsAreOwn(t *testing.T, a *agency) {
	nora := a.goLive()
	a.assign("near", "c-1", "e-1", time.Hour)
	a.assign("stranger", "c-9", "e-1", 2*time.Hour)
	a.assign("far", "c-1", "e-1", 20*day)
	a.assign("ottos", "c-1", "e-2", time.Hour)
	shown := api.Each(stopsOf(nora), func(s api.RoundVisit) string { return s.ID + ":" + s.Client.Firstname + s.UserID })
	equal(t, "the round", fmt.Sprint(shown), "[near:Erika"+a.erika.ID+" stranger:Erika far:]")

	tap(nora, "ottos", happened("arrived", 0)).Refused(http.StatusNotFound, "not on your round")
	tap(a.erika, "near", happened("arrived", 0)).Expect(http.StatusForbidden)
	a.erika.Get("/api/v1/users/" + nora.ID + "/round").Expect(http.StatusForbidden)
	tap(nora, "near", happened("delayed", 0)).Refused(http.StatusBadRequest, "expectedAt")
	tap(nora, "near", happened("arrived", -2*day)).Refused(http.StatusBadRequest, "clock")
	tap(nora, "stranger", happened("arrived", 0)).Expect(http.StatusCreated)
	equal(t, "a client who is not registered", stopsOf(nora)[1].Progress.State, api.VisitStateArrived)
	await(t, "the office's events", "[stranger/c-9/e-1/arrived]", a.eventsSoFar)

	a.misbehave("GET /users/e-1/assignments", func(w http.ResponseWriter, r *http.Request) {
		r.URL.Path = "/users/c-1/caremissions" // as a system does that forgets to filter
		a.mux.ServeHTTP(w, r)
	})
	equal(t, "another's visit is left out", roundOf(nora).Expect(http.StatusOK).Header.Get("Carewire-Incomplete"), "1")

	a.stop()
	a.org.Do(http.MethodDelete, "/care/users/e-1", nil).Expect(http.StatusNoContent)
	roundOf(nora).Expect(http.StatusForbidden)
	successor := a.node.Redeem(a.org.Register("e-1", api.UserTypeEmployee), a.org.ID+".successor")
	successor.Client = successor.In(t)
	roundOf(successor).Expect(http.StatusServiceUnavailable)
	tap(successor, "near", happened("arrived", 0)).Expect(http.StatusServiceUnavailable)
}

func roundOnABadDay(t *testing.T, a *agency) {
	nora := a.goLive()
	a.assign("v-1", "c-1", "e-1", time.Minute)
	a.assign("v-2", "c-1", "e-1", time.Hour)
	stopsOf(nora)
	watching := follow(nora)

	a.misbehave("", answer(http.StatusServiceUnavailable, ""))
	var stops []api.RoundVisit
	expectStale(t, roundOf(nora)).Into(&stops)
	equal(t, "the round from memory", fmt.Sprint(len(stops), stops[0].Client.Firstname), "2Erika")
	tap(nora, "v-1", happened("arrived", 20*time.Minute)).Expect(http.StatusCreated)
	tap(nora, "unheard-of", happened("arrived", 0)).Expect(http.StatusServiceUnavailable)
	a.recover()
	await(t, "the office's events", "[v-1/c-1/e-1/arrived]", a.eventsSoFar)

	a.set("v-1", "careGiverId", "e-2")
	tap(nora, "v-1", happened("notMet", 0)).Expect(http.StatusNotFound)
	a.misbehave("POST /caremissions/v-1/events", func(w http.ResponseWriter, _ *http.Request) { a.recover(); w.WriteHeader(http.StatusBadRequest) })
	tap(nora, "v-1", happened("left", 10*time.Minute)).Expect(http.StatusCreated)
	await(t, "what she did while it was hers", "[v-1/c-1/e-1/arrived v-1/c-1/e-1/left]", a.eventsSoFar)

	a.edit(func() { delete(a.visits, "v-2") })
	a.refresh("c-1")
	for watching.Next().ID != "v-2" { //nolint:revive // it waits for that frame
	}
	equal(t, "notifications after a refresh", len(inbox(nora)), 0)
	a.assign("v-2", "c-1", "e-1", time.Hour)
	stopsOf(nora)
	a.set("v-2", "status", "canceled")
	a.org.Post(harness.NotificationPath("c-1"), object{"id": "n", "subject": "Canceled", "careMissionId": "v-2"}).Expect(http.StatusCreated)
	equal(t, "whose word it is", awaitNotification(t, nora, "has been canceled").OrganizationID, a.org.ID)
}

func nobodyComes(t *testing.T, a *agency) {
	nora := a.goLive("--late-after", "1s", "--missed-after", "2s")
	a.assign("v-1", "c-2", "e-1", 0)
	a.misbehave("GET /caremissions/", http.NotFound) // it lists what it cannot describe
	a.org.Register("c-2", api.UserTypeClient)
	daughter := a.add("r-1", api.UserTypeInformalCarer)
	a.assign("v-2", "c-1", "e-1", time.Second)
	a.assign("off", "c-1", "e-1", time.Second)
	a.set("off", "status", "canceled")
	a.allow(grant("r-1", "viewCareMissions", "receiveNotifications"))
	watching := follow(daughter)
	a.refresh("c-1")

	awaitState(watching, api.VisitStateMissed)
	alarm := awaitNotification(t, daughter, "Nobody is known to have come")
	equal(t, "the alarm", fmt.Sprint(alarm.Priority, alarm.CareMissionID), "highv-2")
	contains(t, alarm.Description, "+43 1 555 0199")
	await(t, "reminders", 2, func() int { return len(subjects(nora, "overdue")) })
	for client, visit := range map[string]string{"c-1": "v-2", "c-2": "v-1"} {
		await(t, "the tasks of "+client, "[phoneCallback "+visit+"]", func() string {
			return fmt.Sprint(api.Each(a.tasksOf(client), func(task object) string { return fmt.Sprint(task["type"], " ", task["careMissionId"]) }))
		})
	}

	tap(nora, "v-2", happened("arrived", 0)).Expect(http.StatusCreated)
	for _, p := range []harness.Person{a.erika, daughter} {
		awaitNotification(t, p, "The carer has come")
		equal(t, "alarms that stand", len(subjects(p, "Nobody")), 0)
	}
	await(t, "reminders", 1, func() int { return len(subjects(nora, "overdue")) })
	equal(t, "tasks", len(a.tasksOf("c-1")), 1)

	a.org.Do(http.MethodDelete, "/care/users/c-2", nil).Expect(http.StatusNoContent)
	equal(t, "reminders of a client who has left", len(subjects(nora, "overdue")), 0)
}

func optingIn(t *testing.T, a *agency) {
	a.assign("over", "c-1", "e-1", -3*time.Hour)
	a.assign("now", "c-1", "e-1", -50*time.Minute)
	equal(t, "progress", harness.Get[api.VisitDetails](a.erika, visitPath(a.erika, "now")).Progress.State, "")
	nora := a.add("e-1", api.UserTypeEmployee)
	equal(t, "the round and its webhooks", fmt.Sprint(len(stopsOf(nora)), len(a.called("assignments"))), "0 0")
	contains(t, a.node.Command("", "org", "set", a.org.ID, "--late-after", "1h").Stderr, "must not be longer")

	contains(t, a.node.Run("org", "set", a.org.ID, "--live-visits"), "45m0s")
	equal(t, "the visit", awaitNotification(t, a.erika, "Nobody").CareMissionID, "now")
	await(t, "tasks", 1, func() int { return len(a.tasksOf("c-1")) })
	equal(t, "its purpose", harness.Get[[]api.TrackedTask](a.erika, of(a.erika, "tasks"))[0].Purpose, api.TaskPurposeMissedVisit)
	contains(t, a.node.Run("org", "check", a.org.ID, "--user", "c-1"), "needs an employee")
}

func ownEvents(t *testing.T, a *agency) {
	a.plan("v-1", "c-1", time.Hour)
	a.plan("theirs", "c-2", time.Hour)
	watching := follow(a.erika)
	post := func(path string) harness.Reply {
		return a.org.Post("/care/users/"+path+"/events", happened("arrived", 0))
	}
	post("c-1/caremissions/v-1").Expect(http.StatusCreated)
	awaitState(watching, api.VisitStateArrived)
	post("c-1/caremissions/theirs").Refused(http.StatusNotFound, "no such visit")
	post("c-2/caremissions/theirs").Refused(http.StatusNotFound, "userId")
	equal(t, "progress", harness.Get[[]api.Visit](a.erika, of(a.erika, "caremissions"))[0].Progress.State, api.VisitStateArrived)
	equal(t, "events sent back", len(a.called("/events")), 0)
}

func escalation(t *testing.T, a *agency) {
	daughter := a.add("r-1", api.UserTypeInformalCarer)
	a.allow(grant("r-1", "receiveNotifications"))
	send := func(id string, after int) harness.Reply {
		return a.org.Post(harness.NotificationPath("c-1"), object{"id": id, "subject": "About " + id, "escalateAfter": after})
	}
	send("bad", -1).Refused(http.StatusBadRequest, "escalateAfter")
	send("seen", 8).Expect(http.StatusCreated)
	daughter.Post(of(daughter, fmt.Sprint("notifications/", awaitNotification(t, daughter, "seen").Seq, "/read")), nil).Expect(http.StatusNoContent)
	send("retracted", 8).Expect(http.StatusCreated)
	a.org.Do(http.MethodDelete, harness.NotificationPath("c-1")+"/retracted", nil).Expect(http.StatusNoContent)
	send("unread", 8).Expect(http.StatusCreated)
	send("unread", 1).Expect(http.StatusCreated)

	await(t, "tasks", 1, func() int { return len(a.tasksOf("c-1")) })
	contains(t, a.tasksOf("c-1")[0]["description"].(string), "unread", "About unread")
	for id, escalated := range map[string]bool{"seen": false, "retracted": false, "unread": true} {
		var delivery api.Delivery
		a.org.Get(harness.NotificationPath("c-1") + "/" + id).Expect(http.StatusOK).Into(&delivery)
		equal(t, id+" is escalated", !delivery.EscalatedAt.IsZero(), escalated)
	}
	equal(t, "what a helper with viewTasks would read", harness.Get[[]api.TrackedTask](a.erika, of(a.erika, "tasks"))[0].Description, "")
}

func changesOfMind(t *testing.T, a *agency) {
	erika, son := a.erika, a.add("r-1", api.UserTypeInformalCarer)
	a.allow(grant("r-1", "createTasks"))
	start := a.plan("v-1", "c-1", 20*day)
	withdraw := func(by harness.Person, id string) harness.Reply {
		return by.Do(http.MethodDelete, of(erika, "tasks/"+id), nil)
	}

	sent := deliver(t, erika.Client, erika, cancel("v-1"))
	withdraw(son, sent.ID).Expect(http.StatusNotFound)
	withdraw(erika, sent.ID).Expect(http.StatusAccepted)
	withdraw(erika, sent.RequestID).Expect(http.StatusAccepted)
	await(t, "the pending request", "", func() string {
		return harness.Get[api.VisitDetails](erika, visitPath(erika, "v-1")).PendingRequest.RequestID
	})

	absence := deliver(t, erika.Client, erika, object{"type": "absence", "from": start})
	end := func(to time.Time) harness.Reply {
		return erika.Do(http.MethodPatch, of(erika, "tasks/"+absence.ID), object{"to": to})
	}
	end(start.Add(-day)).Refused(http.StatusBadRequest, "before the absence")
	end(start.Add(day)).Expect(http.StatusAccepted)
	end(start.Add(day)).Expect(http.StatusAccepted)
	await(t, "tasks", 4, func() int { return len(a.tasksOf("c-1")) })
	contains(t, fmt.Sprint(a.tasksOf("c-1")), "disregard the request "+sent.ID, "the absence "+absence.ID+" ends")
	shown := harness.Get[[]api.TrackedTask](erika, of(erika, "tasks"))
	equal(t, "withdrawn, and ended", !shown[0].WithdrawnAt.IsZero() && shown[2].EndsAt.Equal(start.Add(day)), true)

	end(start.Add(2 * day)).Expect(http.StatusAccepted)
	await(t, "tasks", 5, func() int { return len(a.tasksOf("c-1")) })
	a.resolve(a.tasksOf("c-1")[3]["id"].(string), "done", "")
	a.resolve(a.tasksOf("c-1")[4]["id"].(string), "notdone", "")
	a.refresh("c-1")
	await(t, "decisions on the end", 2, func() int { return len(subjects(erika, "End of an absence")) })
	equal(t, "the end that was granted stands", harness.Get[[]api.TrackedTask](erika, of(erika, "tasks"))[2].EndsAt.Equal(start.Add(day)), true)

	a.stop()
	var stuck api.TrackedTask
	harness.Eventually(t, func() error { // until no connection is left over, on which a post would be in doubt
		if reply := erika.Get(of(erika, "invoices")); !strings.Contains(string(reply.Body), "cannot be reached") {
			return fmt.Errorf("got %s", reply.Body)
		}
		return nil
	})
	erika.Post(of(erika, "tasks"), object{"type": "additionalService"}).Expect(http.StatusAccepted).Into(&stuck)
	withdraw(erika, stuck.RequestID).Expect(http.StatusNoContent)
	withdraw(erika, stuck.RequestID).Expect(http.StatusNoContent)
	a.restart()
	deliver(t, erika.Client, erika, object{"type": "phoneCallback"})
	equal(t, "it is listed", slices.ContainsFunc(harness.Get[[]api.TrackedTask](erika, of(erika, "tasks")), func(task api.TrackedTask) bool { return task.RequestID == stuck.RequestID }), false)
	equal(t, "tasks", len(a.tasksOf("c-1")), 6)
}
