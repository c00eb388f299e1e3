package auth_test

import (
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"reflect"
	"slices"
	"strings"

	"github.com/carewire/carewire/test/harness"
	"github.com/carewire/carewire/transport/api"
)

// replayExamples sends each request of the interface as it is written there.
func replayExamples(s site) {
	const (
		clientID = "9b761d45-df68-4e39-a28a-5d4796e1d16f"
		redirect = "https%3a%2f%2fexample.careaboutcare.eu%2fauthcallback"
		returnTo = "https://example.careaboutcare.eu/authcallback"
	)
	s.addApp(api.OAuthClient{
		ClientID: clientID, RedirectUris: []string{returnTo, "http://localhost:49884/Secure/OAuth"},
		IDOnly: true, AllowFrom: []string{"127.0.0.0/8"},
	})
	account := s.addAccount("test", api.RoleClient)
	poster := s.as("").With("Content-Type", "application/x-www-form-urlencoded")

	// Errors.
	s.sameJSON(s.as("").Get("/oauth/validate").Expect(http.StatusUnauthorized),
		`{"error": "access_denied", "error_description": "Token not valid or expired (result=NotFound)."}`)
	refusal := s.denied(poster.Post("/oauth/token", "grant_type=authorization_code&code=a47df3ea-2037-44a8-8e28-0eec61a344f3&client_id="+
		clientID+"&redirect_uri=http://localhost:49884/Secure/OAuth"), http.StatusBadRequest, "unauthorized_client")
	equal(s, "description", refusal.Get("error_description"), "Token not valid or expired (result=NotFound).")

	// Authorization code, with the client's id in the body and then in the URL.
	b := s.newBrowser()
	request := "&client_id=" + clientID + "&state=xyz&redirect_uri=" + redirect
	target := b.signIn("/oauth/authorize?response_type=code"+request, "test")
	equal(s, "callback", strings.HasPrefix(target.String(), returnTo+"?code="), true)
	equal(s, "state", target.Query().Get("state"), "xyz")
	token := s.documentedTokens(poster.Post("/oauth/token",
		"grant_type=authorization_code&code="+target.Query().Get("code")+"&client_id="+clientID+"&redirect_uri="+redirect))
	target = b.pass("/WebServiceMobis/oauth/authorize?response_type=code" + request)
	s.documentedTokens(poster.Post("/WebServiceMobis/oauth/token?client_id="+clientID,
		"grant_type=authorization_code&code="+target.Query().Get("code")+"&redirect_uri="+redirect))

	// Implicit.
	address, fragment, _ := strings.Cut(b.pass("/oauth/authorize?response_type=token"+request).String(), "#")
	result, _ := url.ParseQuery(fragment)
	equal(s, "callback", address, returnTo)
	equal(s, "fragment", result.Encode(),
		values("access_token", result.Get("access_token"), "state", "xyz", "token_type", "Bearer", "expires_in", "14400", "iss", s.node.URL).Encode())
	equal(s, "the implicit token works", s.works(result.Get("access_token")), true)

	// Password, and client credentials.
	passwordGrant := "grant_type=password&client_id=" + clientID + "&username=test&password=" + url.QueryEscape(harness.Password)
	s.documentedTokens(poster.Post("/oauth/token", passwordGrant))
	s.documentedTokens(poster.Post("/oauth/token", "grant_type=client_credentials&client_id="+clientID))

	// Validate, the datastore and logout.
	const base = "/WebServiceMobis/oauth"
	person := s.as(token)
	person.Get(base + "/validate").Expect(http.StatusOK)
	appID := s.datastore(token).ApplicationID
	stored := func(entries string) string {
		return fmt.Sprintf(`{"user_id": %s, "application_id": %d, "datastore": %s}`, account.ID, appID, entries)
	}
	entries := fmt.Sprintf(`[{"Key": "Name", "Value": "Karl Mustermann", "AppId": null}, {"Key": "Setting1", "Value": "asdf", "AppId": %d}]`, appID)
	equal(s, "reply", string(person.Post(base+"/datastore", entries).Expect(http.StatusOK).Body), "")
	s.sameJSON(person.Get(base+"/datastore").Expect(http.StatusOK), stored(entries))

	var fields map[string]json.RawMessage
	poster.Post("/oauth/token", passwordGrant).Expect(http.StatusOK).Into(&fields)
	s.sameJSON(harness.Reply{Body: fields["mobis_parameters"]}, stored(entries))

	person.Do(http.MethodDelete, base+"/datastore", `[{"Key": "Name"}, {"Key": "Setting1"}]`).Expect(http.StatusOK)
	s.sameJSON(person.Get(base+"/datastore").Expect(http.StatusOK), stored("[]"))
	person.Do(http.MethodDelete, base+"/logout", nil).Expect(http.StatusOK)
	person.Get(base + "/validate").Expect(http.StatusUnauthorized)
}

// documentedTokens checks a reply of the token endpoint, and returns its access token.
func (s site) documentedTokens(reply harness.Reply) string {
	s.Helper()
	tokens := s.granted(reply)
	for name, want := range map[string]string{"Content-Type": "application/json", "Cache-Control": "no-store", "Pragma": "no-cache"} {
		equal(s, name, reply.Header.Get(name), want)
	}
	var fields map[string]any
	reply.Into(&fields)
	equal(s, "fields", strings.Join(slices.Sorted(maps.Keys(fields)), " "), "access_token expires_in refresh_token token_type")
	equal(s, "token_type", tokens.TokenType, "Bearer")
	equal(s, "expires_in", tokens.ExpiresIn, 14400)
	equal(s, "both tokens are there", tokens.RefreshToken != "" && s.works(tokens.AccessToken), true)
	return tokens.AccessToken
}

func (s site) sameJSON(reply harness.Reply, want string) {
	s.Helper()
	var got, wanted any
	harness.Must(s, json.Unmarshal(reply.Body, &got))
	harness.Must(s, json.Unmarshal([]byte(want), &wanted))
	if !reflect.DeepEqual(got, wanted) {
		s.Fatalf("got %s, want %s", reply.Body, want)
	}
}
