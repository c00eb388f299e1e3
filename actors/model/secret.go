package model

import (
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"crypto/subtle"
	"encoding/base64"
	"encoding/hex"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// NewSecret returns at least 128 random bits as letters and digits, which pass
// through URLs, Basic authentication and shells unchanged.
func NewSecret() string { return strings.ToLower(rand.Text()) }

// HashSecret is what is stored in place of a random secret. A fast hash is
// right, because there is nothing to guess.
func HashSecret(secret string) string {
	sum := sha256.Sum256([]byte(secret))
	return base64.RawURLEncoding.EncodeToString(sum[:])
}

// SecretMatches compares a secret with a stored hash in constant time.
func SecretMatches(secret, hash string) bool {
	return subtle.ConstantTimeCompare([]byte(HashSecret(secret)), []byte(hash)) == 1
}

// DeriveSecret returns a secret for one purpose that only a holder of key can make.
func DeriveSecret(key, purpose string) string {
	mac := hmac.New(sha256.New, []byte(key))
	mac.Write([]byte(purpose))
	return hex.EncodeToString(mac.Sum(nil)[:16])
}

// codeAlphabet leaves out what is mistaken in print: 0 O Q D, 1 I L, 2 Z, 5 S, 8 B, 6 G, U V.
const codeAlphabet = "3479ACEFHJKMNPRTWXY"

// NewCode returns a secret that can be typed from a letter: four groups of four
// characters, about 68 bits.
func NewCode() string {
	const length, group = 16, 4
	code := make([]byte, 0, length+length/group)
	for drawn := 0; drawn < length; {
		var random [1]byte
		_, _ = rand.Read(random[:])
		if index := int(random[0] % 32); index < len(codeAlphabet) {
			if drawn > 0 && drawn%group == 0 {
				code = append(code, '-')
			}
			code = append(code, codeAlphabet[index])
			drawn++
		}
	}
	return string(code)
}

// HashCode is [HashSecret] for a typed code. Case, spaces and dashes do not matter.
func HashCode(code string) string {
	return HashSecret(strings.Map(func(r rune) rune {
		if unicode.IsSpace(r) || unicode.In(r, unicode.Dash, unicode.Cf) {
			return -1
		}
		return unicode.ToUpper(r)
	}, norm.NFKC.String(code)))
}
