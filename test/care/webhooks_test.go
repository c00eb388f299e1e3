package care_test

import (
	"encoding/base64"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/carewire/carewire/test/harness"
	"github.com/carewire/carewire/transport/api"
)

const cleanVisit = `{"id":"17","userId":"c-1","subject":"Körperpflege","status":"planned",` +
	`"plannedFrom":"2027-03-01T08:30:00+01:00","plannedTo":"2027-03-01T09:30:00+01:00"}`

func variants(t *testing.T, a *agency) {
	read := func(body string) harness.Reply {
		a.misbehave("GET /users/c-1/caremissions", answer(http.StatusOK, body))
		reply := a.erika.Get(of(a.erika, "caremissions?from=2027-03-01T00:00:00+01:00&to=2027-03-01")).Expect(http.StatusOK)
		equal(t, "stale after "+body, reply.Header.Get("Carewire-Stale"), "")
		return reply
	}
	clean := "[" + cleanVisit + "]"
	with := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(clean) }
	encoded := func(e encoding.Encoding) string {
		text, err := e.NewEncoder().String(clean)
		harness.Must(t, err)
		return text
	}
	const start = "2027-03-01T08:30:00+01:00"
	want := string(read(clean).Body)
	contains(t, want, `"plannedFrom":"2027-03-01T07:30:00Z"`, "Körperpflege")
	equal(t, "the query", a.called("caremissions")[0], "GET /users/c-1/caremissions?from=2027-03-01&to=2027-03-01")

	for name, body := range map[string]string{
		"a byte-order mark":     "\ufeff" + clean,
		"UTF-16":                encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
		"a legacy code page":    encoded(charmap.Windows1252),
		"other letter case":     with("userId", "UserID", "plannedFrom", "PlannedFrom", `"planned"`, `"PLANNED"`),
		"a number for an id":    with(`"17"`, "17"),
		"absent and unknown":    with(`"id"`, `"description":null,"nameCareGiver":"","tour":{"n":[1]},"id"`),
		"one object for a list": cleanVisit,
		"no zone":               with(start, "2027-03-01T08:30:00"),
		"no seconds, a space":   with(start, "2027-03-01 08:30"),
		"a short offset":        with(start, "2027-03-01T08:30:00+0100"),
		".NET":                  with(start, `\/Date(1803886200000+0100)\/`),
	} {
		equal(t, name, string(read(body).Body), want)
	}
	for sent, meant := range map[string]string{
		"2027-03-01T08:30:00.1234567+01:00": "2027-03-01T07:30:00.123Z",
		"2027-10-31T02:30:00":               "2027-10-31T00:30:00Z", // twice that night: the first
		"2027-03-28T02:30:00":               "2027-03-28T01:30:00Z", // never: an hour later
	} {
		contains(t, string(read(with(start, sent)).Body), `"plannedFrom":"`+meant+`"`)
	}
	contains(t, string(a.erika.Get(of(a.erika, "invoices")).Body), `"totalAmount":120.50`)
	a.misbehave("GET /users", answer(http.StatusOK, `[{"id":1,"userId":"c-1","timestamp":"2027-03-01","value":71.5,"type":"Weight"}]`))
	contains(t, string(a.erika.Get(of(a.erika, "vitaldata")).Body), `"timestamp":"2027-03-01T00:00:00+01:00"`, `"value":"71.5"`)
	a.erika.Get(of(a.erika, "invoices?from=01/02/2027")).Refused(http.StatusBadRequest, "from")
	a.erika.Get(of(a.erika, "invoices?from=2027-01-01&to=2029-01-01")).Refused(http.StatusBadRequest, "400 days")
}

func badItems(t *testing.T, a *agency) {
	path := of(a.erika, "caremissions?from=2027-03-01&to=2027-03-02")
	a.misbehave("GET /users", answer(http.StatusOK, fmt.Sprintf("[%s,%s,%s]",
		strings.Replace(cleanVisit, "2027-03-01T08:30:00+01:00", "01/02/2027", 1), cleanVisit, strings.Replace(cleanVisit, "c-1", "c-2", 1))))
	reply := a.erika.Get(path).Expect(http.StatusOK)
	equal(t, "visits", strings.Count(string(reply.Body), "plannedFrom"), 1)
	equal(t, "the count of the others", reply.Header.Get("Carewire-Incomplete"), "2")
	var status api.OrganizationStatus
	a.node.RunJSON(&status, "org", "show", a.org.ID)
	equal(t, "skipped items", status.SkippedItems.Count, 2)
	contains(t, status.SkippedItems.Last, "[0].plannedFrom")
	contains(t, string(a.node.Operator().Get("/metrics").Body), `carewire_webhook_items_left_out_total{organization="`+a.org.ID+`"} 2`)

	for _, noEmptyList := range []string{`{"error":"database locked"}`, "", `[{"id":"17"}]`} {
		a.misbehave("GET /users", answer(http.StatusOK, noEmptyList))
		contains(t, string(expectStale(t, a.erika.Get(path)).Body), "Körperpflege")
	}
}

