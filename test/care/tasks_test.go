package care_test

import (
	"fmt"
	"net/http"
	"slices"
	"sync"
	"testing"

	"github.com/carewire/carewire/test/harness"
	"github.com/carewire/carewire/transport/api"
)

func cancelling(t *testing.T, a *agency) {
	erika := a.erika
	helpers := []harness.Person{a.add("r-1", api.UserTypeInformalCarer), a.add("r-2", api.UserTypeInformalCarer)}
	a.allow(grant("r-1", "changeCareMissions"), grant("r-2", "changeCareMissions"))
	erika.Do(http.MethodPatch, of(erika, "settings"), object{"language": "de-at"}).Expect(http.StatusNoContent)
	const id = "visit 1/ä?"
	a.plan(id, "c-1", 20*day)

	var asking sync.WaitGroup
	replies := make([]harness.Reply, 6)
	for i := range replies {
		asking.Go(func() { replies[i], _ = helpers[i%2].Try(http.MethodPost, of(erika, "tasks"), cancel(id)) })
	}
	asking.Wait()
	visit := harness.Get[[]api.Visit](erika, of(erika, "caremissions"))[0]
	equal(t, "status", visit.Status, api.CareMissionStatusPlanned)
	equal(t, "pending request", visit.PendingRequest.Type, api.TaskTypeCancelCareMission)
	for _, reply := range replies {
		contains(t, string(reply.Body), visit.PendingRequest.RequestID)
	}
	task := awaitDelivery(t, erika, visit.PendingRequest.RequestID, api.TaskDeliveryDelivered)
	equal(t, "tasks at the organisation", len(a.tasksOf("c-1")), 1)
	equal(t, "the adopted id", task.ID, "T-1")
	contains(t, fmt.Sprint(a.tasksOf("c-1")[0]["requestingUserId"]), "r-")
	erika.Post(of(erika, "tasks"), postpone(id)).Refused(http.StatusConflict, "requested already")

	// Nobody tells Carewire, and nobody reads the tasks.
	a.set(id, "status", "canceled")
	a.resolve("T-1", "done", "Gute Besserung")
	notice := awaitNotification(t, erika, "Absage eines Besuchs: Anfrage erledigt")
	equal(t, "the notice", notice.TaskID+" "+notice.CareMissionID+" "+notice.Description, "T-1 "+id+" Gute Besserung")
	asker := slices.IndexFunc(helpers, func(helper harness.Person) bool { return helper.ID == task.RequestingUserID })
	equal(t, "one of the relatives asked", asker >= 0, true)
	equal(t, "whom it is about", awaitNotification(t, helpers[asker], "Canceling a visit: request completed").UserID, erika.ID)
	details := harness.Get[api.VisitDetails](erika, visitPath(erika, id))
	equal(t, "status", details.Status, api.CareMissionStatusCanceled)
	equal(t, "pending request", details.PendingRequest, api.PendingRequest{})
	erika.Post(of(erika, "tasks"), cancel(id)).Expect(http.StatusConflict)
}

func postpone(id string) object {
	return object{"type": "postponeCareMission", "careMissionId": id, "from": "2099-03-01T08:30", "to": "2099-03-01T09:30"}
}

func taskTypes(t *testing.T, a *agency) {
	erika, path := a.erika, of(a.erika, "tasks")
	a.plan("free", "c-1", 20*day)
	a.plan("fixed", "c-1", 20*day)
	a.set("fixed", "isCancelable", false)
	a.set("fixed", "isShiftable", nil)
	erika.Post(path, cancel("fixed")).Refused(http.StatusConflict, "isCancelable")
	erika.Post(path, postpone("fixed")).Refused(http.StatusConflict, "isShiftable")
	erika.Post(path, object{"type": "cancelCareMission"}).Refused(http.StatusBadRequest, "careMissionId")
	erika.Post(path, object{"type": "postponeCareMission", "careMissionId": "free", "from": "2099-03-01"}).Refused(http.StatusBadRequest, "to: is required")
	erika.Post(path, object{"type": "absence", "from": "2099-03-02", "to": "2099-03-01"}).Refused(http.StatusBadRequest, "to: is before")
	erika.Post(path, object{"type": "holiday"}).Refused(http.StatusBadRequest, "type")

	requests := []object{
		postpone("free"),
		cancel("free"),
		{"type": "absence", "from": "2099-03-01", "to": "2099-03-01"},
		{"type": "additionalService", "description": "Shopping"},
		{"type": "linkUser", "description": "My son Max"},
		{"type": "phoneCallback"},
	}
	for i, request := range requests {
		keyed := erika.With("Idempotency-Key", fmt.Sprint("key-", i))
		equal(t, "the id after a retry", deliver(t, keyed, erika, request).ID, deliver(t, keyed, erika, request).ID)
	}
	erika.With("Idempotency-Key", "key-3").Post(path, object{"type": "phoneCallback"}).Refused(http.StatusConflict, "Idempotency-Key")
	arrived := a.tasksOf("c-1")
	equal(t, "tasks at the organisation", len(arrived), len(requests))
	equal(t, "a time without a zone", arrived[0]["from"], any("2099-03-01T07:30:00Z"))
	equal(t, "a date as the end", arrived[2]["to"], any("2099-03-01T22:59:59.999Z"))
	equal(t, "requestingUserId of one's own task", arrived[0]["requestingUserId"], nil)

	// A declined request leaves the visit as it was, and open to another.
	a.resolve("T-2", "notdone", "Too late")
	awaitNotification(t, erika, "Canceling a visit: request declined")
	equal(t, "pending request", harness.Get[api.VisitDetails](erika, visitPath(erika, "free")).PendingRequest, api.PendingRequest{})
	equal(t, "a second cancellation", deliver(t, erika.Client, erika, cancel("free")).ID, "T-7")
}

func refusals(t *testing.T, a *agency) {
	erika := a.erika
	a.plan("mine", "c-1", 20*day)
	a.plan("theirs", "c-2", 20*day)
	a.misbehave("POST /tasks", answer(http.StatusUnprocessableEntity, `{"message":"Less than a day's notice"}`))
	if reply := erika.Post(of(erika, "tasks"), cancel("mine")); reply.Status != http.StatusAccepted {
		reply.Refused(http.StatusConflict, "Less than a day's notice")
	}
	equal(t, "the reason", awaitNotification(t, erika, "not accepted").Description, "Less than a day's notice")
	equal(t, "pending request", harness.Get[api.VisitDetails](erika, visitPath(erika, "mine")).PendingRequest, api.PendingRequest{})
	equal(t, "resolution", harness.Get[[]api.TrackedTask](erika, of(erika, "tasks"))[0].Resolution, api.ResolutionNotdone)

	// Someone else's visit cannot be told from one's own while the system is down.
	a.misbehave("", answer(http.StatusServiceUnavailable, ""))
	var guessed api.TrackedTask
	erika.Post(of(erika, "tasks"), cancel("theirs")).Expect(http.StatusAccepted).Into(&guessed)
	a.recover()
	awaitDelivery(t, erika, guessed.RequestID, api.TaskDeliveryRefused)
	equal(t, "posts", len(a.called("POST /tasks")), 1)
}
