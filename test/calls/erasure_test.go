package calls_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/carewire/carewire/test/harness"
	"github.com/carewire/carewire/transport/api"
)

func TestErasingAPartyEndsTheirCallAndRemovesIt(t *testing.T) {
	t.Parallel()
	node := harness.Start(t)
	node.AddOrganization("sunrise")
	erika, eva := addPerson(t, node, "erika", api.RoleClient, "sunrise"), addPerson(t, node, "eva", api.RoleExpert, "sunrise")
	phones := line{node: node}
	caller, callee := talk(phones.online(t, erika), phones.online(t, eva))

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
	equal(t, strings.TrimSpace(string(eva.Get("/cxc/API/calls").Body)), "[]")
	equal(t, strings.TrimSpace(string(node.Operator().Get("/api/v1/admin/calls").Body)), "[]")
}
