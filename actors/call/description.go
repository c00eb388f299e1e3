package call

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
)

func hasVideo(description string) bool {
	return strings.Contains(description, "\nm=video ") && !strings.Contains(description, "\nm=video 0 ")
}

// hasUnencryptedMedia reports whether a description has a stream of RTP with no
// means to get a key. One with optional keys is judged by its answer.
func hasUnencryptedMedia(description string) bool {
	keyed := func(section string) bool {
		return strings.Contains(section, "\na=crypto:") || strings.Contains(section, "\na=fingerprint:")
	}
	sections := strings.Split(description, "\nm=")
	return !keyed(sections[0]) && slices.ContainsFunc(sections[1:], func(section string) bool {
		const port, protocol = 1, 2
		line, _, _ := strings.Cut(section, "\n")
		fields := strings.Fields(strings.ToUpper(line))
		return len(fields) > protocol && fields[port] != "0" && strings.Contains(fields[protocol], "RTP/AVP") && !keyed(section)
	})
}

var (
	livePort = regexp.MustCompile(`^(m=\S+) [1-9]\S*`)
	sdesKey  = regexp.MustCompile(`inline:[A-Za-z0-9+/]+`)
)

// standIn makes an offer from a party's last description, to ring the target of
// a transfer with. JsSIP answers an INVITE that has none without camera or
// microphone, and a target that has seen this one keeps its order of media.
//
// It has none of the party's ports and keys, so those who are rung can neither
// disturb nor decrypt the present call. Its fingerprint is nobody's, so the real
// one starts DTLS anew, in either role.
func standIn(description string) string {
	var offer strings.Builder
	for line := range strings.Lines(description) {
		line = strings.TrimRight(line, "\r\n")
		switch name, _, _ := strings.Cut(line, ":"); name {
		case "a=candidate", "a=end-of-candidates", "a=remote-candidates", "a=rtcp":
			continue
		case "a=sendonly", "a=recvonly", "a=inactive":
			line = "a=sendrecv"
		case "a=setup":
			line = "a=setup:actpass"
		case "a=ice-ufrag":
			line = "a=ice-ufrag:standin"
		case "a=ice-pwd":
			line = "a=ice-pwd:" + strings.Repeat("standin", 4)
		case "a=crypto":
			line = sdesKey.ReplaceAllStringFunc(line, func(key string) string {
				return "inline:" + strings.Repeat("A", len(key)-len("inline:"))
			})
		case "a=fingerprint":
			line = "a=fingerprint:sha-256 00" + strings.Repeat(":00", 31)
		}
		offer.WriteString(livePort.ReplaceAllString(line, "$1 9") + "\r\n")
	}
	return offer.String()
}

// continueOrigin makes a description the next version of the one that a device
// got before, as RFC 3264 asks. That changes it only after a transfer, when it
// comes from somebody else.
func continueOrigin(previous, next string) string {
	const id, version = 1, 2
	_, before := originOf(previous)
	text, now := originOf(next)
	if before == nil || now == nil || before[id] == now[id] {
		return next
	}
	number, err := strconv.ParseUint(before[version], 10, 63)
	if err != nil {
		return next
	}
	before[version] = strconv.FormatUint(number+1, 10)
	return strings.Replace(next, "\no="+text, "\no="+strings.Join(before, " "), 1)
}

// originOf returns the value of the o= line, and its six fields or nil.
func originOf(description string) (text string, fields []string) {
	_, rest, _ := strings.Cut(description, "\no=")
	text, _, _ = strings.Cut(rest, "\n")
	text = strings.TrimSuffix(text, "\r")
	if fields = strings.Fields(text); len(fields) != 6 {
		return text, nil
	}
	return text, fields
}
