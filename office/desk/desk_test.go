package desk_test

import (
	"context"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"net/url"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/carewire/carewire/office"
	"github.com/carewire/carewire/office/desk"
	"github.com/carewire/carewire/office/officetest"
	"github.com/carewire/carewire/transport/api"
)

// browser is one coordinator's view of a desk.
type browser struct {
	*officetest.Office
	t       *testing.T
	config  desk.Config
	desk    http.Handler
	header  http.Header
	address string
	token   string

	carewire carewire
}

// carewire answers the desk's questions from its fields.
type carewire struct {
	down    error
	members map[string]api.Member
	read    map[string]bool // by person
}

func (c *carewire) ResetCode(context.Context, string) (api.IssuedCode, error) {
	return api.IssuedCode{Code: "RESET"}, c.down
}

func (c *carewire) Members(context.Context, []string) (map[string]api.Member, error) {
	return c.members, c.down
}

func (c *carewire) Delivery(_ context.Context, userID, _ string) (api.Delivery, error) {
	if c.read[userID] {
		return api.Delivery{State: api.DeliveryStateRead, ReadAt: time.Unix(1, 0)}, c.down
	}
	return api.Delivery{State: api.DeliveryStateStored}, c.down
}

func (c *carewire) Limits(context.Context) (office.Limits, error) {
	return office.Limits{LateAfter: 10 * time.Minute, MissedAfter: 30 * time.Minute}, c.down
}

func open(t *testing.T) *browser {
	t.Helper()
	t.Parallel()
	b := &browser{Office: officetest.Open(t, officetest.People, officetest.Visits), t: t, header: http.Header{}, address: "192.0.2.1"}
	b.Drain()
	b.Must(b.SetAccount(office.Account{Username: "cora", PasswordHash: "hash of right"}))
	b.config = desk.Config{
		Office:          b.Office.Office,
		AppURL:          "https://localhost:8443/app/",
		Agency:          func() (string, string) { return "", "+43 555 0300" },
		Carewire:        &b.carewire,
		Trouble:         func() string { return "" },
		PasswordMatches: func(_ context.Context, password, hash string) (bool, error) { return hash == "hash of "+password, nil },
		Caller:          func(*http.Request) (netip.Addr, bool) { return netip.MustParseAddr(b.address), true },
		Log:             slog.New(slog.DiscardHandler),
	}
	b.desk = desk.New(b.config)
	return b
}

// do sends a form if there is one, and returns the page, or where it redirects to.
func (b *browser) do(status int, path string, form url.Values) string {
	b.t.Helper()
	request, reply := httptest.NewRequest(http.MethodGet, path, strings.NewReader(form.Encode())), httptest.NewRecorder()
	request.Header = b.header.Clone()
	if form != nil {
		request.Method = http.MethodPost
		request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	}
	if b.desk.ServeHTTP(reply, request); reply.Code != status {
		b.t.Fatalf("%s: status %d, want %d: %s", path, reply.Code, status, reply.Body)
	}
	if cookie, err := http.ParseSetCookie(reply.Header().Get("Set-Cookie")); err == nil && cookie.HttpOnly && cookie.Secure {
		b.header.Set("Cookie", cookie.Name+"="+cookie.Value)
	}
	if status == http.StatusSeeOther {
		return reply.Header().Get("Location")
	}
	return reply.Body.String()
}

func (b *browser) try(status int, password string) {
	b.t.Helper()
	b.do(status, "/signin", url.Values{"username": {" Cora"}, "password": {password}})
}

func (b *browser) signIn() {
	b.t.Helper()
	b.try(http.StatusSeeOther, "right")
	b.token = regexp.MustCompile(`name="form" value="(\w+)"`).FindStringSubmatch(b.do(http.StatusOK, "/", nil))[1]
}

func TestEveryPageNeedsASessionThatIsInForce(t *testing.T) {
	b := open(t)
	for name, end := range map[string]func(){
		"signing out":    func() { b.do(http.StatusSeeOther, "/signout", url.Values{"form": {b.token}}) },
		"a long day":     func() { b.Advance(13 * time.Hour) },
		"a new password": func() { b.Must(b.SetAccount(office.Account{Username: "cora", PasswordHash: "hash of new"})) },
	} {
		b.Must(b.SetAccount(office.Account{Username: "cora", PasswordHash: "hash of right"}))
		b.signIn()
		end()
		for _, path := range []string{"/", "/task?id=t", "/people", "/person?id=c-1", "/picture?id=c-1", "/photo?id=p", "/letter?id=c-1", "/outbox",
			"/board", "/export", "/visit?id=v-1", "/plan", "/import", "/preview", "/progress", "/undo", "/history", "/details", "/rights", "/circulars"} {
			if to := b.do(http.StatusSeeOther, path, nil); to != "/signin" {
				t.Errorf("after %s, %s leads to %s", name, path, to)
			}
		}
	}
}

