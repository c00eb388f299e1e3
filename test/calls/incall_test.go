package calls_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/carewire/carewire/test/harness"
	"github.com/carewire/carewire/transport/api"
)

var inCallStories = []story{
	{"hold and resume reach the other party unchanged", func(t *testing.T, a agency) {
		caller, callee := talk(a.online(t, a.erika), a.online(t, a.eva))
		for i, directions := range [][2]string{{"sendonly", "recvonly"}, {"sendrecv", "sendrecv"}} {
			offer, answer := callee.sdp(i+2, directions[0]), caller.sdp(i+2, directions[1])
			callee.offer(offer)
			request := caller.expect("INVITE")
			equal(t, request.body, offer)
			caller.reply(request, 200, answer)
			caller.expect("ACK")
			equal(t, callee.ack("").body, answer)
		}
		bye(caller, callee)
	}},
	{"a session refresh is answered on its own leg", func(t *testing.T, a agency) {
		caller, callee := talk(a.online(t, a.erika), a.online(t, a.eva))
		timer := []string{"Supported: timer", "Session-Expires: 90;refresher=uac"}
		for _, d := range []*dialog{caller, callee} {
			d.do("UPDATE", timer...)
			equal(t, d.expect("200 UPDATE").header.Get("Session-Expires"), "90;refresher=uac")
			equal(t, d.offer(d.sdp(1, "sendrecv"), timer...).ack("").header.Get("Require"), "timer")
		}
		caller.do("UPDATE", "Session-Expires: 30")
		equal(t, caller.expect("422 UPDATE").header.Get("Min-SE"), "90")
		bye(caller, callee)
	}},
	{"re-INVITEs that cross get 491, and the call stays", func(t *testing.T, a agency) {
		caller, callee := talk(a.online(t, a.erika), a.online(t, a.eva))
		caller.offer(caller.sdp(2, "sendonly"))
		crossed := callee.expect("INVITE")
		callee.offer(callee.sdp(2, "sendonly")).refused(491)
		callee.reply(crossed, 491, "")
		callee.expect("ACK")
		caller.refused(491)

		caller.offer(caller.sdp(3, "sendonly"))
		callee.reply(callee.expect("INVITE"), 200, callee.sdp(3, "recvonly"))
		callee.expect("ACK")
		caller.ack("")
		bye(caller, callee)
	}},
	{"INFO and MESSAGE pass unchanged, in a call and out of one", func(t *testing.T, a agency) {
		const text = "{\"type\":\"screenshot\",\"fileId\":\"ü\"}\r\n\r\nBYE"
		erika, eva := a.online(t, a.erika), a.online(t, a.eva)
		caller, callee := talk(erika, eva)
		outside := erika.dialogWith(eva.Ext)
		for _, sent := range []message{caller.request("INFO"), caller.request("MESSAGE"), outside.request("MESSAGE")} {
			erika.send(sent.with("Content-Type: application/json").carrying(text))
			got := callee.take(sent.name())
			equal(t, got.body, text)
			equal(t, got.header.Get("Content-Type"), "application/json")
			contains(t, got.header.Get("From"), "sip:"+erika.Ext+"@")
			erika.expect("200 " + sent.name())
		}
		erika.dialogWith(a.carl.Ext).do("MESSAGE")
		erika.expect("480 MESSAGE")
		bye(caller, callee)
	}},
	{"a dialog moves to the device's new connection, and BYE arrives there", func(t *testing.T, a agency) {
		eva := a.online(t, a.eva)
		caller, callee := talk(a.online(t, a.erika), eva)
		eva.hangUp()
		a.awaitStatus(t, a.eva, api.PresenceStatusOffline)
		a.again(eva, callee).register()
		a.awaitStatus(t, a.eva, api.PresenceStatusInCall)
		bye(caller, callee)
	}},
	{"a BYE waits for a device that is between connections", func(t *testing.T, a agency) {
		eva := a.online(t, a.eva)
		caller, callee := talk(a.online(t, a.erika), eva)
		eva.hangUp()
		caller.do("BYE")
		caller.expect("200 BYE")
		a.again(eva, callee).register()
		callee.take("BYE")
	}},
	{"a BYE that went into a silently dead connection is sent again", func(t *testing.T, a agency) {
		eva := a.online(t, a.eva)
		caller, callee := talk(a.online(t, a.erika), eva)
		caller.do("BYE")
		eva.expect("BYE")
		a.again(eva, callee).register()
		callee.take("BYE")
	}},
	{"a device hangs up over a new connection, once it has authenticated", func(t *testing.T, a agency) {
		erika := a.online(t, a.erika)
		caller, callee := talk(erika, a.online(t, a.eva))
		erika.hangUp()
		a.again(erika, caller)
		caller.challenged("BYE")
		caller.expect("200 BYE")
		callee.take("BYE")
	}},
	{"an operator sees a call's ladder without its bodies, and ends it", func(t *testing.T, a agency) {
		caller, callee := talk(a.online(t, a.erika), a.online(t, a.eva))
		caller.send(caller.request("MESSAGE").with("Content-Type: text/plain").carrying("a private matter"))
		callee.take("MESSAGE")
		caller.expect("200 MESSAGE")
		id := a.lastCall(t).ID
		contains(t, a.node.Run("calls", "list", "--live"), id)
		ladder := a.node.Run("calls", "show", id)
		contains(t, ladder, "|- INVITE --------->|                   |")
		contains(t, ladder, "|                   |<- 200 MESSAGE ----|")
		equal(t, strings.Contains(ladder, "private") || strings.Contains(ladder, "VP8"), false)

		contains(t, a.node.Run("calls", "hangup", id), "stopped")
		caller.take("BYE")
		callee.take("BYE")
		harness.Eventually(t, func() error {
			var actor api.ActorDetails
			if a.node.Operator().Get("/api/v1/admin/actors/call/" + id).Into(&actor); actor.Active {
				return fmt.Errorf("the call is still in memory: %+v", actor)
			}
			return nil
		})
		a.node.Operator().In(t).Get("/api/v1/admin/calls/nothing").Refused(http.StatusNotFound, "no such call")
	}},
}
