// Package auth_test holds the Authentication Service to its interface and to
// the OAuth standards, through the real binary.
package auth_test

import (
	"html"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/carewire/carewire/test/harness"
	"github.com/carewire/carewire/transport/api"
)

const callback = "https://app.example/callback"

// TestAuthentication runs every scenario on one node, each with people of its own.
func TestAuthentication(t *testing.T) {
	t.Parallel()
	node := harness.Start(t, "--trusted-proxy", "127.0.0.1/32", "--max-datastore-keys", "5", "--max-person-rate", "10000", "--log-level", "debug")
	for name, scenario := range map[string]func(site){
		"the interface's examples get their documented replies": replayExamples,
		"x/oauth2 completes its grants and reads errors":        useStandardClient,
		"a code works once when requests race":                  raceForCode,
		"a code is bound to its request":                        bindCode,
		"an unregistered address is never redirected to":        refuseRedirects,
		"a native app gets its code":                            redirectToNativeApp,
		"the built-in client serves only the node's pages":      useBuiltInClient,
		"the form resists forgery and framing":                  forgeForm,
		"the page speaks the person's language":                 chooseLanguage,
		"two tabs refresh together":                             refreshTogether,
		"a client proves itself as it was set to":               proveClient,
		"tokens are revoked and introspected":                   revokeAndIntrospect,
		"only registered origins may call the APIs":             callAcrossOrigins,
		"applications share only shared entries":                separateEntries,
		"the datastore keeps its limits":                        fillDatastore,
		"whatever ends a sign-in closes its socket":             closeSockets,
		"logout ends single sign-on":                            logOut,
		"a new password signs out everywhere else":              changePassword,
		"a reset code works once":                               resetPassword,
		"a disabled account looks like a wrong password":        disableAccount,
		"a secret is rotated and a client removed":              rotateAndRemove,
		"guessing is slowed and locks nobody out":               guessPasswords,
		"a username is found however it is typed":               typeUsername,
		"every route refuses a bad token":                       guardRoutes,
		"the routes and the document agree":                     compareRoutes,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			scenario(site{T: t, node: node})
		})
	}
}

// site is the shared node, as one scenario sees it.
type site struct {
	*testing.T
	node *harness.Node
}

func (s site) as(token string) harness.Client { return s.node.As(token).In(s.T) }
func (s site) operator() harness.Client       { return s.node.Operator().In(s.T) }

func equal[T comparable](s site, what string, got, want T) {
	s.Helper()
	if got != want {
		s.Fatalf("%s: got %v, want %v", what, got, want)
	}
}

var people atomic.Int64

// addPerson returns the username of a new account.
func (s site) addPerson() string {
	s.Helper()
	return s.addAccount("person"+strconv.FormatInt(people.Add(1), 10), api.RoleClient).Username
}

func (s site) addAccount(username string, role api.Role) (added api.Account) {
	s.Helper()
	account := api.NewAccount{Username: username, Password: harness.Password, Role: role, Firstname: "Erika", Lastname: "Example"}
	s.operator().Post("/api/v1/admin/users", account).Expect(http.StatusCreated).Into(&added)
	return added
}

// app is an OAuth client that sends only its id, as the interface's do.
type app struct {
	site
	id, secret string
}

// addApp adds a client with every grant that its settings allow.
func (s site) addApp(settings api.OAuthClient) app {
	s.Helper()
	settings.Name = "Sample <app>"
	if settings.Grants == nil {
		settings.Grants = []api.Grant{api.GrantAuthorizationCode, api.GrantImplicit, api.GrantPassword, api.GrantClientCredentials}
		if settings.Public {
			settings.Grants = settings.Grants[:3]
		}
	}
	if settings.RedirectUris == nil {
		settings.RedirectUris = []string{callback}
	}
	var added api.ClientCredentials
	s.operator().Post("/api/v1/admin/clients", settings).Expect(http.StatusCreated).Into(&added)
	return app{site: s, id: added.ClientID, secret: added.ClientSecret}
}

// values reads names and values in turn. A later value replaces an earlier one.
func values(pairs ...string) url.Values {
	result := url.Values{}
	for pair := range slices.Chunk(pairs, 2) {
		result.Set(pair[0], pair[1])
	}
	return result
}

func (a app) form(pairs ...string) url.Values {
	return values(append([]string{"client_id", a.id}, pairs...)...)
}

func (a app) token(grant string, pairs ...string) harness.Reply {
	a.Helper()
	return a.as("").Post("/oauth/token", a.form(append(pairs, "grant_type", grant)...))
}

