package auth_test

import (
	"context"
	"errors"
	"net/http"
	"strings"

	"golang.org/x/oauth2"
	"golang.org/x/oauth2/clientcredentials"

	"github.com/carewire/carewire/test/harness"
	"github.com/carewire/carewire/transport/api"
)

func useStandardClient(s site) {
	var server api.ServerMetadata
	s.as("").Get("/.well-known/oauth-authorization-server").Expect(http.StatusOK).Into(&server)
	a, username := s.addApp(api.OAuthClient{RequireSecret: true}), s.addPerson()
	equal(s, "the secret needs no escaping", a.secret, strings.TrimPrefix(values("s", a.secret).Encode(), "s="))
	ctx := context.WithValue(s.Context(), oauth2.HTTPClient, s.node.HTTP)
	works := func(token *oauth2.Token, err error) *oauth2.Token {
		s.Helper()
		harness.Must(s, err)
		equal(s, "the token works", token.Valid() && s.works(token.AccessToken), true)
		return token
	}
	errorCode := func(_ *oauth2.Token, err error) string {
		if refusal, ok := errors.AsType[*oauth2.RetrieveError](err); ok && refusal.ErrorDescription != "" {
			return refusal.ErrorCode
		}
		return ""
	}

	for _, style := range []oauth2.AuthStyle{oauth2.AuthStyleInHeader, oauth2.AuthStyleInParams} {
		cfg := oauth2.Config{
			ClientID: a.id, ClientSecret: a.secret, RedirectURL: callback,
			Endpoint: oauth2.Endpoint{AuthURL: server.AuthorizationEndpoint, TokenURL: server.TokenEndpoint, AuthStyle: style},
		}
		verifier := oauth2.GenerateVerifier()
		path := strings.TrimPrefix(cfg.AuthCodeURL("state", oauth2.S256ChallengeOption(verifier)), s.node.URL)
		code := s.newBrowser().signIn(path, username).Query().Get("code")
		token := works(cfg.Exchange(ctx, code, oauth2.VerifierOption(verifier)))
		works(cfg.TokenSource(ctx, &oauth2.Token{RefreshToken: token.RefreshToken}).Token())
		works(cfg.PasswordCredentialsToken(ctx, username, harness.Password))
		machine := clientcredentials.Config{ClientID: a.id, ClientSecret: a.secret, TokenURL: server.TokenEndpoint, AuthStyle: style}
		works(machine.Token(ctx))

		equal(s, "a spent code", errorCode(cfg.Exchange(ctx, code, oauth2.VerifierOption(verifier))), "unauthorized_client")
		equal(s, "a wrong password", errorCode(cfg.PasswordCredentialsToken(ctx, username, "wrong")), "invalid_grant")
		machine.ClientSecret = "wrong"
		equal(s, "a wrong secret", errorCode(machine.Token(ctx)), "invalid_client")
	}
}

func refreshTogether(s site) {
	a := s.addApp(api.OAuthClient{Public: true})
	first := a.signIn(s.addPerson())
	s.denied(s.addApp(api.OAuthClient{}).refresh(first.RefreshToken), http.StatusBadRequest, "invalid_grant")

	replies := s.together(s.as(""), 8, a.form("grant_type", "refresh_token", "refresh_token", first.RefreshToken))
	second := s.granted(replies[0])
	for _, reply := range replies {
		equal(s, "the tab's access token works", s.works(s.granted(reply).AccessToken), true)
		equal(s, "the tab's refresh token", s.granted(reply).RefreshToken, second.RefreshToken)
	}

	third := s.granted(a.refresh(second.RefreshToken))
	s.denied(a.refresh(first.RefreshToken), http.StatusBadRequest, "invalid_grant")
	equal(s, "the chain works after reuse", s.works(third.AccessToken), false)
}

