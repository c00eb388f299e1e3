package oauth

import (
	"cmp"
	"net/url"
	"strings"

	"github.com/carewire/carewire/actors/auth"
	"github.com/carewire/carewire/internal/fault"
	"github.com/carewire/carewire/transport/endpoint"
)

const maxFormBytes = 16 << 10

func readForm(r *endpoint.Request) (url.Values, error) {
	body, err := r.Bytes(maxFormBytes)
	if err != nil {
		return nil, err
	}
	text := strings.TrimSpace(strings.TrimPrefix(string(body), "\ufeff"))
	form, err := url.ParseQuery(text)
	if err != nil || strings.HasPrefix(text, "{") {
		return nil, fault.New(fault.Invalid, "body: must be form-encoded, as application/x-www-form-urlencoded")
	}
	return form, nil
}

// givenOnce refuses a parameter that is given twice, which two readers of one
// request could take differently.
func givenOnce(values url.Values, names ...string) error {
	for _, name := range names {
		if len(values[name]) > 1 {
			return fault.New(fault.Invalid, "%s: is given more than once", name)
		}
	}
	return nil
}

// readClientForm reads a client's request. The proof is set as far as it could
// be read, because even an error is written the way that client wants.
func readClientForm(r *endpoint.Request) (url.Values, auth.ClientProof, error) {
	form, err := readForm(r)
	id, secret, _ := r.BasicAuth()
	id, secret = unescape(id), unescape(secret)
	named := cmp.Or(form.Get("client_id"), r.URL.Query().Get("client_id"))
	proof := auth.ClientProof{ID: cmp.Or(id, named), Secret: cmp.Or(secret, form.Get("client_secret")), Visitor: visitor(r)}
	switch {
	case err != nil:
	case named != "" && named != proof.ID:
		err = fault.New(fault.Invalid, "client_id: differs from the one in the Authorization header")
	case form.Get("client_secret") != "" && form.Get("client_secret") != proof.Secret:
		err = fault.New(fault.Invalid, "client_secret: differs from the one in the Authorization header")
	default:
		err = givenOnce(form, "client_id", "client_secret", "grant_type", "code", "redirect_uri", "code_verifier",
			"username", "password", "refresh_token", "token")
	}
	return form, proof, err
}

// unescape undoes the form encoding that RFC 6749 wants inside Basic
// authentication. Ids and secrets read the same from a client that leaves it out.
func unescape(text string) string {
	if plain, err := url.QueryUnescape(text); err == nil {
		return plain
	}
	return text
}
