package calls_test

import (
	"strings"
	"testing"

	"github.com/carewire/carewire/test/harness"
)

var guardStories = []story{
	{"nothing but OPTIONS works without the password", func(t *testing.T, a agency) {
		erika := a.connect(t, a.erika)
		erika.expectQuiet()
		erika.dial(a.eva.Ext).refused(401)
		d := erika.dialogWith(erika.Ext)
		d.do("MESSAGE")
		d.expect("401 MESSAGE")
		for _, user := range []string{erika.SIPUser, "999999"} {
			d.do("REGISTER")
			challenge := d.expect("401 REGISTER")
			equal(t, len(challenge.header["Www-Authenticate"]), 1)
			d.do("REGISTER", digest(user, "wrong", "REGISTER", challenge))
			d.expect("403 REGISTER")
		}
	}},
	{"credentials that are sent again are refused, on any connection", func(t *testing.T, a agency) {
		first, second := a.connect(t, a.erika), a.connect(t, a.erika)
		proof := "Authorization: " + first.dialogWith(first.Ext).challenged("REGISTER").header.Get("Authorization")
		first.expect("200 REGISTER")
		for _, p := range []*phone{first, second} {
			p.dialogWith(p.Ext).do("REGISTER", proof)
			p.expect("401 REGISTER")
		}
	}},
	{"nobody registers, calls or writes as someone else", func(t *testing.T, a agency) {
		erika, eva := a.online(t, a.erika), a.online(t, a.eva)
		erika.dialogWith(a.carl.Ext).challenged("REGISTER")
		erika.expect("403 REGISTER")
		for _, method := range []string{"INVITE", "MESSAGE"} {
			erika.dialogWith(eva.Ext).challenged(method, "From: <sip:"+a.carl.Ext+"@localhost>;tag=1")
			erika.expect("403 " + method)
		}
		d := erika.dialogWith(eva.Ext)
		d.do("MESSAGE", `From: "Doctor" <sip:doctor@localhost>;tag=1`)
		contains(t, eva.dialogWith("").take("MESSAGE").header.Get("From"), `"erika Example" <sip:`+erika.Ext+"@")
		d.expect("200 MESSAGE")
	}},
	{"people of another organisation cannot be reached", func(t *testing.T, a agency) {
		erika, stranger := a.online(t, a.erika), a.online(t, a.stranger)
		stranger.dial(erika.Ext).refused(404)
		stranger.dialogWith(erika.Ext).do("MESSAGE")
		stranger.expect("404 MESSAGE")
		erika.dial("experts").refused(480)
		stranger.expectQuiet()
	}},
	{"knowing a call's tags gives no part in it", func(t *testing.T, a agency) {
		caller, callee := talk(a.online(t, a.erika), a.online(t, a.eva))
		outsider := *caller
		outsider.phone = a.online(t, a.carl)
		outsider.local = strings.Replace(caller.local, a.erika.Ext, a.carl.Ext, 1)
		for _, method := range []string{"MESSAGE", "INVITE", "BYE"} {
			outsider.do(method)
			outsider.expect("481 " + method)
		}
		outsider.send(outsider.sameTransaction("CANCEL"))
		outsider.expect("481 CANCEL")
		outsider.dialogWith(a.eva.Ext).offer("", "Replaces: "+caller.id).refused(403)
		bye(caller, callee)
	}},
	{"malformed and oversized messages harm no call", func(t *testing.T, a agency) {
		caller, callee := talk(a.online(t, a.erika), a.online(t, a.eva))
		carl := a.online(t, a.carl)
		for header, status := range map[string]string{
			"CSeq: 1 BYE":               "400 BYE",
			"From: <sip:carl@nowhere>":  "400 INVITE",
			"Via: SIP/2.0/TLS nowhere":  "400 INVITE",
			"Contact: <nonsense":        "400 INVITE",
			"Max-Forwards: 0":           "483 INVITE",
			"Require: 100rel":           "420 INVITE",
			"Content-Type: text/html":   "415 INVITE",
			"To: <sip:1@nowhere>;tag=x": "481 INVITE",
		} {
			carl.dialogWith(a.eva.Ext).offer("v=0", header)
			carl.expect(status)
		}
		carl.dialogWith("").do("SUBSCRIBE")
		carl.expect("405 SUBSCRIBE")

		valid := carl.dialogWith(a.eva.Ext).request("MESSAGE").with("Content-Type: text/plain")
		for _, text := range []string{
			"GET / HTTP/1.1\r\nHost: localhost\r\n\r\n",
			"INVITE sip:1@localhost SIP/2.0\r\nContent-Length: 0\r\n\r\n",
			"\x00\xff\xfe\r\n\r\n",
			valid.carrying(strings.Repeat("x", 70_000)).String(),
			strings.Replace(valid.String(), "text/plain", "text/plain\nFrom: <sip:1@localhost>", 1),
		} {
			p := a.online(t, a.carl)
			_ = p.write([]byte(text)) // the server may close before all is written
			p.expectClosed()
		}
		bye(caller, callee)
	}},
	{"a keep-alive is answered", func(t *testing.T, a agency) {
		erika := a.online(t, a.erika)
		harness.Must(t, erika.write([]byte("\r\n\r\n")))
		erika.expect("")
		erika.expectQuiet()
	}},
}
