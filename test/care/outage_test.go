package care_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"sync"
	"testing"
	"time"

	"github.com/carewire/carewire/test/harness"
	"github.com/carewire/carewire/transport/api"
)

func expectStale(t *testing.T, reply harness.Reply) harness.Reply {
	t.Helper()
	_, err := http.ParseTime(reply.Expect(http.StatusOK).Header.Get("Last-Modified"))
	if err != nil || reply.Header.Get("Carewire-Stale") != "true" {
		t.Fatalf("the reply is not marked as stale: %v", reply.Header)
	}
	return reply
}

// outage is one way in which a system fails.
type outage struct {
	name  string
	begin func(*agency)

	*agency
	pending []api.TrackedTask
}

func TestTasksArriveOnceAndReadsGoOnThroughOutagesAndACrash(t *testing.T) {
	t.Parallel()
	node := harness.Start(t, "--max-person-rate", "10000")
	everything := func(fail http.HandlerFunc) func(*agency) { return func(a *agency) { a.misbehave("", fail) } }
	afterStoring := func(fail http.HandlerFunc) func(*agency) {
		return func(a *agency) {
			// The list fails too, so that the doubt lasts until after the crash.
			a.misbehave("", func(w http.ResponseWriter, r *http.Request) {
				if r.Method == http.MethodPost && r.URL.Path == "/tasks" {
					a.mux.ServeHTTP(httptest.NewRecorder(), r)
				}
				fail(w, r)
			})
		}
	}
	outages := []*outage{
		{name: "stopped", begin: (*agency).stop},
		{name: "hanging", begin: everything(hang)},
		{name: "answering 500", begin: everything(answer(http.StatusInternalServerError, "{}"))},
		{name: "answering HTML", begin: everything(answer(http.StatusOK, "<!doctype html><h1>Maintenance</h1>"))},
		{name: "dropping the connection after storing", begin: afterStoring(drop)},
		{name: "hanging after storing", begin: afterStoring(hang)},
		{name: "answering 500 after storing", begin: afterStoring(answer(http.StatusInternalServerError, ""))},
	}
	phase := func(name string, step func(*outage, *testing.T)) {
		var running sync.WaitGroup
		for _, o := range outages {
			running.Go(func() { t.Run(name+"/"+o.name, func(t *testing.T) { step(o, t) }) })
		}
		if running.Wait(); t.Failed() {
			t.FailNow()
		}
	}
	for _, o := range outages {
		o.agency = newAgency(t, node)
	}
	healthy := newAgency(t, node)

	phase("during the outage", (*outage).suffer)
	equal(t, "another organisation's reply is stale", healthy.erika.Get(of(healthy.erika, "caremissions")).Expect(http.StatusOK).Header.Get("Carewire-Stale"), "")
	node.Crash()
	phase("after the crash", (*outage).outlast)
}

func (o *outage) suffer(t *testing.T) {
	erika := o.erika
	erika.Client = erika.In(t)
	o.plan("m-1", "c-1", 20*day)
	fresh := erika.Get(of(erika, "caremissions")).Expect(http.StatusOK)
	erika.Get(visitPath(erika, "m-1")).Expect(http.StatusOK)
	o.org.SetDeadline(300 * time.Millisecond)
	o.begin(o.agency)

	equal(t, "the copy", string(expectStale(t, erika.Get(of(erika, "caremissions"))).Body), string(fresh.Body))
	today := time.Now().Format(time.DateOnly)
	equal(t, "a part of the copy", string(expectStale(t, erika.Get(of(erika, "caremissions?from="+today+"&to="+today))).Body), "[]\n")
	expectStale(t, erika.Get(visitPath(erika, "m-1")))
	if reply := erika.Get(of(erika, "invoices")).Expect(http.StatusServiceUnavailable); reply.Header.Get("Retry-After") == "" {
		t.Error("the 503 does not say when to try again")
	}
	// Two of them are alike in all that the organisation keeps.
	for _, request := range []object{cancel("m-1"), {"type": "phoneCallback"}, {"type": "phoneCallback"}} {
		var task api.TrackedTask
		erika.Post(of(erika, "tasks"), request).Expect(http.StatusAccepted).Into(&task)
		o.pending = append(o.pending, task)
	}
}

func (o *outage) outlast(t *testing.T) {
	erika := o.erika
	erika.Client = erika.In(t)
	var visits []api.Visit
	expectStale(t, erika.Get(of(erika, "caremissions"))).Into(&visits)
	equal(t, "pending request", visits[0].PendingRequest.RequestID, o.pending[0].RequestID)
	awaitDelivery(t, erika, o.pending[1].RequestID, api.TaskDeliveryPending)

	o.recover()
	o.org.SetDeadline(20 * time.Second)
	o.restart()
	harness.Eventually(t, func() error {
		ids := map[string]bool{}
		for _, task := range harness.Get[[]api.TrackedTask](erika, of(erika, "tasks")) {
			if task.Delivery == api.TaskDeliveryDelivered && task.RequestID != "" {
				ids[task.ID] = true
			}
		}
		if len(ids) != len(o.pending) {
			return fmt.Errorf("%d of %d tasks are delivered", len(ids), len(o.pending))
		}
		return nil
	})
	// A resolved task is one that Carewire has adopted, and will not post again.
	for _, task := range o.tasksOf("c-1") {
		o.resolve(fmt.Sprint(task["id"]), "done", "")
	}
	harness.Eventually(t, func() error {
		erika.Get(of(erika, "tasks"))
		if told := len(inbox(erika)); told != len(o.pending) {
			return fmt.Errorf("%d of %d tasks are resolved", told, len(o.pending))
		}
		return nil
	})
	equal(t, "tasks at the organisation", len(o.tasksOf("c-1")), len(o.pending))
}