func (a app) password(username, password string) harness.Reply {
	a.Helper()
	return a.token("password", "username", username, "password", password)
}

func (a app) signIn(username string) api.TokenResponse {
	a.Helper()
	return a.granted(a.password(username, harness.Password))
}

func (a app) exchange(code string, pairs ...string) harness.Reply {
	a.Helper()
	return a.token("authorization_code", append([]string{"code", code, "redirect_uri", callback}, pairs...)...)
}

func (a app) refresh(token string, pairs ...string) harness.Reply {
	a.Helper()
	return a.token("refresh_token", append(pairs, "refresh_token", token)...)
}

func (a app) authorizePath(pairs ...string) string {
	usual := []string{"response_type", "code", "redirect_uri", callback, "state", "xyz"}
	return "/oauth/authorize?" + a.form(append(usual, pairs...)...).Encode()
}

func (s site) granted(reply harness.Reply) (tokens api.TokenResponse) {
	s.Helper()
	reply.Expect(http.StatusOK).Into(&tokens)
	return tokens
}

// denied expects a form-encoded error of the token endpoint.
func (s site) denied(reply harness.Reply, status int, code string) url.Values {
	s.Helper()
	equal(s, "Content-Type", reply.Expect(status).Header.Get("Content-Type"), "application/x-www-form-urlencoded")
	refusal, err := url.ParseQuery(string(reply.Body))
	harness.Must(s, err)
	equal(s, "error", refusal.Get("error"), code)
	return refusal
}

func (s site) works(token string) bool {
	s.Helper()
	return s.as(token).Get("/oauth/validate").Status == http.StatusOK
}

// together posts one form to the token endpoint several times at once.
func (s site) together(client harness.Client, times int, form url.Values) []harness.Reply {
	replies := make([]harness.Reply, times)
	var posting sync.WaitGroup
	for i := range replies {
		posting.Go(func() {
			var err error
			if replies[i], err = client.Try(http.MethodPost, "/oauth/token", form); err != nil {
				s.Error(err)
			}
		})
	}
	posting.Wait()
	return replies
}

// browser keeps cookies and fills in forms.
type browser struct {
	site
	client harness.Client
	jar    *cookiejar.Jar
}

func (s site) newBrowser() browser {
	jar, err := cookiejar.New(nil)
	harness.Must(s, err)
	return browser{site: s, client: s.as(""), jar: jar}
}

func (b browser) with(name, value string) browser {
	b.client = b.client.With(name, value)
	return b
}

func (b browser) do(method, path string, body any) harness.Reply {
	b.Helper()
	origin, _ := url.Parse(b.node.URL)
	carrier := http.Request{Header: http.Header{}}
	for _, cookie := range b.jar.Cookies(origin) {
		carrier.AddCookie(cookie)
	}
	reply := b.client.With("Cookie", carrier.Header.Get("Cookie")).Do(method, path, body)
	b.jar.SetCookies(origin, (&http.Response{Header: reply.Header}).Cookies())
	return reply
}

func (b browser) open(path string) harness.Reply {
	b.Helper()
	return b.do(http.MethodGet, path, nil)
}

var formStart = regexp.MustCompile(`action="([^"]+)">\s*<input type="hidden" name="csrf_token" value="([^"]+)"`)

// fill opens a page, and returns where its form goes and what it would send.
func (b browser) fill(path string, pairs ...string) (action string, form url.Values) {
	b.Helper()
	found := formStart.FindStringSubmatch(string(b.open(path).Expect(http.StatusOK).Body))
	if found == nil {
		b.Fatalf("%s has no form", path)
	}
	return html.UnescapeString(found[1]), values(append(pairs, "csrf_token", found[2])...)
}

func (b browser) submit(path string, pairs ...string) harness.Reply {
	b.Helper()
	action, form := b.fill(path, pairs...)
	return b.do(http.MethodPost, action, form)
}

// signIn gives a password on the sign-in page, and returns where that leads.
func (b browser) signIn(path, username string) *url.URL {
	b.Helper()
	return b.location(b.submit(path, "username", username, "password", harness.Password).Expect(http.StatusSeeOther))
}

// pass expects a redirect with no page in between.
func (b browser) pass(path string) *url.URL {
	b.Helper()
	return b.location(b.open(path).Expect(http.StatusFound))
}

func (b browser) location(reply harness.Reply) *url.URL {
	b.Helper()
	target, err := url.Parse(reply.Header.Get("Location"))
	harness.Must(b, err)
	return target
}
