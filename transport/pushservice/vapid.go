package pushservice

import (
	"crypto"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/sha256"
	"encoding/asn1"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"math/big"
	"net/http"
	"net/url"
	"time"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/internal/origin"
)

// tokenPeriod is how long one token is used. It is valid for as long again,
// which allows for wrong clocks and stays under the limit of a day.
const tokenPeriod = 6 * time.Hour

// vapid returns the Authorization header of RFC 8292. Apple asks for at most one
// token an hour. So the expiry follows the period and the signature is
// deterministic: all nodes arrive at the same token, with nothing to keep or share.
func vapid(pair *model.PushKey, service *url.URL, contact string, now time.Time) (string, error) {
	expires := now.Truncate(tokenPeriod).Add(2 * tokenPeriod)
	claims, err := json.Marshal(map[string]any{"aud": origin.Of(service).String(), "sub": contact, "exp": expires.Unix()})
	if err != nil {
		return "", err
	}
	encode := base64.RawURLEncoding.EncodeToString
	signed := encode([]byte(`{"alg":"ES256","typ":"JWT"}`)) + "." + encode(claims)
	signature, err := signES256(decodeKey(pair.PrivateKey), signed)
	if err != nil {
		return "", fmt.Errorf("sign the VAPID token: %w", err)
	}
	return "vapid t=" + signed + "." + encode(signature) + ", k=" + pair.PublicKey, nil
}

func signES256(private []byte, text string) ([]byte, error) {
	key, err := ecdsa.ParseRawPrivateKey(elliptic.P256(), private)
	if err != nil {
		return nil, err
	}
	digest := sha256.Sum256([]byte(text))
	der, err := key.Sign(nil, digest[:], crypto.SHA256) // without randomness, it follows RFC 6979
	if err != nil {
		return nil, err
	}
	var parts struct{ R, S *big.Int }
	if _, err := asn1.Unmarshal(der, &parts); err != nil {
		return nil, err
	}
	const size = 32
	return append(parts.R.FillBytes(make([]byte, size)), parts.S.FillBytes(make([]byte, size))...), nil
}

// authorizing replaces the token that the library makes anew for each push.
type authorizing struct {
	client        *http.Client
	authorization string
}

func (a authorizing) Do(request *http.Request) (*http.Response, error) {
	request.Header.Set("Authorization", a.authorization)
	return a.client.Do(request)
}
