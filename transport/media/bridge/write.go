package bridge

import (
	"fmt"
	"math/rand/v2"
	"net/netip"
	"strconv"
	"strings"
)

// text is an SDP that is being written.
type text struct{ strings.Builder }

func (t *text) add(format string, args ...any) { fmt.Fprintf(t, format+"\r\n", args...) }

// origin is the o-line for one end. Its version changes only with the rest, so
// that a session refresh is seen to change nothing.
type origin struct {
	id, version uint32
	last        string
}

func (o *origin) sign(address netip.Addr, body string) string {
	if o.version == 0 {
		o.id = rand.Uint32() >> 1
	}
	if body != o.last {
		o.version, o.last = o.version+1, body
	}
	var t text
	t.add("v=0")
	t.add("o=- %d %d %s", o.id, o.version, connection(address))
	t.add("s=-")
	t.add("c=%s", connection(address))
	t.add("t=0 0")
	return t.String() + body
}

func connection(address netip.Addr) string {
	if address.Is4() {
		return "IN IP4 " + address.String()
	}
	return "IN IP6 " + address.String()
}

// write returns the SDP for an end.
func (s *session) write(to side, d description, isOffer bool) string {
	var t text
	if to == webRTC {
		writeBundle(&t, d)
	}
	for _, l := range d {
		switch {
		case !l.live:
			t.add("m=%s 0 %s %s", l.kind, l.proto, strings.Join(l.formats, " "))
		case to == webRTC:
			writeMedia(&t, l, s.web.socket.Address().Port())
			s.web.describe(&t, isOffer)
			// Without these a browser's track belongs to no stream, and is not kept in step with the other.
			t.add("a=msid:%s %s", s.cname, l.kind)
			t.add("a=ssrc:%d cname:%s", s.tracks[l.kind].toward[webRTC].ssrc, s.cname)
		default:
			path := s.tracks[l.kind].path
			writeMedia(&t, l, path.rtp.socket.Address().Port())
			path.describe(&t, l)
		}
		if l.mid != "" {
			t.add("a=mid:%s", l.mid)
		}
	}
	return s.origins[to].sign(s.bridge.cfg.Network.Address(), t.String())
}

func writeBundle(t *text, d description) {
	t.add("a=ice-lite")
	var mids []string
	for _, l := range d {
		if l.live && l.bundled {
			mids = append(mids, l.mid)
		}
	}
	if len(mids) > 0 {
		t.add("a=group:BUNDLE %s", strings.Join(mids, " "))
	}
}

func writeMedia(t *text, l line, port uint16) {
	var numbers []string
	for _, c := range l.codecs {
		numbers = append(numbers, strconv.Itoa(int(c.number)))
	}
	t.add("m=%s %d %s %s", l.kind, port, l.proto, strings.Join(numbers, " "))
	for _, limit := range l.bandwidth {
		if !limit.Experimental && (limit.Type == "AS" || limit.Type == "TIAS") {
			t.add("b=%s:%d", limit.Type, limit.Bandwidth)
		}
	}
	for _, c := range l.codecs {
		t.add("a=rtpmap:%d %s", c.number, c.rtpmap())
		if c.parameters != "" {
			t.add("a=fmtp:%d %s", c.number, c.parameters)
		}
		for _, feedback := range c.feedback {
			t.add("a=rtcp-fb:%d %s", c.number, feedback)
		}
	}
	t.add("a=%s", directions[l.direction])
	if l.mux {
		t.add("a=rtcp-mux")
	}
}
