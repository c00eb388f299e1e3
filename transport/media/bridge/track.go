package bridge

import (
	"github.com/pion/rtp"

	"github.com/carewire/carewire/transport/media"
)

// track is one kind of media, both ways.
type track struct {
	kind   kind
	live   bool
	path   *path
	toward [2]*stream // by the side that receives it
}

func newTrack(k kind, p *path) *track {
	return &track{kind: k, path: p, toward: [2]*stream{newStream(k), newStream(k)}}
}

func (t *track) agree(n negotiation, network *media.Network) {
	var theirs, ours [2]line
	for side, end := range n.ends {
		theirs[side], t.live = end.theirs.find(t.kind)
		ours[side], _ = end.ours.find(t.kind)
	}
	for _, to := range []side{webRTC, plain} {
		from, s := to.other(), t.toward[to]
		s.flowing = t.live && theirs[from].direction.sends && theirs[to].direction.receives
		if !s.flowing {
			s.restart() // what is dropped meanwhile must not look lost
		}
		s.formats = translation(ours[from].codecs, theirs[from].codecs, theirs[to].codecs)
		s.feedback = nil
		for _, c := range theirs[from].codecs {
			s.feedback = append(s.feedback, c.feedback...)
		}
	}
	if t.live && t.path.agree(theirs[plain], ours[plain], network) {
		t.toward[webRTC].restart()
	}
}

// translation maps the payload types that an end sends to the receiver's
// codecs. A sender should use the numbers it was told, but some use their own.
func translation(told, own, receiver []codec) map[uint8]codec {
	formats := map[uint8]codec{}
	for _, c := range own {
		if wanted, ok := c.match(receiver); ok {
			formats[c.number] = wanted
		}
	}
	for _, c := range told {
		if wanted, ok := c.match(receiver); ok {
			formats[c.number] = wanted
		}
	}
	return formats
}

// forward passes on a decrypted packet. In the WebRTC end's bundle its track
// is not known, and the payload type tells.
func (s *session) forward(from side, within *track, raw []byte) {
	if isRTCP(raw) {
		s.forwardControl(from, within, raw)
		return
	}
	var packet rtp.Packet
	if packet.Unmarshal(raw) != nil {
		return
	}
	to := from.other()
	for _, t := range s.tracks {
		stream := t.toward[to]
		format, known := stream.formats[packet.PayloadType]
		if !known || !stream.flowing || within != nil && within != t {
			continue
		}
		fresh := !stream.following
		if rewritten := stream.rewrite(&packet, format); rewritten != nil {
			s.send(to, t, rewritten)
		}
		if fresh && stream.wanted {
			s.askKeyframe(t, to, false)
		}
		return
	}
}

func (s *session) send(to side, t *track, packet []byte) {
	if to == plain {
		t.path.send(packet)
	} else {
		s.web.send(s.web.out.seal(packet))
	}
}
