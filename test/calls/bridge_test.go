package calls_test

import (
	"strings"
	"testing"
)

const (
	preamble  = "v=0\r\no=- 1 1 IN IP4 127.0.0.1\r\ns=-\r\nc=IN IP4 127.0.0.1\r\nt=0 0\r\n"
	sdesKey   = "a=crypto:1 AES_CM_128_HMAC_SHA1_80 inline:dGhpcnR5IGJ5dGVzIG9mIGtleSBhbmQgc2FsdC4u\r\n"
	deviceSDP = preamble + "m=audio 9 RTP/SAVP 8\r\n" + sdesKey
)

func browserSDP(role string) string {
	return preamble + "a=group:BUNDLE 0\r\nm=audio 9 UDP/TLS/RTP/SAVPF 8\r\na=mid:0\r\na=rtcp-mux\r\na=ice-ufrag:abcd\r\n" +
		"a=ice-pwd:0123456789012345678901\r\na=fingerprint:sha-256 00\r\na=setup:" + role + "\r\n"
}

func talkPlainly(from, to *phone) (caller, callee *dialog) {
	caller = from.dialogWith(to.Ext).offer(strings.Replace(deviceSDP, "audio 9", "audio 4000", 1))
	callee = to.invited()
	callee.reply(callee.invite, 200, deviceSDP)
	callee.expect("ACK")
	caller.ack("")
	return caller, callee
}

var bridgeStories = []story{
	{"a plain device reaches a browser through the bridge, and holds", func(t *testing.T, a agency) {
		glasses, page := a.online(t, a.erika), line{node: a.node}.online(t, a.eva)
		caller := glasses.dialogWith(page.Ext).offer(deviceSDP)
		callee := page.invited()
		contains(t, callee.invite.body, "a=fingerprint:")
		callee.reply(callee.invite, 200, browserSDP("active"))
		callee.expect("ACK")
		contains(t, caller.ack("").body, "a=crypto:1 ")

		caller.offer(deviceSDP + "a=sendonly\r\n")
		hold := callee.expect("INVITE")
		contains(t, hold.body, "a=sendonly")
		callee.reply(hold, 200, browserSDP("active")+"a=recvonly\r\n")
		callee.expect("ACK")
		contains(t, caller.ack("").body, "a=recvonly")
		bye(caller, callee)
		equal(t, a.lastCall(t).Bridged, true)
	}},
	{"a device that refuses a browser's offer is rung again through the bridge", func(t *testing.T, a agency) {
		glasses, page := a.online(t, a.erika), line{node: a.node}.online(t, a.eva)
		caller := page.dialogWith(glasses.Ext).offer(browserSDP("actpass"))
		first := glasses.invited()
		first.reply(first.invite, 488, "")
		first.expect("ACK")
		callee := glasses.invited()
		contains(t, callee.invite.body, "a=crypto:1 ")
		callee.reply(callee.invite, 200, deviceSDP)
		callee.expect("ACK")
		contains(t, caller.ack("").body, "a=fingerprint:")
		bye(callee, caller)
	}},
	{"unencrypted media and an unknown codec get 488", func(t *testing.T, a agency) {
		glasses, page := a.online(t, a.erika), line{node: a.node}.online(t, a.eva)
		glasses.dialogWith(page.Ext).offer(preamble + "m=audio 9 RTP/AVP 8\r\n").refused(488)
		glasses.dialogWith(page.Ext).offer(strings.Replace(deviceSDP, "SAVP 8", "SAVP 3", 1)).refused(488)
		page.expectQuiet()
	}},
	{"two plain devices cannot agree on unencrypted media, at first or later", func(t *testing.T, a agency) {
		const unencrypted = preamble + "m=audio 9 RTP/AVP 8\r\n"
		glasses, desk := a.online(t, a.erika), a.online(t, a.eva)
		glasses.dialogWith(desk.Ext).offer(unencrypted).refused(488)
		desk.expectQuiet()

		caller, callee := talkPlainly(glasses, desk)
		caller.offer(unencrypted).refused(488)
		caller.offer(unencrypted + sdesKey)
		callee.reply(callee.expect("INVITE"), 200, unencrypted)
		callee.expect("ACK")
		caller.refused(488)
		bye(caller, callee)
	}},
	{"those whom a transfer rings get no key or port of the present call", func(t *testing.T, a agency) {
		carl := a.online(t, a.carl)
		caller, callee := talkPlainly(a.online(t, a.erika), a.online(t, a.eva))
		callee.refer(carl.Ext + "@localhost")
		target := carl.invited()
		contains(t, target.invite.body, "m=audio 9 RTP/SAVP 8\r\na=crypto:1 AES_CM_128_HMAC_SHA1_80 inline:"+strings.Repeat("A", 40))
		target.reply(target.invite, 486, "")
		target.expect("ACK")
		callee.notified(486, "terminated")
		bye(caller, callee)
	}},
	{"a plain device cannot make an offer as the browser's end of the bridge", func(t *testing.T, a agency) {
		glasses, page := a.online(t, a.erika), line{node: a.node}.online(t, a.eva)
		caller := glasses.dialogWith(page.Ext).offer(deviceSDP)
		callee := page.invited()
		callee.reply(callee.invite, 200, browserSDP("active"))
		callee.expect("ACK")
		caller.ack("")
		caller.offer(browserSDP("actpass")).refused(488)
		bye(caller, callee)
	}},
}
