package sip

import (
	"crypto/hmac"
	"crypto/md5"
	"crypto/rand"
	"crypto/sha256"
	"crypto/subtle"
	"encoding/binary"
	"encoding/hex"
	"maps"
	"net/netip"
	"strconv"
	"strings"
	"sync"
	"time"
)

const (
	realm     = "carewire"
	nonceLife = time.Minute
)

// challengeWith offers MD5 alone, because common clients fail on anything else.
// The password is random, and the connection is encrypted.
func challengeWith(nonce string, stale bool) string {
	challenge := `Digest realm="` + realm + `", nonce="` + nonce + `", algorithm=MD5, qop="auth"`
	if stale {
		challenge += ", stale=true"
	}
	return challenge
}

// digest is the answer to a challenge.
type digest map[string]string

func parseDigest(credentials string) digest {
	scheme, params, _ := strings.Cut(credentials, " ")
	if !strings.EqualFold(scheme, "Digest") {
		return nil
	}
	return parseParams(params, ',')
}

// extension allows for a username that is written with its domain.
func (d digest) extension() string {
	user, _, _ := strings.Cut(d["username"], "@")
	return user
}

func (d digest) proves(method, password string) bool {
	secret, request := md5Of(d["username"], realm, password), md5Of(method, d["uri"])
	want := md5Of(secret, d["nonce"], request)
	if d["qop"] != "" {
		want = md5Of(secret, d["nonce"], d["nc"], d["cnonce"], d["qop"], request)
	}
	return subtle.ConstantTimeCompare([]byte(want), []byte(strings.ToLower(d["response"]))) == 1
}

func md5Of(parts ...string) string {
	sum := md5.Sum([]byte(strings.Join(parts, ":")))
	return hex.EncodeToString(sum[:])
}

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

// failures counts wrong passwords by address, and forgets them all now and then.
type failures struct {
	mu        sync.Mutex
	byAddress map[netip.Addr]int
	since     time.Time
}

// count records a failure, and returns how long its refusal should wait.
func (f *failures) count(address netip.Addr, now time.Time) time.Duration {
	const (
		memory       = 10 * time.Minute
		maxAddresses = 10_000
		first        = 25 * time.Millisecond
		doublings    = 7
	)
	f.mu.Lock()
	defer f.mu.Unlock()
	if now.Sub(f.since) > memory || len(f.byAddress) >= maxAddresses {
		f.byAddress, f.since = map[netip.Addr]int{}, now
	}
	earlier := f.byAddress[address]
	f.byAddress[address]++
	return first << min(earlier, doublings)
}
