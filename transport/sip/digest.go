package sip

import (
	"crypto/md5"
	"crypto/subtle"
	"encoding/hex"
	"strings"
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
