// Package operations_test holds what an operator sees and does: inspection,
// metrics, alert rules, request ids and shell completion.
package operations_test

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"github.com/carewire/carewire/test/harness"
	"github.com/carewire/carewire/transport/api"
)

const (
	careSecret = "Wound-check-at-ten"
	ownID      = "insurance-4711"
	hookToken  = "token-of-the-webhooks"
)

// agency is a node with one organisation, whose system is down, and one client.
type agency struct {
	*harness.Node
	org        harness.Organization
	erika      harness.Person
	metricsURL string
}

func TestOneNode(t *testing.T) {
	t.Parallel()
	metrics := harness.Address(t)
	a := agency{metricsURL: "http://" + metrics}
	a.Node = harness.Start(t, "--metrics-listen", metrics, "--trusted-proxy", "127.0.0.1", "--log-level", "debug", "--backup-dir", t.TempDir())
	a.org = a.AddOrganizationWith(api.NewOrganization{ID: "sunrise", Name: "Sample Care", URL: "http://" + harness.Address(t), Token: hookToken})
	a.erika = a.org.AddPerson(ownID, api.UserTypeClient)
	a.erika.Connect("")
	a.org.Notify(ownID, careSecret)

	t.Run("care data is hidden, and secrets stay hidden when it is revealed", a.hidesAndReveals)
	t.Run("a trace shows types and timings, and ends by itself", a.traces)
	t.Run("pages of actors add up to the whole list", a.pages)
	t.Run("a stuck delivery is listed, retried and dropped", a.mendsOutbox)
	t.Run("bad input is refused with its reason", a.refuses)
	t.Run("a request id is returned and logged", a.namesRequests)
	t.Run("metrics and profiles need an administrator or their own listener", a.guardsMetrics)
	t.Run("the metrics are well formed, impersonal, and all that the alerts need", a.exportsMetrics)
	t.Run("bash completes commands, flags, kinds and actors", a.completes)
	t.Run("an administrator finds and changes people and clients", a.edits)
}

// run is Node.Run for a subtest.
func (a agency) run(t *testing.T, args ...string) string {
	t.Helper()
	result := a.Command("", args...)
	if result.Code != 0 {
		t.Fatalf("carewire %s: %+v", strings.Join(args, " "), result)
	}
	return result.Stdout
}

func (a agency) runJSON(t *testing.T, into any, args ...string) {
	t.Helper()
	harness.Must(t, json.Unmarshal([]byte(a.run(t, append(args, "--json")...)), into))
}

func mentions(text string, wanted ...string) error {
	for _, each := range wanted {
		if !strings.Contains(text, each) {
			return fmt.Errorf("%q is not in:\n%s", each, text)
		}
	}
	return nil
}

func omits(text string, unwanted ...string) error {
	for _, each := range unwanted {
		if strings.Contains(text, each) {
			return fmt.Errorf("%q is in:\n%s", each, text)
		}
	}
	return nil
}
