package bridge

import (
	"slices"
	"strconv"
	"strings"

	"github.com/carewire/carewire/actors/model"
)

// side is one of a session's two ends.
type side int

const (
	first side = iota // it has made the first offer
	second
)

var sides = []side{first, second}

func (s side) other() side { return 1 - s }

// terms are what holds between the bridge and one end. The two descriptions
// have the same lines, but the ends' lines need not be the same as each other's.
type terms struct {
	keying       model.Keying
	theirs, ours description
	numbers      numbering
	nextMid      int // above every number that has been a mid
}

// negotiation is one offer and its answer, on both sides. Its methods are the
// rules of translation, and return a new value.
type negotiation struct {
	ends             [2]terms
	offerer          side
	allowUnencrypted bool
}

// offer translates an offer. n holds what was last agreed.
func (n negotiation) offer(from side, offer description) (negotiation, error) {
	offer, err := n.admit(from, offer)
	if err != nil {
		return n, err
	}
	n.offerer = from
	n.ends[from].hear(offer)

	to := &n.ends[from.other()]
	to.numbers = slices.Clone(to.numbers)
	before := to.ours
	to.ours = nil
	for _, l := range before {
		to.ours = append(to.ours, l.declined())
	}
	for _, offered := range offer {
		if !offered.live {
			continue
		}
		at := place(before, offered.kind)
		if at < 0 {
			at, to.ours = len(to.ours), append(to.ours, line{})
		}
		l := n.blank(from.other(), offered.kind)
		l.live, l.direction, l.bandwidth = true, offered.direction, offered.bandwidth
		for _, c := range offered.codecs {
			if to.keying != model.Keying_WEBRTC && slices.ContainsFunc(l.codecs, c.resembles) {
				continue // a phone may read only short messages, and answers with a profile of its own anyway
			}
			c, ok := to.numbers.assign(c)
			if ok && !slices.ContainsFunc(l.codecs, c.same) {
				c.feedback = withKeyframes(c, c.feedback)
				l.codecs, l.formats = append(l.codecs, c), []string{strconv.Itoa(int(c.number))}
			}
		}
		if !carriesMedia(l.codecs) {
			return n, ErrNoSharedCodec
		}
		to.ours[at] = l
	}
	return n, nil
}

// place returns where a kind goes among the lines that an end knows, or -1.
func place(d description, k kind) int {
	if at := slices.IndexFunc(d, func(l line) bool { return l.kind == k && l.live }); at >= 0 {
		return at
	}
	return slices.IndexFunc(d, func(l line) bool { return l.kind == k })
}

// blank returns the transport of a line that the bridge offers to an end.
func (n *negotiation) blank(to side, k kind) line {
	end := &n.ends[to]
	if agreed, ok := end.theirs.find(k); ok {
		l := agreed.declined()
		l.mux, l.bundled, l.keys = agreed.mux, agreed.bundled, agreed.keys[:min(len(agreed.keys), 1)]
		return l
	}
	if end.keying == model.Keying_WEBRTC {
		// Mids count up from 0 as a browser's do, so that after a transfer the offer of
		// one fits the lines of the other. A declined line is taken up again under a new one.
		end.nextMid++
		return line{kind: k, proto: "UDP/TLS/RTP/SAVPF", mux: true, bundled: true, mid: strconv.Itoa(end.nextMid - 1)}
	}
	if end.keying == model.Keying_DTLS {
		return line{kind: k, proto: "UDP/TLS/RTP/SAVP", mux: true}
	}
	l := line{kind: k, proto: "RTP/SAVP", mux: true, keys: offeredSuites}
	if n.allowUnencrypted {
		l.proto = "RTP/AVP" // with keys, for a device that can use them: RFC 8643
	}
	return l
}

// answer translates the answer to n's offer.
func (n negotiation) answer(answer description) (negotiation, error) {
	answerer, offerer := &n.ends[n.offerer.other()], &n.ends[n.offerer]
	answer, err := align(answer, answerer.ours)
	if err != nil {
		return n, err
	}
	if answer, err = n.admit(n.offerer.other(), answer); err != nil {
		return n, err
	}
	offerer.ours = nil
	for _, offered := range offerer.theirs {
		answered, _ := answer.find(offered.kind)
		sent, _ := answerer.ours.find(offered.kind)
		offerer.ours = append(offerer.ours, reply(offered, sent, answered))
	}
	if _, ok := offerer.ours.lead(); !ok {
		return n, ErrNoSharedCodec
	}
	answerer.hear(answer)
	answerer.keep(offerer.ours)
	offerer.keep(answerer.ours)
	return n, nil
}

