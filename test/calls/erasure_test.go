package calls_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/carewire/carewire/test/harness"
)

func TestErasingAPartyEndsTheirCallAndRemovesIt(t *testing.T) {
	t.Parallel()
	node := harness.Start(t)
	a := smallAgency(t, node)
	caller, callee := talk(a.online(t, a.erika), a.online(t, a.eva))

	erased := make(chan struct{})
	go func() {
		defer close(erased)
		if reply, err := node.Operator().Try(http.MethodPost, "/api/v1/admin/users/@erika/erasure", nil); err != nil || reply.Status != http.StatusOK {
			t.Errorf("the erasure gave %d %s, %v", reply.Status, reply.Body, err)
		}
	}()
	callee.take("BYE")
	for open := true; open; {
		_, open = caller.next() // a BYE may come before the socket closes
	}
	<-erased
	equal(t, strings.TrimSpace(string(a.eva.Get("/cxc/API/calls").Body)), "[]")
	equal(t, strings.TrimSpace(string(node.Operator().Get("/api/v1/admin/calls").Body)), "[]")
}
