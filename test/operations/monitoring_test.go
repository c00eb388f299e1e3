package operations_test

import (
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"github.com/carewire/carewire/test/harness"
	"github.com/carewire/carewire/transport/api"
)

func promtool(t *testing.T, input string, args ...string) {
	t.Helper()
	command := exec.Command(harness.Need(t, "promtool", "prometheus"), args...)
	command.Stdin = strings.NewReader(input)
	if output, err := command.CombinedOutput(); err != nil {
		t.Fatalf("promtool %s: %v\n%s", strings.Join(args, " "), err, output)
	}
}

func TestTheAlertRulesFireWhenTheyShould(t *testing.T) {
	t.Parallel()
	promtool(t, "", "check", "rules", harness.Path(t, "deploy", "alerts.yml"))
	promtool(t, "", "test", "rules", "testdata/alerts_test.yml")
}

func (a agency) namesRequests(t *testing.T) {
	idOf := func(client harness.Client, given string) string {
		return client.In(t).With("X-Request-Id", given).Get("/healthz").Header.Get("X-Request-Id")
	}
	proxy := a.As("")
	if got := idOf(proxy, "proxy-4711"); got != "proxy-4711" {
		t.Errorf("a trusted proxy's id became %q", got)
	}
	a.AwaitOutput(`"request":"proxy-4711","route":"GET /healthz","status":200`)

	own := regexp.MustCompile(`^[0-9a-f]{16}$`)
	for _, got := range []string{
		idOf(proxy, `x","level":"ERROR`),
		idOf(proxy, strings.Repeat("x", 65)),
		idOf(proxy, ""),
		idOf(a.Operator(), "not-from-a-proxy"),
	} {
		if !own.MatchString(got) {
			t.Errorf("the id %q is not the node's own", got)
		}
	}
}

func (a agency) fetch(t *testing.T, path string) (status int, body string) {
	t.Helper()
	return harness.Fetch(t, http.DefaultClient, a.metricsURL+path)
}

func (a agency) guardsMetrics(t *testing.T) {
	admin := a.AddAccount("ada", api.RoleAdmin)
	for _, path := range []string{"/metrics", "/debug/pprof/", "/debug/pprof/heap"} {
		a.As("").In(t).Get(path).Expect(http.StatusUnauthorized)
		a.erika.In(t).Get(path).Expect(http.StatusForbidden)
		admin.In(t).Get(path).Expect(http.StatusOK)
		a.Operator().In(t).Get(path).Expect(http.StatusOK)
		if status, _ := a.fetch(t, path); status != http.StatusOK {
			t.Errorf("%s on --metrics-listen: %d", path, status)
		}
	}
	for _, path := range []string{"/debug/pprof/cmdline", "/api/v1/admin/actors"} {
		if status, _ := a.fetch(t, path); status != http.StatusNotFound {
			t.Errorf("%s on --metrics-listen: %d", path, status)
		}
	}
}

func (a agency) exportsMetrics(t *testing.T) {
	a.erika.In(t).Get("/api/v1/users/me/contactpersons").Expect(http.StatusServiceUnavailable)
	a.As("").In(t).Get("/no/such/" + ownID).Expect(http.StatusNotFound)
	second := a.erika.In(t).Connect("")
	var text string
	await := func(series ...string) {
		harness.Eventually(t, func() error {
			_, text = a.fetch(t, "/metrics")
			return mentions(text, series...)
		})
	}
	await(`carewire_websockets{route="GET /api/v1/notifications/ws"} 2`)
	harness.Must(t, second.Conn.CloseNow())
	await(`carewire_websockets{route="GET /api/v1/notifications/ws"} 1`,
		`carewire_http_requests_total{route="POST /care/users/register",status="201"} 1`,
		`carewire_http_requests_total{route="/",status="404"} 1`,
		`carewire_webhook_requests_total{organization="sunrise",outcome="not_sent"}`,
		"carewire_raft_leader 1")
	harness.Must(t, omits(text, ownID, "user/", "carewire_delivery_delay_seconds_count 0", "carewire_commit_duration_seconds_count 0", "carewire_data_bytes 0"))

	rules, err := os.ReadFile(harness.Path(t, "deploy", "alerts.yml"))
	harness.Must(t, err)
	for _, name := range regexp.MustCompile(`carewire_\w+`).FindAllString(string(rules), -1) {
		if !regexp.MustCompile(fmt.Sprintf(`(?m)^%s[ {]`, name)).MatchString(text) {
			t.Errorf("an alert needs %s, which is not exported", name)
		}
	}
	promtool(t, text, "check", "metrics")
}
