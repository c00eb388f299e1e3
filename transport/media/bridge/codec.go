package bridge

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/pion/sdp/v3"
)

const dtmf = "telephone-event"

// The RTCP feedback that the bridge passes on.
const (
	feedbackNACK = "nack"
	feedbackPLI  = "nack pli"
	feedbackFIR  = "ccm fir"
	feedbackREMB = "goog-remb"
)

// carried are the codecs that a WebRTC end may have, in their usual spelling.
// Retransmission and error correction formats refer to numbers that the bridge rewrites.
var carried = map[kind][]string{
	audio: {"opus", "G722", "PCMU", "PCMA", dtmf},
	video: {"VP8", "VP9", "H264", "H265", "AV1"},
}

// static are the payload types that need no rtpmap.
var static = map[string]string{"0": "PCMU/8000", "8": "PCMA/8000", "9": "G722/8000"}

// codec is a format under one end's payload type.
type codec struct {
	number     uint8
	kind       kind
	name       string
	clock      uint32
	parameters string
	feedback   []string
}

func parseCodecs(m *sdp.MediaDescription) []codec {
	var codecs []codec
	var seen [128]bool
	for _, format := range m.MediaName.Formats {
		number, err := strconv.ParseUint(format, 10, 7)
		if err != nil || seen[number] {
			continue
		}
		seen[number] = true
		if c, ok := parseCodec(m, uint8(number)); ok {
			codecs = append(codecs, c)
		}
	}
	return codecs
}

func parseCodec(m *sdp.MediaDescription, number uint8) (codec, bool) {
	c := codec{number: number, kind: kind(m.MediaName.Media)}
	format := strconv.Itoa(int(number))
	name, rest, _ := strings.Cut(cmp.Or(cmp.Or(about(m, "rtpmap", format)...), static[format]), "/")
	rate, _, _ := strings.Cut(rest, "/")
	clock, err := strconv.ParseUint(rate, 10, 32)
	known := slices.IndexFunc(carried[c.kind], func(usual string) bool { return strings.EqualFold(usual, name) })
	if err != nil || known < 0 {
		return c, false
	}
	c.name, c.clock = carried[c.kind][known], uint32(clock)
	c.parameters = cmp.Or(about(m, "fmtp", format)...)
	wanted := slices.Concat(about(m, "rtcp-fb", format), about(m, "rtcp-fb", "*"))
	c.feedback = common([]string{feedbackNACK, feedbackPLI, feedbackFIR, feedbackREMB}, wanted)
	// The parameters are the only text that goes from one end's SDP into the other's.
	return c, !strings.ContainsFunc(c.parameters, func(r rune) bool { return r < ' ' || r > '~' })
}

// about returns the values of the attributes that begin with a format.
func about(m *sdp.MediaDescription, key, format string) []string {
	var found []string
	for _, value := range values(m.Attributes, key) {
		if rest, ok := strings.CutPrefix(value, format+" "); ok {
			found = append(found, strings.TrimSpace(rest))
		}
	}
	return found
}

func common(a, b []string) []string {
	return slices.DeleteFunc(slices.Clone(a), func(text string) bool { return !slices.Contains(b, text) })
}

func (c codec) rtpmap() string {
	text := c.name + "/" + strconv.Itoa(int(c.clock))
	if c.name == "opus" {
		text += "/2"
	}
	return text
}

func (c codec) parameter(name, otherwise string) string {
	for pair := range strings.SplitSeq(strings.ToLower(c.parameters), ";") {
		if value, ok := strings.CutPrefix(strings.TrimSpace(pair), name+"="); ok {
			return value
		}
	}
	return otherwise
}

// resembles reports whether two codecs are packed alike.
func (c codec) resembles(other codec) bool {
	return c.name == other.name && c.clock == other.clock &&
		c.parameter("packetization-mode", "0") == other.parameter("packetization-mode", "0")
}

// same reports whether two codecs are one format, whatever their numbers and levels.
func (c codec) same(other codec) bool { return c.resembles(other) && c.profile() == other.profile() }

func (c codec) profile() string {
	if c.name == "H264" {
		id := c.parameter("profile-level-id", "42000a")
		return id[:min(len(id), 4)]
	}
	return c.parameter("profile-id", c.parameter("profile", "0"))
}

// match returns the codec of a list that c stands for. Devices answer with
// numbers of their own, and with a profile near the one that was offered.
func (c codec) match(list []codec) (codec, bool) {
	for _, fits := range []func(codec) bool{
		func(other codec) bool { return c.number == other.number && c.same(other) },
		c.same,
		func(other codec) bool { return c.number == other.number && c.resembles(other) },
		c.resembles,
	} {
		if i := slices.IndexFunc(list, fits); i >= 0 {
			return list[i], true
		}
	}
	return codec{}, false
}

// carriesMedia reports whether a list has more than key tones.
func carriesMedia(codecs []codec) bool {
	return slices.ContainsFunc(codecs, func(c codec) bool { return c.name != dtmf })
}

// numbering is the payload types that have been used with one end. They keep
// their meaning for the whole session, and in a bundle audio and video share them.
type numbering []codec

// learn notes the numbers that the end itself uses.
func (n *numbering) learn(d description) {
	for _, l := range d {
		for _, c := range l.codecs {
			*n = slices.DeleteFunc(*n, func(old codec) bool { return old.number == c.number && old.kind == c.kind })
			*n = append(*n, c)
		}
	}
}

// assign returns c under the number that it has for this end.
func (n *numbering) assign(c codec) (codec, bool) {
	if i := slices.IndexFunc(*n, c.same); i >= 0 {
		c.number = (*n)[i].number
		return c, true
	}
	var candidates []uint8
	// Beside rtcp-mux, 64 to 95 would be taken for RTCP.
	if c.number >= 96 || static[strconv.Itoa(int(c.number))] == c.rtpmap() {
		candidates = append(candidates, c.number)
	}
	for number := uint8(96); number <= 127; number++ {
		candidates = append(candidates, number)
	}
	for _, c.number = range candidates {
		if !slices.ContainsFunc(*n, func(old codec) bool { return old.number == c.number }) {
			*n = append(*n, c)
			return c, true
		}
	}
	return c, false
}
