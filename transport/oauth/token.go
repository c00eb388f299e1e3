package oauth

import (
	"cmp"
	"io"
	"net/http"
	"net/url"
	"strings"

	"github.com/carewire/carewire/actors/auth"
	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/cluster/fault"
	"github.com/carewire/carewire/transport/api"
	"github.com/carewire/carewire/transport/edge"
	"github.com/carewire/carewire/transport/endpoint"
)

const maxFormBytes = 16 << 10

func (h handler) token(w http.ResponseWriter, r *endpoint.Request) error {
	w.Header().Set("Pragma", "no-cache")
	form, err := readForm(r)
	proof := clientProof(r, form)
	var tokens auth.Tokens
	if err == nil {
		tokens, err = h.grant(r, form, proof)
	}
	if err != nil {
		asJSON := strings.Contains(r.Header.Get("Accept"), "json") || h.auth.WantsJSONErrors(proof.ID)
		return writeTokenError(w, h.router.Explain(r.Pattern, err), asJSON)
	}
	return endpoint.JSON(w, http.StatusOK, api.TokenResponse{
		AccessToken: tokens.Access,
		TokenType:   "Bearer",
		ExpiresIn:   int(tokens.ExpiresIn.Seconds()),
	})
}

func (h handler) grant(r *endpoint.Request, form url.Values, proof auth.ClientProof) (auth.Tokens, error) {
	switch form.Get("grant_type") {
	case model.GrantPassword:
		return h.auth.Password(r.Context(), proof, form.Get("username"), form.Get("password"))
	case model.GrantClientCredentials:
		return h.auth.ClientCredentials(r.Context(), proof)
	case "":
		return auth.Tokens{}, fault.New(fault.Invalid, "grant_type: is required")
	}
	return auth.Tokens{}, fault.New(fault.Invalid, "grant_type: is not one that this server knows").Named("unsupported_grant_type")
}

func readForm(r *endpoint.Request) (url.Values, error) {
	body, err := r.Bytes(maxFormBytes)
	if err != nil {
		return nil, err
	}
	form, err := url.ParseQuery(strings.TrimSpace(string(body)))
	if err != nil {
		return nil, fault.New(fault.Invalid, "body: is not form-encoded")
	}
	return form, nil
}

func clientProof(r *endpoint.Request, form url.Values) auth.ClientProof {
	id, secret, _ := r.BasicAuth()
	return auth.ClientProof{
		ID:     cmp.Or(id, form.Get("client_id"), r.URL.Query().Get("client_id")),
		Secret: cmp.Or(secret, form.Get("client_secret")),
		From:   edge.ClientAddress(r.Request),
	}
}

func writeTokenError(w http.ResponseWriter, f *fault.Error, asJSON bool) error {
	status, name := endpoint.Status(f)
	if fault.Final(f) {
		name = cmp.Or(f.Name, name)
	}
	endpoint.SetRetryAfter(w, f)
	if asJSON {
		return endpoint.JSON(w, status, api.Error{Error: name, ErrorDescription: f.Description})
	}
	w.Header().Set("Content-Type", "application/x-www-form-urlencoded")
	w.WriteHeader(status)
	_, _ = io.WriteString(w, url.Values{"error": {name}, "error_description": {f.Description}}.Encode())
	return nil
}
