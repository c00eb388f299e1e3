package harness

import (
	"bytes"
	"crypto/md5"
	"encoding/base64"
	"fmt"
	"image"
	"image/png"
	"regexp"
	"strings"
	"testing"
)

var noncePattern = regexp.MustCompile(`nonce="([^"]+)"`)

// SIPDigest returns the Authorization header that answers a challenge. It names
// no algorithm, which means MD5.
func SIPDigest(user, password, method, challenge string) string {
	hash := func(parts ...string) string { return fmt.Sprintf("%x", md5.Sum([]byte(strings.Join(parts, ":")))) }
	nonce := noncePattern.FindStringSubmatch(challenge)[1]
	response := hash(hash(user, "carewire", password), nonce, "00000001", "c", "auth", hash(method, "sip:localhost"))
	return fmt.Sprintf(`Authorization: Digest username="%s", realm="carewire", nonce="%s", uri="sip:localhost", `+
		`response="%s", qop=auth, nc=00000001, cnonce="c"`, user, nonce, response)
}

// Picture returns a square PNG in base64, for a screenshot or a caller's photo.
func Picture(t testing.TB, width int) string {
	t.Helper()
	var picture bytes.Buffer
	Must(t, png.Encode(&picture, image.NewGray(image.Rect(0, 0, width, width))))
	return base64.StdEncoding.EncodeToString(picture.Bytes())
}
