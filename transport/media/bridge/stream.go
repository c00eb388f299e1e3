package bridge

import (
	"math/rand/v2"
	"slices"
	"time"

	"github.com/pion/rtp"
)

const (
	// videoHistory is how many packets can be sent again: about a second's.
	videoHistory = 256
	maxResends   = 3
)

// stream is one track in one direction. Its receiver sees a single source with
// unbroken numbers, whatever the sender does: a browser was told that source in
// the SDP, and SRTP must never use a number twice.
type stream struct {
	ssrc     uint32
	flowing  bool
	formats  map[uint8]codec // by the sender's payload type
	feedback []string        // what the sender takes

	following   bool
	source      uint32
	sequenceGap uint16
	timeGap     uint32
	run         int // how far the numbers have advanced under this source

	sequence  uint16 // the highest so far, with its timestamp and when it came
	timestamp uint32
	at        time.Time

	history  []sent
	wanted   bool  // a keyframe, from a sender that has not been heard yet
	requests uint8 // FIR's sequence number
}

type sent struct {
	sequence uint16
	resends  int
	packet   []byte
}

func newStream(k kind) *stream {
	// A low first number leaves no doubt about SRTP's rollover counter.
	s := &stream{ssrc: rand.Uint32() | 1, sequence: rand.N[uint16](1 << 14), timestamp: rand.Uint32(), at: time.Now()}
	s.history = make([]sent, 1)
	if k == video {
		s.history = make([]sent, videoHistory)
	}
	return s
}

// restart is for a sender whose numbers will not follow on, though its SSRC may stay.
func (s *stream) restart() { s.following = false }

// rewrite returns the packet for the receiver, or nil if it has no place in the stream.
func (s *stream) rewrite(packet *rtp.Packet, format codec) []byte {
	now := time.Now()
	jumped := int16(packet.SequenceNumber+s.sequenceGap-s.sequence) < -replayWindow
	if !s.following || packet.SSRC != s.source || jumped {
		pause := uint32(now.Sub(s.at).Milliseconds()*int64(format.clock)/1000) + 1
		s.following, s.source, s.run = true, packet.SSRC, 0
		s.sequenceGap = s.sequence + 1 - packet.SequenceNumber
		s.timeGap = s.timestamp + pause - packet.Timestamp
	}
	packet.Header = rtp.Header{ // without extensions, of which none is negotiated
		Version:        2,
		Padding:        packet.Padding,
		PaddingSize:    packet.Header.PaddingSize,
		Marker:         packet.Marker,
		PayloadType:    format.number,
		SequenceNumber: packet.SequenceNumber + s.sequenceGap,
		Timestamp:      packet.Timestamp + s.timeGap,
		SSRC:           s.ssrc,
	}
	if ahead := int(int16(packet.SequenceNumber - s.sequence)); ahead > 0 {
		s.sequence, s.timestamp, s.at = packet.SequenceNumber, packet.Timestamp, now
		s.run += ahead
	} else if -ahead >= s.run {
		return nil // its number belongs to the source before
	}

	slot := s.slot(packet.SequenceNumber)
	size := packet.MarshalSize()
	*slot = sent{sequence: packet.SequenceNumber, packet: slices.Grow(slot.packet[:0], size)[:size]}
	if _, err := packet.MarshalTo(slot.packet); err != nil {
		slot.packet = nil
	}
	return slot.packet
}

func (s *stream) slot(sequence uint16) *sent { return &s.history[int(sequence)%len(s.history)] }

// again returns a packet that was lost after the bridge. The sender cannot
// make up for that one, because the bridge would drop its copy as a replay.
func (s *stream) again(sequence uint16) (packet []byte, passed bool) {
	slot := s.slot(sequence)
	if slot.packet == nil || slot.sequence != sequence {
		return nil, false
	}
	if slot.resends++; slot.resends > maxResends {
		return nil, true
	}
	return slot.packet, true
}
