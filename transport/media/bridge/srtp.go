package bridge

import (
	"encoding/binary"

	"github.com/pion/srtp/v3"
)

const (
	replayWindow = 1024
	// maxSources bounds the state that an end can make the bridge keep under one key.
	maxSources = 256
	rtpHeader  = 12
	rtcpHeader = 8
)

func isRTCP(packet []byte) bool {
	return len(packet) >= rtcpHeader && packet[0]>>6 == 2 && packet[1] >= 192 && packet[1] <= 223
}

func isRTP(packet []byte) bool {
	return len(packet) >= rtpHeader && packet[0]>>6 == 2 && !isRTCP(packet)
}

// opener decrypts what one end sends.
type opener struct {
	context *srtp.Context // nil if the key is unusable
	sources map[uint32]bool
	buffer  [maxPacket]byte
}

func newOpener(profile srtp.ProtectionProfile, key, salt, index []byte) *opener {
	context, _ := srtp.CreateContext(key, salt, profile, srtp.MasterKeyIndicator(index),
		srtp.SRTPReplayProtection(replayWindow), srtp.SRTCPReplayProtection(replayWindow))
	return &opener{context: context, sources: map[uint32]bool{}}
}

// open returns a packet that is genuine and new. It is valid until the next call.
func (o *opener) open(packet []byte) ([]byte, bool) {
	control := isRTCP(packet)
	if o.context == nil || !control && !isRTP(packet) {
		return nil, false
	}
	source := binary.BigEndian.Uint32(packet[4:])
	if !control {
		source = binary.BigEndian.Uint32(packet[8:])
	}
	if !o.sources[source] && len(o.sources) >= maxSources {
		return nil, false
	}
	var err error
	if control {
		packet, err = o.context.DecryptRTCP(o.buffer[:0], packet, nil)
	} else {
		packet, err = o.context.DecryptRTP(o.buffer[:0], packet, nil)
	}
	if err != nil {
		return nil, false
	}
	o.sources[source] = true
	return packet, true
}

// sealer encrypts what one end is sent.
type sealer struct {
	context *srtp.Context // nil if the key is unusable
	buffer  [maxPacket]byte
}

func newSealer(profile srtp.ProtectionProfile, key, salt []byte) *sealer {
	context, _ := srtp.CreateContext(key, salt, profile)
	return &sealer{context: context}
}

// seal returns nil for a packet that cannot be sent. The result is valid until the next call.
func (s *sealer) seal(packet []byte) []byte {
	var err error
	switch {
	case s == nil || s.context == nil:
		return nil
	case isRTCP(packet):
		packet, err = s.context.EncryptRTCP(s.buffer[:0], packet, nil)
	default:
		packet, err = s.context.EncryptRTP(s.buffer[:0], packet, nil)
	}
	if err != nil {
		return nil
	}
	return packet
}