func proveClient(s site) {
	a, username := s.addApp(api.OAuthClient{}), s.addPerson()
	s.denied(a.token("client_credentials"), http.StatusUnauthorized, "invalid_client")
	s.denied(a.token("other"), http.StatusBadRequest, "unsupported_grant_type")
	s.denied(a.token("password", "username", username), http.StatusBadRequest, "invalid_request")
	s.denied(s.as("").Post("/oauth/token", "grant_type=password&grant_type=client_credentials"), http.StatusBadRequest, "invalid_request")
	s.as("").With("Accept", "application/json").Post("/oauth/token", `{"grant_type":"password"}`).Refused(http.StatusBadRequest, "form-encoded")
	s.denied(s.addApp(api.OAuthClient{RequireSecret: true}).password(username, harness.Password), http.StatusUnauthorized, "invalid_client")
	s.addApp(api.OAuthClient{Public: true, JSONErrors: true}).token("client_credentials").Refused(http.StatusBadRequest, "not enabled")

	// What was got with the secret is refreshed only with it.
	for _, grant := range []string{"password", "client_credentials"} {
		tokens := s.granted(a.token(grant, "client_secret", a.secret, "username", username, "password", harness.Password))
		s.denied(a.refresh(tokens.RefreshToken), http.StatusUnauthorized, "invalid_client")
		s.granted(a.refresh(tokens.RefreshToken, "client_secret", a.secret))
	}

	machine := s.addApp(api.OAuthClient{IDOnly: true, AllowFrom: []string{"192.0.2.0/24"}})
	s.denied(machine.token("client_credentials"), http.StatusUnauthorized, "invalid_client")
	tokens := s.granted(s.as("").With("X-Forwarded-For", "192.0.2.7").Post("/oauth/token", machine.form("grant_type", "client_credentials")))
	s.denied(machine.refresh(tokens.RefreshToken), http.StatusUnauthorized, "invalid_client")
}

func revokeAndIntrospect(s site) {
	a, server, account := s.addApp(api.OAuthClient{}), s.addApp(api.OAuthClient{}), s.addAccount("introspected", api.RoleClient)
	tokens := a.signIn(account.Username)
	introspect := func(by app, token string) (info api.Introspection) {
		s.as("").Post("/oauth/introspect", by.form("client_secret", by.secret, "token", token)).Expect(http.StatusOK).Into(&info)
		return info
	}
	info := introspect(server, tokens.AccessToken)
	equal(s, "access token", info,
		api.Introspection{Active: true, ClientID: a.id, TokenType: "Bearer", Sub: account.ID, Username: account.Username, Exp: max(info.Exp, 1)})
	equal(s, "own refresh token", introspect(a, tokens.RefreshToken).Active, true)
	equal(s, "another's refresh token", introspect(server, tokens.RefreshToken), api.Introspection{})
	equal(s, "a refresh token works as an access token", s.works(tokens.RefreshToken), false)
	s.as("").Post("/oauth/introspect", server.form("token", tokens.AccessToken)).Refused(http.StatusUnauthorized, "secret")

	s.as("").Post("/oauth/revoke", server.form("token", tokens.AccessToken)).Refused(http.StatusBadRequest, "another client")
	equal(s, "the token still works", s.works(tokens.AccessToken), true)
	for _, token := range []string{tokens.RefreshToken, tokens.RefreshToken, "unknown"} {
		s.as("").Post("/oauth/revoke", a.form("token", token, "token_type_hint", "access_token")).Expect(http.StatusOK)
	}
	equal(s, "revoked access token", introspect(server, tokens.AccessToken), api.Introspection{})
	s.denied(a.refresh(tokens.RefreshToken), http.StatusBadRequest, "invalid_grant")
}

func callAcrossOrigins(s site) {
	const origin = "https://portal.example"
	a := s.addApp(api.OAuthClient{Public: true, RedirectUris: []string{origin + "/cb"}})
	page := s.as(a.signIn(s.addPerson()).AccessToken).With("Origin", origin)
	allowed := func(reply harness.Reply) string { return reply.Header.Get("Access-Control-Allow-Origin") }

	preflight := page.With("Access-Control-Request-Headers", "authorization").Do(http.MethodOptions, "/oauth/datastore", nil).Expect(http.StatusNoContent)
	equal(s, "methods", preflight.Header.Get("Access-Control-Allow-Methods"), "GET, POST, DELETE")
	equal(s, "headers", preflight.Header.Get("Access-Control-Allow-Headers"), "authorization")
	equal(s, "an API", allowed(page.Get("/api/v1/users/me/notifications").Expect(http.StatusOK)), origin)
	equal(s, "an error", allowed(page.Post("/oauth/token", a.form())), origin)
	equal(s, "the sign-in page", allowed(page.Get(a.authorizePath("redirect_uri", "")).Expect(http.StatusOK)), "")
	equal(s, "another origin", allowed(page.With("Origin", origin+".other.example").Get("/oauth/validate")), "")
	page.Connect("")
	_, status, _ := page.With("Origin", "https://other.example").Dial("")
	equal(s, "another origin's socket", status, http.StatusForbidden)

	s.operator().Do(http.MethodDelete, "/api/v1/admin/clients/"+a.id, nil).Expect(http.StatusNoContent)
	equal(s, "a removed client's origin", allowed(page.Get("/oauth/validate")), "")
}
