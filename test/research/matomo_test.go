package research_test

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/url"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/carewire/carewire/test/harness"
)

// matomoServer takes bulk requests as Matomo does. It has the sites 1 to 4.
type matomoServer struct {
	*httptest.Server

	mu       sync.Mutex
	trouble  http.HandlerFunc // answers in its place
	requests int
	events   []url.Values
}

const matomoToken = "sample-token"

var visitorID = regexp.MustCompile(`^[0-9a-f]{16}$`)

func startMatomo(t *testing.T) *matomoServer {
	m := &matomoServer{}
	m.Server = httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		var bulk struct {
			Requests []string
			Token    string `json:"token_auth"`
		}
		err := json.NewDecoder(r.Body).Decode(&bulk)
		if err != nil || r.Method != http.MethodPost || r.URL.RequestURI() != "/matomo.php" || bulk.Token != matomoToken {
			t.Errorf("%s %s is not a bulk request with the token: %v", r.Method, r.URL, err)
		}
		if trouble := m.admit(); trouble != nil {
			trouble(w, r)
			return
		}
		tracked := m.track(bulk.Requests)
		fmt.Fprintf(w, `{"status":"success","tracked":%d,"invalid":%d}`, tracked, len(bulk.Requests)-tracked)
	}))
	t.Cleanup(m.Close)
	return m
}

func (m *matomoServer) admit() http.HandlerFunc {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.requests++
	return m.trouble
}

func (m *matomoServer) track(entries []string) (tracked int) {
	m.mu.Lock()
	defer m.mu.Unlock()
	for _, entry := range entries {
		_, query, _ := strings.Cut(entry, "?")
		event, _ := url.ParseQuery(query)
		site, _ := strconv.Atoi(event.Get("idsite"))
		at, _ := strconv.ParseInt(event.Get("cdt"), 10, 64)
		complete := event.Get("rec") == "1" && event.Get("e_c") != "" && event.Get("e_a") != "" && visitorID.MatchString(event.Get("_id"))
		if complete && site >= 1 && site <= 4 && time.Since(time.Unix(at, 0)) < 24*time.Hour {
			m.events = append(m.events, event)
			tracked++
		}
	}
	return tracked
}

func (m *matomoServer) answerWith(trouble http.HandlerFunc) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.trouble = trouble
}

func (m *matomoServer) seen() (events []url.Values, requests int) {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.events, m.requests
}

func (m *matomoServer) await(t *testing.T, events, requests int) (got []url.Values) {
	t.Helper()
	harness.Eventually(t, func() error {
		var made int
		if got, made = m.seen(); len(got) < events || made < requests {
			return fmt.Errorf("Matomo has %d events from %d requests, want %d from %d", len(got), made, events, requests)
		}
		return nil
	})
	return got
}

// expectEvents compares events with a list such as "1:visit/open 2:call/end".
func expectEvents(t *testing.T, events []url.Values, want string) {
	t.Helper()
	var got []string
	for _, event := range events {
		got = append(got, event.Get("idsite")+":"+event.Get("e_c")+"/"+event.Get("e_a"))
	}
	if strings.Join(got, " ") != want {
		t.Fatalf("Matomo has %q, want %q", got, want)
	}
}

func answer(status int, body string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Location", "/elsewhere")
		w.WriteHeader(status)
		fmt.Fprint(w, body)
	}
}

var rolledBack = answer(http.StatusInternalServerError, `{"status":"error","tracked":1,"invalid":0}`)
