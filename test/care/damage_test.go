package care_test

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/carewire/carewire/test/harness"
	"github.com/carewire/carewire/transport/api"
)

func listed(reply harness.Reply) string {
	var visits []api.Visit
	reply.Into(&visits)
	return fmt.Sprint(api.Each(visits, func(v api.Visit) string { return fmt.Sprintf("%s/%s/%d", v.ID, v.Status, v.PlannedFrom.Unix()) }))
}

// damage returns a reply that has been spoilt in one way.
func damage(random *rand.Rand, visits []object) (status int, body string) {
	pick := func(among ...any) any { return among[random.IntN(len(among))] }
	items := make([]any, len(visits))
	for i, visit := range visits {
		items[i] = visit
	}
	var whole any = items
	for range 1 + random.IntN(len(items)) {
		i := random.IntN(len(items))
		spoilt, field := maps.Clone(visits[i]), pick("id", "userId", "status", "plannedFrom", "plannedTo").(string)
		switch random.IntN(6) {
		case 0:
			delete(spoilt, field)
			items[i] = spoilt
		case 1:
			spoilt[field] = pick(nil, "", []any{}, object{"a": 1}, false)
			items[i] = spoilt
		case 2:
			spoilt[pick("userId", "status", "plannedFrom").(string)] = pick(0, 3, "01/02/2027", "C-1")
			items[i] = spoilt
		case 3:
			items[i] = pick(nil, "text", 7, object{})
		}
	}
	switch status = http.StatusOK; random.IntN(10) {
	case 0:
		whole = object{"data": items[:1], "total": len(items), "per_page": 1}
	case 1:
		whole = pick(object{}, object{"error": "locked", "data": []any{}}, "maintenance", false)
	case 2:
		status = pick(302, 400, 401, 403, 404, 410, 429, 500, 502, 503).(int)
	}
	text, _ := json.Marshal(whole)
	if random.IntN(10) == 0 {
		text = text[:random.IntN(len(text))]
	}
	return status, string(text)
}

func damagedReplies(t *testing.T, a *agency) {
	for i := range 3 {
		a.plan(fmt.Sprint("m-", i), "c-1", time.Duration(20+i)*day)
	}
	var address api.CalendarAddress
	a.erika.Post(of(a.erika, "calendar"), nil).Expect(http.StatusCreated).Into(&address)
	path, feed := of(a.erika, "caremissions"), strings.TrimPrefix(address.URL, a.node.URL)
	truth, visits := listed(a.erika.Get(path)), []object{a.visits["m-0"], a.visits["m-1"], a.visits["m-2"]}
	a.erika.Get(feed).Expect(http.StatusOK)

	random, seen := rand.New(rand.NewPCG(1, 1)), map[string]int{}
	for range 150 {
		status, body := damage(random, visits)
		a.misbehave("", answer(status, body))
		reply := a.erika.Get(path).Expect(http.StatusOK) // there is a copy
		switch got := listed(reply); {
		case reply.Header.Get("Carewire-Stale") != "":
			seen["stale"]++
			equal(t, "the copy after "+body, got, truth)
		case reply.Header.Get("Carewire-Incomplete") != "":
			seen["incomplete"]++
			equal(t, "the count after "+body, reply.Header.Get("Carewire-Incomplete"), fmt.Sprint(3-len(strings.Fields(got))))
		default:
			seen["true"]++
			equal(t, "the list after "+body, got, truth)
		}
		equal(t, "calendar entries after "+body, strings.Count(string(a.erika.Get(feed).Expect(http.StatusOK).Body), "BEGIN:VEVENT"), 3)
	}
	equal(t, fmt.Sprint("the outcomes ", seen), len(seen), 3)
}

func proxyInTheWay(t *testing.T, a *agency) {
	a.plan("m-1", "c-1", 20*day)
	path := of(a.erika, "caremissions")
	truth := listed(a.erika.Get(path))
	for _, page := range []string{"404 page not found", `{"message":"no route matched"}`} {
		a.misbehave("", answer(http.StatusNotFound, page))
		equal(t, "the visits", listed(expectStale(t, a.erika.Get(path))), truth)
		a.erika.Get(of(a.erika, "invoices")).Expect(http.StatusServiceUnavailable)
		a.erika.Get(visitPath(a.erika, "m-1")).Expect(http.StatusServiceUnavailable)
	}
	// The system is back just after the proxy has answered for it.
	a.misbehave("", func(w http.ResponseWriter, r *http.Request) { a.recover(); http.NotFound(w, r) })
	equal(t, "the visits", listed(a.erika.Get(path)), truth)

	a.misbehave("", answer(http.StatusForbidden, "<html>Forbidden</html>"))
	a.erika.Post(of(a.erika, "tasks"), object{"type": "phoneCallback"}).Expect(http.StatusAccepted)

	a.misbehave("GET /users/c-1/caremissions", answer(http.StatusNotFound, ""))
	reply := a.erika.Get(path).Expect(http.StatusOK)
	equal(t, "the system's own 404", listed(reply)+reply.Header.Get("Carewire-Stale"), "[]")
	harness.Eventually(t, func() error {
		if len(a.tasksOf("c-1")) != 1 {
			return errors.New("the task has not arrived")
		}
		return nil
	})
}

