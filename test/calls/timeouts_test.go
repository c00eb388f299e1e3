package calls_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/carewire/carewire/test/harness"
)

// A node here has only those timeouts short that its test waits for, so no step
// has to beat one, however slow the machine is.

func TestACallThatNobodyAnswersEndsByItself(t *testing.T) {
	t.Parallel()
	a := smallAgency(t, harness.Start(t, "--ring-timeout", "200ms"))
	a.eva.Do(http.MethodPatch, "/api/v1/users/me/settings", map[string]string{"language": "de-AT"}).Expect(http.StatusNoContent)
	erika, eva := a.online(t, a.erika), a.online(t, a.eva)

	caller := erika.dial(eva.Ext)
	callee := eva.invited()
	caller.refused(480)
	callee.reply(callee.invite, 180, "")
	callee.cancelled()
	equal(t, a.awaitMissedNotice(t, a.eva).Subject, "Verpasster Anruf von erika Example")
}

func TestACallThatLosesAPartyEndsByItselfAndRecordsExpire(t *testing.T) {
	t.Parallel()
	node := harness.Start(t, "--call-reconnect-wait", "200ms", "--call-retention", "1s")
	a := smallAgency(t, node)
	erika, eva := a.online(t, a.erika), a.online(t, a.eva)

	caller, _ := talk(erika, eva)
	equal(t, a.lastCall(t).Outcome, "") // a record is kept for as long as its call lasts
	eva.hangUp()
	caller.take("BYE")
	erika.dial(eva.Ext).refused(480) // a missed call leaves a record too

	harness.Eventually(t, func() error {
		if list := node.Operator().Get("/api/v1/admin/calls"); strings.TrimSpace(string(list.Body)) != "[]" {
			return fmt.Errorf("records are left: %s", list.Body)
		}
		return nil
	})
}
