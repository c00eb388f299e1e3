package calls_test

import (
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/carewire/carewire/test/harness"
	"github.com/carewire/carewire/transport/api"
)

var dialogStories = []story{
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

// refer asks for a transfer, and reads that it has begun.
func (d *dialog) refer(to string) {
	d.t.Helper()
	d.do("REFER", "Refer-To: <sip:"+to+">")
	d.expect("202 REFER")
	d.notified(100, "active")
}

func (d *dialog) notified(status int, state string) {
	d.t.Helper()
	notify := d.take("NOTIFY")
	equal(d.t, notify.header.Get("Event"), fmt.Sprintf("refer;id=%d", d.sequence))
	contains(d.t, notify.header.Get("Subscription-State"), state)
	contains(d.t, notify.body, fmt.Sprintf("SIP/2.0 %d ", status))
}

// pickUp has the target of a blind transfer answer.
func pickUp(target *dialog) *dialog {
	target.t.Helper()
	contains(target.t, target.invite.body, "m=video")
	target.answer()
	target.expect("ACK")
	return target
}

// join has the target of a transfer make an offer, and the one who stays take it.
func join(target, stays *dialog) {
	target.t.Helper()
	invite := target.expect("INVITE")
	equal(target.t, invite.body, "")
	target.reply(invite, 200, target.sdp(5, "sendrecv"))
	offer := stays.expect("INVITE")
	contains(target.t, offer.body, "o=- "+stays.other+" 2 ")
	contains(target.t, offer.header.Get("P-Asserted-Identity"), "<sip:"+target.Ext+"@")
	stays.reply(offer, 200, stays.sdp(2, "sendrecv"))
	stays.expect("ACK")
	contains(target.t, target.expect("ACK").body, "a=sendrecv")
}

var transferStories = []story{
	{"a blind transfer connects the caller to the target", func(t *testing.T, a agency) {
		emil := a.online(t, a.emil)
		caller, transferor := talk(a.online(t, a.erika), a.online(t, a.eva))
		transferor.refer(emil.Ext + "@localhost")
		target := emil.rings()
		contains(t, target.remote, "sip:"+a.erika.Ext+"@")
		transferor.notified(180, "active")
		join(pickUp(target), caller)
		transferor.notified(200, "terminated")
		transferor.take("BYE")
		a.awaitStatus(t, a.eva, api.PresenceStatusAvailable)
		a.awaitStatus(t, a.emil, api.PresenceStatusInCall)
		bye(target, caller)
	}},
	{"a transfer completes though its sender hangs up", func(t *testing.T, a agency) {
		emil := a.online(t, a.emil)
		caller, transferor := talk(a.online(t, a.erika), a.online(t, a.eva))
		transferor.refer("experts@localhost")
		transferor.do("BYE")
		transferor.expect("200 BYE")
		target := emil.invited()
		join(pickUp(target), caller)
		bye(caller, target)
	}},
	{"a transfer that fails leaves the call as it was", func(t *testing.T, a agency) {
		emil := a.online(t, a.emil)
		caller, transferor := talk(a.online(t, a.erika), a.online(t, a.eva))
		transferor.do("REFER", "Refer-To: <sip:"+a.stranger.Ext+"@localhost>")
		transferor.expect("404 REFER")
		transferor.refer(emil.Ext + "@localhost")
		target := emil.invited()
		target.reply(target.invite, 486, "")
		target.expect("ACK")
		transferor.notified(486, "terminated")
		bye(caller, transferor)
	}},
	{"an attended transfer joins the other parties of two calls", func(t *testing.T, a agency) {
		eva := a.online(t, a.eva)
		caller, transferor := talk(a.online(t, a.erika), eva)
		consultation, target := talk(eva, a.online(t, a.emil))
		transferor.refer(consultation.replacement())
		consultation.take("BYE")
		join(target, caller)
		transferor.notified(200, "terminated")
		transferor.take("BYE")
		equal(t, a.lastCall(t).Outcome, api.CallOutcomeTransferred)
		target.do("INFO")
		contains(t, caller.take("INFO").header.Get("P-Asserted-Identity"), "<sip:"+a.emil.Ext+"@")
		target.expect("200 INFO")
		bye(target, caller)
	}},
	{"nobody takes a party out of a call that is not theirs", func(t *testing.T, a agency) {
		caller, transferor := talk(a.online(t, a.erika), a.online(t, a.eva))
		carl, emil := talk(a.online(t, a.carl), a.online(t, a.emil))
		transferor.refer(carl.replacement())
		transferor.notified(481, "terminated")
		bye(carl, emil)
		bye(caller, transferor)
	}},
}

// replacement is the Refer-To of an attended transfer to the dialog's other party.
func (d *dialog) replacement() string {
	_, local, _ := strings.Cut(d.local, ";tag=")
	_, remote, _ := strings.Cut(d.remote, ";tag=")
	return d.other + "@localhost?Replaces=" + url.QueryEscape(d.id+";to-tag="+remote+";from-tag="+local)
}
