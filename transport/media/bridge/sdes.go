package bridge

import (
	"crypto/hmac"
	"crypto/sha512"
	"encoding/base64"
	"encoding/binary"
	"strconv"
	"strings"

	"github.com/pion/srtp/v3"
)

// suite is a cipher suite of SDES, RFC 4568.
type suite struct {
	profile   srtp.ProtectionProfile
	key, salt int // lengths
}

var suites = map[string]suite{
	"AES_CM_128_HMAC_SHA1_80": {srtp.ProtectionProfileAes128CmHmacSha1_80, 16, 14},
	"AES_CM_128_HMAC_SHA1_32": {srtp.ProtectionProfileAes128CmHmacSha1_32, 16, 14},
	"AES_256_CM_HMAC_SHA1_80": {srtp.ProtectionProfileAes256CmHmacSha1_80, 32, 14},
	"AEAD_AES_128_GCM":        {srtp.ProtectionProfileAeadAes128Gcm, 16, 12},
	"AEAD_AES_256_GCM":        {srtp.ProtectionProfileAeadAes256Gcm, 32, 12},
}

// offeredSuites are the two that every SRTP device has. Some refuse an offer that names others.
var offeredSuites = []sdesKey{{tag: 1, suite: "AES_CM_128_HMAC_SHA1_80"}, {tag: 2, suite: "AES_CM_128_HMAC_SHA1_32"}}

// sdesKey is a crypto attribute. The zero value stands for no encryption.
type sdesKey struct {
	tag    uint64
	suite  string
	secret string // the key, then the salt
	index  string // the MKI in each packet, if there is one
}

// parseKey reads TAG SUITE inline:SECRET[|LIFETIME][|MKI:LENGTH] [PARAMETER]...
func parseKey(text string) (key sdesKey, ok bool) {
	fields := strings.Fields(text)
	if len(fields) < 3 {
		return key, false
	}
	for _, parameter := range fields[3:] {
		// The others switch encryption or authentication off, or derive keys differently.
		if !strings.HasPrefix(parameter, "WSH=") && !strings.HasPrefix(parameter, "-") {
			return key, false
		}
	}
	tag, badTag := strconv.ParseUint(fields[0], 10, 32)
	suite, known := suites[fields[1]]
	first, _, _ := strings.Cut(strings.TrimPrefix(fields[2], "inline:"), ";")
	parts := strings.Split(first, "|")
	secret, badSecret := base64.RawStdEncoding.DecodeString(strings.TrimRight(parts[0], "="))
	if badTag != nil || badSecret != nil || !known || len(secret) != suite.key+suite.salt {
		return key, false
	}
	key = sdesKey{tag: tag, suite: fields[1], secret: string(secret)}
	if value, length, found := strings.Cut(parts[len(parts)-1], ":"); found {
		index, badIndex := strconv.ParseUint(value, 10, 64)
		size, _ := strconv.Atoi(length)
		if badIndex != nil || size < 1 || size > 8 {
			return key, false
		}
		key.index = string(binary.BigEndian.AppendUint64(nil, index)[8-size:])
	}
	return key, true
}

func (k sdesKey) opener() *opener {
	suite, secret := suites[k.suite], []byte(k.secret)
	return newOpener(suite.profile, secret[:suite.key], secret[suite.key:], []byte(k.index))
}

// ownKey is the bridge's key in one suite. It keeps its sealer, whose counters
// must never start again under the same key and SSRC. Sessions that share a key
// each send under a random SSRC of their own.
type ownKey struct {
	inline string
	sealer *sealer
}

// newOwnKey returns the key that a secret seed has in a suite.
func newOwnKey(seed, name string) ownKey {
	suite := suites[name]
	mac := hmac.New(sha512.New, []byte(seed))
	mac.Write([]byte(name))
	secret := mac.Sum(nil)[:suite.key+suite.salt]
	return ownKey{
		inline: base64.StdEncoding.EncodeToString(secret),
		sealer: newSealer(suite.profile, secret[:suite.key], secret[suite.key:]),
	}
}