func partOfTheDays(t *testing.T, a *agency) {
	a.plan("m-1", "c-1", 20*day)
	days := func(first, last time.Duration) harness.Reply {
		date := func(ahead time.Duration) string { return time.Now().Add(ahead * day).Format(time.DateOnly) }
		return a.erika.Get(of(a.erika, "caremissions?from="+date(first)+"&to="+date(last)))
	}
	truth := listed(days(10, 30))
	a.stop()
	reply := expectStale(t, days(15, 35))
	equal(t, "the visits and who is missing", listed(reply)+reply.Header.Get("Carewire-Missing"), truth+a.org.ID)
	days(25, 35).Expect(http.StatusServiceUnavailable)
}

func newNames(t *testing.T, a *agency) {
	for _, c := range [][3]string{{"Erika", "Married", "Erika Married"}, {"Otto", "Specimen", "Erika Married"}} {
		a.misbehave("GET /users/c-1", answer(http.StatusOK, fmt.Sprintf(`{"id":"c-1","firstname":%q,"lastname":%q,"type":"client"}`, c[0], c[1])))
		a.erika.Get("/broker/users/me").Expect(http.StatusOK)
		details := harness.Get[api.UserDetails](a.erika, "/broker/users/me")
		equal(t, "the name", details.Firstname+" "+details.Lastname, c[2])
	}
}

func compressedRequests(t *testing.T, a *agency) {
	for padding, status := range map[int]int{0: http.StatusCreated, 1 << 20: http.StatusRequestEntityTooLarge} {
		var packed bytes.Buffer
		writer := gzip.NewWriter(&packed)
		_, err := writer.Write(slices.Concat([]byte(`{"id":"n","userId":"c-1","subject":"Hello"}`), bytes.Repeat([]byte(" "), padding)))
		harness.Must(t, errors.Join(err, writer.Close()))
		a.org.With("Content-Encoding", "gzip").Post(harness.NotificationPath("c-1"), packed.Bytes()).Expect(status)
	}
}

func stubInTheWay(t *testing.T, a *agency) {
	a.plan("m-1", "c-1", 20*day)
	path := of(a.erika, "caremissions")
	truth := listed(a.erika.Get(path))
	for _, nothing := range []http.HandlerFunc{answer(http.StatusNoContent, ""), answer(http.StatusOK, "null")} {
		a.misbehave("", nothing)
		equal(t, "the visits", listed(expectStale(t, a.erika.Get(path))), truth)
		a.misbehave("POST /users/c-1/invoices", nothing)
		equal(t, "the system's own word", strings.TrimSpace(string(a.erika.Get(of(a.erika, "invoices")).Expect(http.StatusOK).Body)), "[]")
	}
	contains(t, a.node.Command("", "org", "check", a.org.ID, "--user", "c-1").Stdout, "204 or null")
}

func impossibleVisits(t *testing.T, a *agency) {
	start := a.plan("night", "c-1", 20*day)
	a.set("night", "plannedTo", start.Add(-16*time.Hour))
	a.plan("again", "c-1", 27*day)
	a.set("again", "id", "night")
	a.plan("ancient", "c-1", 21*day)
	a.set("ancient", "plannedFrom", "0027-03-01T08:00:00Z")

	reply := a.erika.Get(of(a.erika, "caremissions")).Expect(http.StatusOK)
	equal(t, "visits shown and left out", fmt.Sprint(len(strings.Fields(listed(reply))), " ", reply.Header.Get("Carewire-Incomplete")), "2 1")
	contains(t, a.node.Command("", "org", "check", a.org.ID, "--user", "c-1").Stdout, "before the year 2000", "is before plannedFrom", "the same for several")

	var address api.CalendarAddress
	a.erika.Post(of(a.erika, "calendar"), nil).Expect(http.StatusCreated).Into(&address)
	ids := regexp.MustCompile(`UID:.*`).FindAllString(string(a.erika.Get(strings.TrimPrefix(address.URL, a.node.URL)).Body), -1)
	equal(t, "different calendar entries, with the warning", len(slices.Compact(ids)), 3)
}

func sharedVisitID(t *testing.T, a *agency) {
	erika, second := a.erika, emptyAgency(t, a.node)
	erika.Post("/api/v1/registration", object{"token": second.org.Register("c-1", api.UserTypeClient)}).Expect(http.StatusCreated)
	a.plan("17", "c-1", 20*day)
	second.plan("17", "c-1", 21*day)
	erika.Get(visitPath(erika, "17")).Refused(http.StatusBadRequest, "organizationId")
	second.stop()
	erika.Post(of(erika, "tasks"), cancel("17")).Refused(http.StatusBadRequest, "organizationId")
	equal(t, "the one that was named", harness.Get[api.VisitDetails](erika, visitPath(erika, "17")+"?organizationId="+a.org.ID).OrganizationID, a.org.ID)
}

func postedAlready(t *testing.T, a *agency) {
	a.misbehave("POST /tasks", func(w http.ResponseWriter, _ *http.Request) {
		a.misbehave("POST /tasks", answer(http.StatusConflict, `{"id":["task with this id already exists."]}`))
		w.WriteHeader(http.StatusInternalServerError)
	})
	deliver(t, a.erika.Client, a.erika, object{"type": "phoneCallback"})
}
