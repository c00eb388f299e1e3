package oauth

import (
	"cmp"
	"io"
	"net/http"
	"net/url"
	"strings"

	"github.com/carewire/carewire/actors/auth"
	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/internal/fault"
	"github.com/carewire/carewire/transport/api"
	"github.com/carewire/carewire/transport/endpoint"
)

const (
	grantRefresh = "refresh_token"
	tokenType    = "Bearer"
)

func (h handler) token(w http.ResponseWriter, r *endpoint.Request) error {
	w.Header().Set("Pragma", "no-cache")
	form, proof, err := readClientForm(r)
	var tokens auth.Tokens
	if err == nil {
		tokens, err = h.grant(r, form, proof)
	}
	if err != nil {
		asJSON := strings.Contains(r.Header.Get("Accept"), "json") || h.Auth.WantsJSONErrors(proof.ID)
		return h.refuseClient(w, r, err, asJSON)
	}
	reply := api.TokenResponse{
		AccessToken:  tokens.Access,
		RefreshToken: tokens.Refresh,
		TokenType:    tokenType,
		ExpiresIn:    int(tokens.ExpiresIn.Seconds()),
	}
	if len(tokens.Datastore.Entries) > 0 {
		reply.MobisParameters = datastoreOf(tokens.Datastore)
	}
	return endpoint.JSON(w, http.StatusOK, reply)
}

func (h handler) grant(r *endpoint.Request, form url.Values, proof auth.ClientProof) (auth.Tokens, error) {
	switch form.Get("grant_type") {
	case model.GrantAuthorizationCode:
		return h.Auth.Exchange(r.Context(), proof, form.Get("code"), form.Get("redirect_uri"), form.Get("code_verifier"))
	case model.GrantPassword:
		return h.Auth.Password(r.Context(), proof, form.Get("username"), form.Get("password"))
	case model.GrantClientCredentials:
		return h.Auth.ClientCredentials(r.Context(), proof)
	case grantRefresh:
		return h.Auth.Refresh(r.Context(), proof, form.Get("refresh_token"))
	case "":
		return auth.Tokens{}, fault.New(fault.Invalid, "grant_type: is required")
	}
	return auth.Tokens{}, fault.New(fault.Invalid, "grant_type: is not one that this server knows").Named("unsupported_grant_type")
}

// forClient makes the route of a client's request about a token. The interface
// does not know these routes, so their errors are always JSON.
func (h handler) forClient(handle func(http.ResponseWriter, *endpoint.Request, auth.ClientProof, string) error) endpoint.Func {
	return func(w http.ResponseWriter, r *endpoint.Request) error {
		form, proof, err := readClientForm(r)
		if err == nil {
			err = handle(w, r, proof, form.Get("token"))
		}
		if err != nil {
			return h.refuseClient(w, r, err, true)
		}
		return nil
	}
}

func (h handler) revoke(w http.ResponseWriter, r *endpoint.Request, proof auth.ClientProof, token string) error {
	return endpoint.Empty(w, http.StatusOK, h.Auth.Revoke(r.Context(), proof, token))
}

func (h handler) introspect(w http.ResponseWriter, r *endpoint.Request, proof auth.ClientProof, token string) error {
	info, err := h.Auth.Introspect(r.Context(), proof, token)
	if err != nil {
		return err
	}
	if info == nil {
		return endpoint.JSON(w, http.StatusOK, api.Introspection{})
	}
	reply := api.Introspection{Active: true, ClientID: info.ClientID, Exp: info.Expires.Unix()}
	if info.Access {
		reply.TokenType = tokenType
	}
	if info.Person != nil {
		reply.Sub, reply.Username = api.FormatID(info.Person.Id), info.Person.Username
	}
	return endpoint.JSON(w, http.StatusOK, reply)
}

func (h handler) refuseClient(w http.ResponseWriter, r *endpoint.Request, err error, asJSON bool) error {
	f := h.router.ExplainFor(r.Context(), r.Pattern, err)
	status, _ := endpoint.Status(f)
	endpoint.SetRetryAfter(w, f)
	// A challenge to any other request would have a browser ask for a password.
	if _, _, basic := r.BasicAuth(); basic && f.Code == fault.Unauthenticated {
		w.Header().Set("WWW-Authenticate", `Basic realm="carewire", error="invalid_client"`)
	}
	if asJSON {
		return endpoint.JSON(w, status, api.Error{Error: errorCode(f), ErrorDescription: f.Description})
	}
	w.Header().Set("Content-Type", "application/x-www-form-urlencoded")
	w.WriteHeader(status)
	_, _ = io.WriteString(w, errorValues(f).Encode())
	return nil
}

// errorCode is OAuth's name for a fault.
func errorCode(f *fault.Error) string {
	_, name := endpoint.Status(f)
	if fault.Final(f) {
		return cmp.Or(f.Name, name)
	}
	return name
}

func errorValues(f *fault.Error) url.Values {
	return url.Values{"error": {errorCode(f)}, "error_description": {f.Description}}
}
