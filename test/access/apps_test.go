package access_test

import (
	"crypto/sha256"
	"encoding/base64"
	"html"
	"io"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"regexp"
	"strings"
	"testing"

	"github.com/carewire/carewire/test/harness"
	"github.com/carewire/carewire/transport/api"
)

const callback = "https://app.example/callback"

// addApp adds an app that people reach by single sign-on.
func addApp(node *harness.Node, settings api.OAuthClient) {
	settings.Name, settings.Public = "Sample app", true
	settings.Grants, settings.RedirectUris = []api.Grant{api.GrantAuthorizationCode, api.GrantPassword}, []string{callback}
	node.Operator().Post("/api/v1/admin/clients", settings).Expect(http.StatusCreated)
}

// browser is a person's browser, which asks for their password once.
type browser struct {
	t        *testing.T
	node     *harness.Node
	username string
	http     *http.Client
}

func newBrowser(t *testing.T, node *harness.Node, username string) *browser {
	jar, err := cookiejar.New(nil)
	harness.Must(t, err)
	stay := func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	return &browser{t, node, username, &http.Client{Transport: node.HTTP.Transport, Jar: jar, CheckRedirect: stay}}
}

var signInForm = regexp.MustCompile(`action="([^"]+)"[^>]*>\s*<input type="hidden" name="csrf_token" value="([^"]+)"`)

// open signs in to an app with the code grant.
func (b *browser) open(clientID string) harness.Client {
	b.t.Helper()
	verifier, redirect := strings.Repeat("v", 43), callback
	if clientID == "carewire" {
		redirect = b.node.URL + "/app/"
	}
	challenge := sha256.Sum256([]byte(verifier))
	response, err := b.http.Get(b.node.URL + "/oauth/authorize?" + url.Values{
		"response_type": {"code"}, "client_id": {clientID}, "redirect_uri": {redirect},
		"code_challenge": {base64.RawURLEncoding.EncodeToString(challenge[:])}, "code_challenge_method": {"S256"},
	}.Encode())
	harness.Must(b.t, err)
	if form := signInForm.FindStringSubmatch(drain(b.t, response)); form != nil {
		response, err = b.http.PostForm(b.node.URL+html.UnescapeString(form[1]),
			url.Values{"csrf_token": {form[2]}, "username": {b.username}, "password": {harness.Password}})
		harness.Must(b.t, err)
		drain(b.t, response)
	}
	back, err := response.Location()
	harness.Must(b.t, err)
	return b.token(url.Values{"grant_type": {"authorization_code"}, "client_id": {clientID}, "redirect_uri": {redirect},
		"code": {back.Query().Get("code")}, "code_verifier": {verifier}})
}

// typeInto signs in to an app with the password grant.
func (b *browser) typeInto(clientID string) harness.Client {
	return b.token(url.Values{"grant_type": {"password"}, "client_id": {clientID}, "username": {b.username}, "password": {harness.Password}})
}

func (b *browser) token(form url.Values) harness.Client {
	b.t.Helper()
	var tokens api.TokenResponse
	b.node.As("").In(b.t).Post("/oauth/token", form).Expect(http.StatusOK).Into(&tokens)
	return b.node.As(tokens.AccessToken).In(b.t)
}

func drain(t *testing.T, response *http.Response) string {
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	harness.Must(t, err)
	return string(body)
}