func webhookManners(t *testing.T, a *agency) {
	erika, elsewhere := a.erika, startSystem(t)
	a.misbehave("", func(w http.ResponseWriter, r *http.Request) {
		http.Redirect(w, r, elsewhere.URL+r.URL.RequestURI(), http.StatusTemporaryRedirect)
	})
	erika.Get(of(erika, "contactpersons")).Refused(http.StatusServiceUnavailable, "redirect")
	equal(t, "calls to the other host", len(elsewhere.called("")), 0)

	for _, size := range []int{1001, 100_000} {
		a.misbehave("POST", answer(http.StatusOK, `{"id":"big","contentType":"a/b","data":"`+base64.StdEncoding.EncodeToString(make([]byte, size))+`"}`))
		erika.Get(of(erika, "files/big")).Refused(http.StatusRequestEntityTooLarge, "1000 bytes")
	}

	a.misbehave("", func(w http.ResponseWriter, r *http.Request) {
		if r.Method == http.MethodPost {
			w.WriteHeader(http.StatusMethodNotAllowed)
		}
		_, _ = w.Write([]byte("[]"))
	})
	for range 3 {
		erika.Get(of(erika, "careplan")).Expect(http.StatusOK)
	}
	equal(t, "posts to a system that wants GET", len(a.called("POST /users/c-1/careplan")), 1)

	a.misbehave("GET /users/c-1/vitaldata", answer(http.StatusNotFound, ""))
	equal(t, "vital data that is not offered", string(erika.Get(of(erika, "vitaldata")).Expect(http.StatusOK).Body), "[]\n")

	a.misbehave("", answer(http.StatusInternalServerError, ""))
	harness.Eventually(t, func() error {
		before := len(a.called(""))
		erika.Get(of(erika, "contactpersons")).Expect(http.StatusServiceUnavailable)
		if len(a.called("")) > before {
			return errors.New("a failing system is still called")
		}
		return nil
	})
	a.recover()
	harness.Eventually(t, func() error {
		if reply := erika.Get(of(erika, "contactpersons")); reply.Status != http.StatusOK {
			return fmt.Errorf("the breaker stays open: %s", reply.Body)
		}
		return nil
	})
}

func twoOrganizations(t *testing.T, a *agency) {
	erika, second := a.erika, emptyAgency(t, a.node)
	erika.Post("/api/v1/registration", object{"token": second.org.Register("k/1", api.UserTypeClient)}).Expect(http.StatusCreated)
	a.plan("later", "c-1", 21*day)
	second.plan("sooner", "k/1", 20*day)
	visits := harness.Get[[]api.Visit](erika, of(erika, "caremissions"))
	equal(t, "the organisations", visits[0].OrganizationID+" "+visits[1].OrganizationID, second.org.ID+" "+a.org.ID)
	equal(t, "who got the task", deliver(t, erika.Client, erika, cancel("sooner")).OrganizationID, second.org.ID)

	second.stop()
	reply := erika.Get(of(erika, "invoices")).Expect(http.StatusOK)
	contains(t, string(reply.Body), "file-c-1")
	equal(t, "the missing organisation", reply.Header.Get("Carewire-Stale")+" "+reply.Header.Get("Carewire-Missing"), "true "+second.org.ID)
}

func orgCheck(t *testing.T, a *agency) {
	a.plan("m-1", "c-1", day)
	var findings []api.WebhookFinding
	a.node.RunJSON(&findings, "org", "check", a.org.ID, "--user", "c-1")
	equal(t, "webhooks", len(findings), 10)
	for _, f := range findings {
		equal(t, fmt.Sprint(f), f.Verdict, api.WebhookVerdictOk)
	}
	equal(t, "tasks without --write", len(a.tasksOf("c-1")), 0)

	sloppy := strings.NewReplacer(`"17"`, "17", "subject", "Subject", "+01:00", "").Replace(cleanVisit)
	a.misbehave("GET /users/c-1/caremissions", answer(http.StatusOK, "\ufeff["+sloppy+`,{"id":"18"}]`))
	result := a.node.Command("", "org", "check", a.org.ID, "--user", "c-1", "--write")
	equal(t, "exit code", result.Code, 1)
	contains(t, result.Stdout, "[1].plannedFrom: is required", "byte-order mark", "id: is a number", `"Subject"`, "Europe/Vienna", "create task")
	equal(t, "tasks with --write", len(a.tasksOf("c-1")), 1)

	a.misbehave("", func(http.ResponseWriter, *http.Request) {
		t.Error("a bearer token was sent in place of Basic authentication")
	})
	contains(t, a.node.Run("org", "set", a.org.ID, "--org-user", "carewire"), "carewire")
	a.node.Command("", "org", "check", a.org.ID, "--user", "c-1")
	a.recover()

	a.node.Run("org", "set", a.org.ID, "--org-token", "", "--org-user", "")
	contains(t, a.node.Command("", "org", "check", a.org.ID, "--user", "c-1").Stdout, "did not accept Carewire's token")
}