// align gives an answer the lines of its offer. Some devices leave out those they decline.
func align(answer, offer description) (description, error) {
	var aligned description
	for _, offered := range offer {
		l := offered.declined()
		if len(answer) > 0 && answer[0].kind == offered.kind {
			if offered.live && answer[0].live {
				l = answer[0]
				l.mid = offered.mid
				l.keys = slices.DeleteFunc(slices.Clone(l.keys), func(key sdesKey) bool { return !offered.hasSuite(key.suite) })
			}
			answer = answer[1:]
		}
		aligned = append(aligned, l)
	}
	if len(answer) > 0 {
		return nil, ErrMalformed
	}
	return aligned, nil
}

// reply answers an offered line, from the answer to the line that was sent for it.
func reply(offered, sent, answered line) line {
	l := offered.declined()
	var codecs []codec
	for _, accepted := range answered.codecs {
		asked, _ := accepted.match(sent.codecs)
		c, ok := asked.match(offered.codecs)
		if !ok || slices.ContainsFunc(codecs, c.same) {
			continue
		}
		if c.same(accepted) {
			c.parameters = accepted.parameters
		}
		c.feedback = common(c.feedback, withKeyframes(c, accepted.feedback))
		codecs = append(codecs, c)
	}
	if !carriesMedia(codecs) {
		return l
	}
	l.live, l.codecs, l.bandwidth = true, codecs, answered.bandwidth
	l.direction.sends = answered.direction.sends && offered.direction.receives
	l.direction.receives = answered.direction.receives && offered.direction.sends
	l.mux, l.bundled, l.keys = offered.mux, offered.bundled, offered.keys[:min(len(offered.keys), 1)]
	return l
}

// withKeyframes adds both requests for a keyframe to a video codec's feedback,
// because the bridge turns one into the other.
func withKeyframes(c codec, feedback []string) []string {
	if c.kind != video {
		return nil
	}
	return slices.Compact(slices.Sorted(slices.Values(append([]string{feedbackPLI, feedbackFIR}, feedback...))))
}

func (t *terms) hear(d description) {
	t.theirs = d
	t.numbers = slices.Clone(t.numbers)
	t.numbers.learn(d)
	for _, l := range d {
		if mid, err := strconv.ParseUint(l.mid, 10, 30); err == nil {
			t.nextMid = max(t.nextMid, int(mid)+1)
		}
	}
}

// inherit starts from an SDP that an end has sent before the bridge came between.
func (n negotiation) inherit(from side, last description) (negotiation, error) {
	last, err := n.admit(from, last)
	n.ends[from].hear(last)
	n.ends[from].ours = last
	return n, err
}

// keep declines every line that is not live for both the end and the other side.
func (t *terms) keep(other description) {
	t.theirs, t.ours = slices.Clone(t.theirs), slices.Clone(t.ours)
	for i, l := range t.ours {
		if _, ok := other.find(l.kind); !ok || !l.live || !t.theirs[i].live {
			t.theirs[i], t.ours[i] = t.theirs[i].declined(), l.declined()
		}
	}
}

// admit declines the lines of an end's SDP that the bridge cannot carry. If
// that leaves none, it returns the reason for the first.
func (n negotiation) admit(from side, d description) (description, error) {
	var admitted description
	var reason error
	for _, l := range d {
		_, repeated := admitted.find(l.kind)
		if !l.live || repeated || carried[l.kind] == nil {
			admitted = append(admitted, l.declined())
			continue
		}
		if err := n.check(from, l, admitted); err != nil {
			l = l.declined()
			if reason == nil {
				reason = err
			}
		}
		admitted = append(admitted, l)
	}
	if _, ok := admitted.lead(); ok {
		return admitted, nil
	}
	if reason == nil {
		reason = ErrNoSharedCodec
	}
	return nil, reason
}

// check says why a line cannot be carried after those before it.
func (n negotiation) check(from side, l line, before description) error {
	lead, follows := before.lead()
	switch keying := n.ends[from].keying; {
	case keying == model.Keying_WEBRTC && follows:
		if !lead.bundled || !l.bundled {
			return ErrTransport
		}
	case keying == model.Keying_WEBRTC:
		if l.ufrag == "" || len(l.fingerprints) == 0 || !l.mux {
			return ErrTransport
		}
	case keying == model.Keying_DTLS:
		if len(l.fingerprints) == 0 {
			return ErrTransport
		}
	case !strings.HasPrefix(l.proto, "RTP/"), len(l.keys) == 0 && strings.Contains(l.proto, "SAVP"):
		return ErrTransport
	case len(l.keys) == 0 && !n.allowUnencrypted:
		return ErrUnencrypted
	}
	if !carriesMedia(l.codecs) {
		return ErrNoSharedCodec
	}
	return nil
}
