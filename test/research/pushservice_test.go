package research_test

import (
	"bytes"
	"cmp"
	"crypto/aes"
	"crypto/cipher"
	"crypto/ecdh"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/hkdf"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math/big"
	"net/http"
	"net/http/httptest"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/carewire/carewire/test/harness"
)

var base64url = base64.RawURLEncoding

// pushService is a push service and the browsers behind it. It checks VAPID as
// RFC 8292 says and decrypts as RFC 8291 does, with none of the sender's code.
type pushService struct {
	*httptest.Server
	browsers sync.Map // by path
}

func startPushService(t *testing.T, start func(http.Handler) *httptest.Server) *pushService {
	s := &pushService{}
	s.Server = start(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		found, ok := s.browsers.Load(r.URL.Path)
		if !ok {
			t.Errorf("a request went to %s, which is no subscription", r.URL.Path)
			return
		}
		b := found.(*browser)
		payload, err := b.open(r, s.URL)
		if err != nil {
			t.Errorf("a push was not valid: %v", err)
		}
		w.Header().Set("Location", "/elsewhere")
		w.WriteHeader(b.receive(payload))
	}))
	t.Cleanup(s.Close)
	return s
}

type browser struct {
	endpoint, serverKey string
	key                 *ecdh.PrivateKey
	auth                []byte

	mu       sync.Mutex
	refusal  int // the status that the service answers with, if not 201
	refused  int
	payloads []string
}

func (s *pushService) newBrowser(t *testing.T, serverKey string) *browser {
	key, err := ecdh.P256().GenerateKey(rand.Reader)
	harness.Must(t, err)
	path := "/send/" + rand.Text()
	b := &browser{endpoint: s.URL + path, serverKey: serverKey, key: key, auth: []byte(rand.Text()[:16])}
	s.browsers.Store(path, b)
	return b
}

func (b *browser) keys() (p256dh, auth string) {
	return base64url.EncodeToString(b.key.PublicKey().Bytes()), base64url.EncodeToString(b.auth)
}

func (b *browser) subscription() map[string]any {
	p256dh, auth := b.keys()
	return map[string]any{"endpoint": b.endpoint, "expirationTime": nil, "keys": map[string]string{"p256dh": p256dh, "auth": auth}}
}

func (b *browser) refuseWith(status int) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.refusal = status
}

func (b *browser) receive(payload string) (status int) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.refusal != 0 {
		b.refused++
		return b.refusal
	}
	b.payloads = append(b.payloads, payload)
	return http.StatusCreated
}

func (b *browser) seen() (payloads []string, refused int) {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.payloads, b.refused
}

// await waits until at least so many pushes have been received, and so many refused.
func (b *browser) await(t *testing.T, received, refused int) (payloads []string) {
	t.Helper()
	harness.Eventually(t, func() error {
		var refusals int
		if payloads, refusals = b.seen(); len(payloads) < received || refusals < refused {
			return fmt.Errorf("%d pushes were received and %d refused, want %d and %d", len(payloads), refusals, received, refused)
		}
		return nil
	})
	return payloads
}

// expect fails unless exactly so many pushes have been received, and so many refused.
func (b *browser) expect(t *testing.T, received, refused int) {
	t.Helper()
	if payloads, refusals := b.seen(); len(payloads) != received || refusals != refused {
		t.Fatalf("%d pushes were received and %d refused, want %d and %d", len(payloads), refusals, received, refused)
	}
}

func (b *browser) open(r *http.Request, origin string) (string, error) {
	life, _ := strconv.Atoi(r.Header.Get("TTL"))
	if r.Method != http.MethodPost || life < 1 || life > 24*60*60 || r.Header.Get("Content-Encoding") != "aes128gcm" {
		return "", fmt.Errorf("it is a %s with the headers %v", r.Method, r.Header)
	}
	body, err := io.ReadAll(r.Body)
	if err := cmp.Or(err, b.verify(r.Header.Get("Authorization"), origin)); err != nil {
		return "", err
	}
	return b.decrypt(body)
}

var vapidHeader = regexp.MustCompile(`^vapid t=([\w-]+\.([\w-]+))\.([\w-]{86}), ?k=([\w-]+)$`)

func (b *browser) verify(authorization, origin string) error {
	parts := vapidHeader.FindStringSubmatch(authorization)
	if parts == nil || parts[4] != b.serverKey {
		return fmt.Errorf("%q does not have the key that the browser subscribed with", authorization)
	}
	claimsText, _ := base64url.DecodeString(parts[2])
	signature, _ := base64url.DecodeString(parts[3])
	point, _ := base64url.DecodeString(parts[4])
	key, err := ecdsa.ParseUncompressedPublicKey(elliptic.P256(), point)
	digest := sha256.Sum256([]byte(parts[1]))
	if err != nil || !ecdsa.Verify(key, digest[:], new(big.Int).SetBytes(signature[:32]), new(big.Int).SetBytes(signature[32:])) {
		return errors.New("the signature is wrong")
	}
	var claims struct {
		Aud, Sub string
		Exp      int64
	}
	err = json.Unmarshal(claimsText, &claims)
	life := time.Until(time.Unix(claims.Exp, 0))
	reachable := claims.Sub == contact || strings.HasPrefix(claims.Sub, "https://")
	if err != nil || claims.Aud != origin || life <= 0 || life > 24*time.Hour || !reachable {
		return fmt.Errorf("the claims are %s", claimsText)
	}
	return nil
}

func (b *browser) decrypt(body []byte) (string, error) {
	const headerBytes = 16 + 4 + 1 + 65
	if len(body) < headerBytes || len(body) > 4096 || len(body)-headerBytes > int(binary.BigEndian.Uint32(body[16:])) {
		return "", fmt.Errorf("%d bytes are not one record", len(body))
	}
	salt, senderPoint, record := body[:16], body[21:headerBytes], body[headerBytes:]
	sender, err := ecdh.P256().NewPublicKey(senderPoint)
	if err != nil {
		return "", err
	}
	// A failure in any of these shows when the record is opened.
	shared, _ := b.key.ECDH(sender)
	secret, _ := hkdf.Key(sha256.New, shared, b.auth, "WebPush: info\x00"+string(b.key.PublicKey().Bytes())+string(senderPoint), 32)
	key, _ := hkdf.Key(sha256.New, secret, salt, "Content-Encoding: aes128gcm\x00", 16)
	nonce, _ := hkdf.Key(sha256.New, secret, salt, "Content-Encoding: nonce\x00", 12)
	block, _ := aes.NewCipher(key)
	gcm, _ := cipher.NewGCM(block)

	padded, err := gcm.Open(nil, nonce, record, nil)
	payload, last := bytes.CutSuffix(bytes.TrimRight(padded, "\x00"), []byte{2})
	if err == nil && !last {
		err = errors.New("the record is not marked as the last")
	}
	return string(payload), err
}
