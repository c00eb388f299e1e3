package calls_test

import (
	"fmt"
	"testing"

	"github.com/carewire/carewire/test/harness"
	"github.com/carewire/carewire/transport/api"
)

var setUpStories = []story{
	{"a contact that ends in .invalid is reached through its connection", func(t *testing.T, a agency) {
		erika, eva := a.online(t, a.erika), a.online(t, a.eva)
		caller := erika.dial(eva.Ext)
		callee := eva.rings()
		equal(t, callee.invite.start, "INVITE "+eva.contact+" SIP/2.0")
		equal(t, callee.invite.body, caller.invite.body)
		contains(t, callee.remote, `"erika Example" <sip:`+erika.Ext+"@")
		ringing := caller.expect("180 INVITE")
		callee.answer()
		answer := caller.ack("")
		equal(t, answer.body, eva.sdp(1, "sendrecv"))
		equal(t, answer.header.Get("To"), ringing.header.Get("To"))
		callee.expect("ACK")
		bye(callee, caller)
		equal(t, a.lastCall(t).Outcome, api.CallOutcomeCompleted)
	}},
	{"a caller whose callee is silent gets 100, and can cancel", func(t *testing.T, a agency) {
		erika, eva := a.online(t, a.erika), a.online(t, a.eva)
		caller := erika.dial(eva.Ext)
		callee := eva.invited()
		equal(t, (<-erika.inbox).name(), "100 INVITE") // or else what the ring timeout sends
		caller.send(caller.sameTransaction("CANCEL"))
		caller.expect("200 CANCEL")
		caller.refused(487)
		callee.reply(callee.invite, 180, "")
		callee.cancelled()
	}},
	{"183 and 200 keep their order, and every 2xx gets its ACK", func(t *testing.T, a agency) {
		erika, eva := a.online(t, a.erika), a.online(t, a.eva)
		for range 10 {
			caller := erika.dial(eva.Ext)
			callee := eva.invited()
			callee.reply(callee.invite, 183, eva.sdp(1, "sendrecv"))
			callee.answer()
			callee.answer()
			equal(t, caller.expect("183 INVITE").body, eva.sdp(1, "sendrecv"))
			caller.ack("")
			callee.expect("ACK")
			callee.expect("ACK")
			bye(caller, callee)
		}
	}},
	{"an answer is repeated until it is acknowledged", func(t *testing.T, a agency) {
		erika, eva := a.online(t, a.erika), a.online(t, a.eva)
		caller := erika.dial(eva.Ext)
		callee := eva.invited()
		callee.answer()
		caller.expect("200 INVITE")
		clear(erika.answered)
		caller.ack("")
		callee.expect("ACK")
		bye(caller, callee)
	}},
	{"an INVITE without an offer gets one in the answer", func(t *testing.T, a agency) {
		erika, eva := a.online(t, a.erika), a.online(t, a.eva)
		caller := erika.dialogWith(eva.Ext).offer("")
		callee := eva.invited()
		callee.answer()
		equal(t, caller.ack(erika.sdp(1, "sendrecv")).body, eva.sdp(1, "sendrecv"))
		equal(t, callee.expect("ACK").body, erika.sdp(1, "sendrecv"))
		bye(caller, callee)
	}},
	{"a cancelled call is a missed call", func(t *testing.T, a agency) {
		erika, eva := a.online(t, a.erika), a.online(t, a.eva)
		caller := erika.dial(eva.Ext)
		callee := eva.rings()
		caller.expect("180 INVITE")
		caller.send(caller.sameTransaction("CANCEL"))
		caller.expect("200 CANCEL")
		caller.refused(487)
		callee.cancelled()
		equal(t, a.awaitMissedNotice(t, a.eva).Subject, "Missed call from erika Example")
		equal(t, a.missedBy(t, a.eva), true)
		equal(t, a.lastCall(t).Outcome, api.CallOutcomeCanceled)
	}},
	{"a CANCEL that crosses the callee's 200 ends it with ACK and BYE", func(t *testing.T, a agency) {
		erika, eva := a.online(t, a.erika), a.online(t, a.eva)
		caller := erika.dial(eva.Ext)
		callee := eva.rings()
		caller.expect("180 INVITE")
		caller.send(caller.sameTransaction("CANCEL"))
		caller.expect("200 CANCEL")
		caller.refused(487)
		callee.take("CANCEL")
		callee.answer()
		callee.expect("ACK")
		callee.take("BYE")
	}},
	{"a CANCEL that crosses the server's 200 ends both legs", func(t *testing.T, a agency) {
		erika, eva := a.online(t, a.erika), a.online(t, a.eva)
		caller := erika.dial(eva.Ext)
		callee := eva.invited()
		callee.answer()
		callee.expect("ACK")
		answer := caller.expect("200 INVITE")
		caller.send(caller.sameTransaction("CANCEL"))
		caller.expect("200 CANCEL")
		callee.take("BYE")
		caller.acknowledge(answer, "")
		caller.take("BYE")
	}},
	{"of two experts who answer together one wins, and the other gets ACK and BYE", func(t *testing.T, a agency) {
		erika, eva, emil, stranger := a.online(t, a.erika), a.online(t, a.eva), a.online(t, a.emil), a.online(t, a.stranger)
		caller := erika.dial("experts")
		winner, loser := eva.invited(), emil.invited()
		winner.answer()
		loser.answer()
		if caller.ack("").body != eva.sdp(1, "sendrecv") {
			winner, loser = loser, winner
		}
		winner.expect("ACK")
		loser.expect("ACK")
		loser.take("BYE")
		bye(caller, winner)
		a.expectNotMissed(t, loser.person)
		stranger.expectQuiet()
	}},
	{"another device is told that the call was answered, and nobody has missed it", func(t *testing.T, a agency) {
		erika, desk, glasses := a.online(t, a.erika), a.online(t, a.eva), a.online(t, a.eva)
		caller := erika.dial(desk.Ext)
		callee, other := desk.rings(), glasses.rings()
		caller.expect("180 INVITE")
		callee.answer()
		caller.ack("")
		callee.expect("ACK")
		contains(t, other.cancelled().header.Get("Reason"), "SIP;cause=200")
		bye(caller, callee)
		a.expectNotMissed(t, a.eva)
	}},
	{"declining stops all of a person's devices, and is no missed call", func(t *testing.T, a agency) {
		erika, desk, glasses := a.online(t, a.erika), a.online(t, a.eva), a.online(t, a.eva)
		caller := erika.dial(desk.Ext)
		callee, other := desk.rings(), glasses.rings()
		caller.expect("180 INVITE")
		callee.reply(callee.invite, 603, "")
		callee.expect("ACK")
		other.cancelled()
		caller.refused(603)
		equal(t, a.lastCall(t).Outcome, api.CallOutcomeDeclined)
		a.expectNotMissed(t, a.eva)
	}},
	{"a caller hears busy, offline and unknown", func(t *testing.T, a agency) {
		erika, eva := a.online(t, a.erika), a.online(t, a.eva)
		caller := erika.dial(eva.Ext)
		callee := eva.invited()
		callee.reply(callee.invite, 486, "")
		callee.expect("ACK")
		caller.refused(486)
		equal(t, a.lastCall(t).Outcome, api.CallOutcomeBusy)
		erika.dial(a.carl.Ext).refused(480)
		a.awaitMissedNotice(t, a.carl)
		erika.dial("999999").refused(404)
	}},
	{"the group leaves out who is away or in a call, and says so when nobody is left", func(t *testing.T, a agency) {
		erika, carl, eva, emil := a.online(t, a.erika), a.online(t, a.carl), a.online(t, a.eva), a.online(t, a.emil)
		caller, callee := talk(carl, eva)
		a.setAvailability(t, a.emil, "away")
		erika.dial("experts").refused(480)
		a.setAvailability(t, a.emil, "available")
		second := erika.dial("experts")
		ringing := emil.rings()
		second.expect("180 INVITE")
		erika.hangUp()
		ringing.cancelled()
		a.awaitMissedNotice(t, a.emil)
		bye(caller, callee)
	}},
	{"a page that is reloaded thirty times leaves one binding", func(t *testing.T, a agency) {
		for range 30 {
			a.online(t, a.eva).hangUp()
		}
		eva := a.online(t, a.eva)
		harness.Eventually(t, func() error {
			if bindings := eva.register().header["Contact"]; len(bindings) != 1 {
				return fmt.Errorf("the bindings are %q", bindings)
			}
			return nil
		})
	}},
	{"the registering binding is listed first, and displaces its earlier self", func(t *testing.T, a agency) {
		desk, glasses := a.online(t, a.eva), a.connect(t, a.eva)
		glasses.instance = token()
		for _, p := range []*phone{glasses, desk, glasses} {
			bindings := p.register().header["Contact"]
			equal(t, len(bindings), 2)
			equal(t, bindings[0], "<"+p.contact+">;expires=600")
		}
		equal(t, len(a.again(glasses).register().header["Contact"]), 2)
		equal(t, len(desk.register("Contact: <" + desk.contact + ">;expires=0").header["Contact"]), 1)
		equal(t, len(desk.register("Contact: *", "Expires: 0").header["Contact"]), 0)
	}},
}
