package calls_test

import (
	"fmt"
	"net/http"
	"testing"

	"github.com/carewire/carewire/test/harness"
	"github.com/carewire/carewire/transport/api"
)

func TestAnAnsweredCallOutlivesItsNode(t *testing.T) {
	t.Parallel()
	nodes := harness.StartCluster(t, 3)
	first, second, third := line{node: nodes[0]}, line{node: nodes[1]}, line{node: nodes[2]}
	a := smallAgency(t, first.node)
	erika, eva := first.online(t, a.erika), second.online(t, a.eva)
	a.awaitStatus(t, a.eva, api.PresenceStatusAvailable)

	// Calls land on any node. The one that counts shares the callee's.
	var caller, callee *dialog
	harness.Eventually(t, func() error {
		caller, callee = talk(erika, eva)
		var actor api.ActorDetails
		if a.node.Operator().Get("/api/v1/admin/actors/call/" + a.lastCall(t).ID).Into(&actor); nodes.Named(actor.Node) != second.node {
			bye(caller, callee)
			return fmt.Errorf("the call is on %s", actor.Node)
		}
		return nil
	})
	callee.do("INFO")
	caller.take("INFO")
	callee.expect("200 INFO")

	second.node.Kill()
	harness.Eventually(t, func() error {
		var actor api.ActorDetails
		var calls []api.Call
		a.node.Operator().Insist(http.MethodGet, "/api/v1/admin/calls?limit=1", nil).Into(&calls)
		a.node.Operator().Insist(http.MethodGet, "/api/v1/admin/actors/call/"+calls[0].ID, nil).Into(&actor)
		if ready := third.node.Operator().Get("/readyz"); !actor.Active || ready.Status != http.StatusOK {
			return fmt.Errorf("the call has not resumed: %+v", actor)
		}
		return nil
	})
	third.again(eva, callee).register()
	a.awaitStatus(t, a.eva, api.PresenceStatusInCall)
	callee.do("INFO")
	caller.take("INFO")
	callee.expect("200 INFO")
	bye(caller, callee)
	equal(t, a.lastCall(t).Outcome, api.CallOutcomeCompleted)
}

func TestACallOutlivesAFloodAndACrash(t *testing.T) {
	t.Parallel()
	a := smallAgency(t, harness.Start(t, "--max-person-rate", "3"))
	erika, eva := a.online(t, a.erika), a.online(t, a.eva)
	caller, callee := talk(erika, eva)

	harness.Eventually(t, func() error {
		erika.dialogWith("999999").do("MESSAGE")
		if refusal, _ := erika.next(); refusal.name() != "503 MESSAGE" {
			return fmt.Errorf("a message gets %s", refusal.name())
		}
		return nil
	})

	a.node.Crash()
	a.again(eva, callee).register()
	a.again(erika, caller).register()
	bye(caller, callee)
}
