package browser_test

import (
	"encoding/base64"
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/carewire/carewire/test/harness"
	"github.com/carewire/carewire/transport/api"
)

const sampleLogo = `<svg xmlns="http://www.w3.org/2000/svg" width="64" height="64"><circle cx="32" cy="32" r="30" fill="#e0a030"/></svg>`

func TestSigningIn(t *testing.T) {
	t.Parallel()
	node := harness.Start(t)
	node.AddAccount("erika", api.RoleClient)
	node.AddAccount("max", api.RoleClient)

	// The apps' site. Its /onward sends the browser to yet another origin.
	site := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path == "/onward" {
			http.Redirect(w, r, "http://"+strings.Replace(r.Host, "127.0.0.1", "localhost", 1)+"/home?"+r.URL.RawQuery, http.StatusFound)
			return
		}
		fmt.Fprint(w, "<!doctype html><title>Sample app</title>")
	}))
	t.Cleanup(site.Close)
	add := func(id string, public bool, grants ...api.Grant) (added api.ClientCredentials) {
		node.Operator().Post("/api/v1/admin/clients", api.OAuthClient{
			ClientID: id, Name: "Sunrise Sample Care", Grants: grants, Public: public,
			RedirectUris: []string{site.URL + "/callback", site.URL + "/onward"},
			Logo:         base64.StdEncoding.EncodeToString([]byte(sampleLogo)),
		}).Expect(http.StatusCreated).Into(&added)
		return added
	}
	add("first", true, api.GrantAuthorizationCode)
	add("second", true, api.GrantImplicit)
	var reset api.ResetCode
	node.RunJSON(&reset, "user", "reset-code", "max")
	settings := map[string]string{
		"node": node.PlainURL, "site": site.URL, "password": harness.Password, "resetCode": reset.Code,
		"secret": add("sample-server", false, api.GrantAuthorizationCode, api.GrantPassword, api.GrantClientCredentials).ClientSecret,
	}

	t.Run("in Chromium", func(t *testing.T) { runScript(t, "signin.mjs", settings) })
	t.Run("with oauth4webapi", func(t *testing.T) { runScript(t, "oauth4webapi.mjs", settings) })
}
