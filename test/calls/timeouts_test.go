package calls_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/carewire/carewire/test/harness"
)

func TestACallEndsByItselfAndItsRecordExpires(t *testing.T) {
	t.Parallel()
	node := harness.Start(t, "--ring-timeout", "2s", "--call-reconnect-wait", "200ms", "--call-retention", "5s")
	a := smallAgency(t, node)
	a.eva.Do(http.MethodPatch, "/api/v1/users/me/settings", map[string]string{"language": "de-AT"}).Expect(http.StatusNoContent)
	erika, eva := a.online(t, a.erika), a.online(t, a.eva)

	caller := erika.dial(eva.Ext)
	callee := eva.invited()
	caller.refused(480)
	callee.reply(callee.invite, 180, "")
	callee.cancelled()
	equal(t, a.awaitMissedNotice(t, a.eva).Subject, "Verpasster Anruf von erika Example")

	caller, _ = talk(erika, eva)
	eva.hangUp()
	caller.take("BYE")

	harness.Eventually(t, func() error {
		if list := node.Operator().Get("/api/v1/admin/calls"); strings.TrimSpace(string(list.Body)) != "[]" {
			return fmt.Errorf("records are left: %s", list.Body)
		}
		return nil
	})
}
