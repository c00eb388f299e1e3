package sip

import (
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"maps"
	"strconv"
	"time"
)

// nonces are those of one socket, and worthless on any other. One takes no
// memory until it has been answered with the right password.
type nonces struct {
	key    []byte
	issued uint64
	spent  map[string]spentNonce
	swept  time.Time
}

type spentNonce struct {
	count   uint64
	expires time.Time
}

const nonceBody = 16 // when it expires, and its number

func (n *nonces) issue(now time.Time) string {
	if n.key == nil {
		n.key, n.spent = []byte(rand.Text()), map[string]spentNonce{}
	}
	n.issued++
	body := binary.BigEndian.AppendUint64(nil, uint64(now.Add(nonceLife).Unix()))
	return n.sign(binary.BigEndian.AppendUint64(body, n.issued))
}

func (n *nonces) sign(body []byte) string {
	mac := hmac.New(sha256.New, n.key)
	mac.Write(body)
	return hex.EncodeToString(body) + hex.EncodeToString(mac.Sum(nil)[:16])
}

// spend reports whether an answer is to a current challenge, and is no replay.
func (n *nonces) spend(answer digest, now time.Time) bool {
	nonce := answer["nonce"]
	raw, _ := hex.DecodeString(nonce)
	if n.key == nil || len(raw) < nonceBody || !hmac.Equal([]byte(nonce), []byte(n.sign(raw[:nonceBody]))) {
		return false
	}
	if now.Sub(n.swept) > nonceLife {
		n.swept = now
		maps.DeleteFunc(n.spent, func(_ string, spent spentNonce) bool { return now.After(spent.expires) })
	}
	count := uint64(1)
	if answer["qop"] != "" { // only then does the digest cover the count
		count, _ = strconv.ParseUint(answer["nc"], 16, 32)
	}
	expires := time.Unix(int64(binary.BigEndian.Uint64(raw)), 0)
	if now.After(expires) || count <= n.spent[nonce].count {
		return false
	}
	n.spent[nonce] = spentNonce{count, expires}
	return true
}