func TestFailedSignInsAreSlowedWithoutLockingAnyoneOut(t *testing.T) {
	b := open(t)
	for range 5 {
		b.try(http.StatusForbidden, "wrong")
	}
	b.try(http.StatusTooManyRequests, "right")
	b.address = "192.0.2.2"
	b.signIn()
	b.address = "192.0.2.1"
	b.Advance(2 * time.Second)
	b.signIn()
}

func TestOnlyTheDesksOwnFormsAreAccepted(t *testing.T) {
	b := open(t)
	b.signIn()
	b.do(http.StatusForbidden, "/person?id=c-1", url.Values{"subject": {"Hello"}})
	form := url.Values{"form": {b.token}, "subject": {"Hello"}}
	b.header.Set("Sec-Fetch-Site", "cross-site")
	b.do(http.StatusForbidden, "/person?id=c-1", form)
	b.header.Set("Sec-Fetch-Site", "same-origin")
	b.do(http.StatusSeeOther, "/person?id=c-1", form)
	if sent := b.Drain(); len(sent) != 1 || sent[0].Notification.Subject != "Hello" {
		t.Fatalf("sent %+v", sent)
	}
}

func TestARefusedDecisionKeepsWhatWasTypedAndTextStaysText(t *testing.T) {
	b := open(t)
	b.signIn()
	path := "/task?id=" + b.Ask(api.Task{Type: api.TaskTypePostponeCareMission, CareMissionID: "v-1", Description: "<b>please</b>"})
	form := url.Values{"form": {b.token}, "action": {"done"}, "from": {"2027-02-01T10:00"}, "comment": {"See you then"}}
	page := b.do(http.StatusBadRequest, path, form)
	for _, want := range []string{"still to come", "See you then", "&lt;b&gt;please"} {
		if !strings.Contains(page, want) {
			t.Errorf("the page lacks %q", want)
		}
	}
	form.Set("from", "2027-03-05T10:00")
	b.do(http.StatusSeeOther, path, form)
	if visit, _ := b.Visit("v-1"); visit.PlannedFrom.UTC().Format(time.DateTime) != "2027-03-05 09:00:00" {
		t.Fatalf("the visit starts at %v", visit.PlannedFrom)
	}
}

func TestARelativeWhoAsksToBeLinkedIsGivenAClientByName(t *testing.T) {
	b := open(t)
	b.signIn()
	path := "/task?id=" + b.Ask(api.Task{Type: api.TaskTypeLinkUser, UserID: "r-1"})
	if page := b.do(http.StatusOK, path, nil); strings.Count(page, " selected>") != 1 || !strings.Contains(page, "selected>Beispiel, Rita") {
		t.Fatalf("got %s", page)
	}
	b.do(http.StatusSeeOther, path, url.Values{
		"form": {b.token}, "action": {"done"}, "client": {"c-2"}, "relative": {"r-1"}, "rights": {"viewTasks"}, "until": {"2027-03-05"},
	})
	if grant := b.Drain()[0].Grant; grant.ClientID != "c-2" || grant.ValidTo.Format(time.DateTime) != "2027-03-05 23:59:59" {
		t.Fatalf("granted %+v", grant)
	}
}

func TestATokenIsShownOnlyOnceItIsOnRecordAsPrinted(t *testing.T) {
	b := open(t)
	b.signIn()
	if page := b.do(http.StatusOK, b.do(http.StatusSeeOther, "/letter?id=c-1", nil), nil); strings.Contains(page, "TOKEN-") {
		t.Fatal("the person's page shows the token")
	}
	for language, greeting := range map[string]string{"en": "Dear Berta", "de": "Guten Tag, Berta", "fr": "J’ai un code"} {
		b.Must(b.SetLanguage(language))
		page := b.do(http.StatusOK, b.do(http.StatusSeeOther, "/letter?id=c-1", url.Values{"form": {b.token}}), nil)
		if !strings.Contains(page, "TOKEN-") || !strings.Contains(page, greeting) {
			t.Fatalf("the letter in %s is %s", language, page)
		}
	}
}

func TestADeskUnderAPathLinksAndPostsOnlyBelowIt(t *testing.T) {
	const base = "/office"
	b := open(t)
	b.config.Base = base
	hosted := desk.New(b.config)
	b.desk = http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		r.URL.Path = base + r.URL.Path
		hosted.ServeHTTP(w, r)
	})
	b.signIn()
	preview := strings.TrimPrefix(b.upload("id,first name,last name,type\nc-3,Ida,Ideal,client"), base)
	ownAddress := regexp.MustCompile(`(?:action|href|src)="(/[^"]*)"`)
	for _, path := range []string{preview, "/undo", "/import", "/", "/board", "/people", "/person?id=c-1", "/visit?id=v-1", "/plan", "/history"} {
		for _, m := range ownAddress.FindAllStringSubmatch(b.do(http.StatusOK, path, nil), -1) {
			if !strings.HasPrefix(m[1], base+"/") {
				t.Errorf("%s leads to %s", path, m[1])
			}
		}
	}
}
