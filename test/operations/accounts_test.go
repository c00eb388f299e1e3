package operations_test

import (
	"net/http"
	"testing"

	"github.com/carewire/carewire/transport/api"
)

func (a agency) edits(t *testing.T) {
	operator := a.Operator().In(t)
	for text, want := range map[string]int{"ERIKA exam": 1, ownID: 1, "erika nobody": 0} {
		var found []api.Account
		if operator.Post("/api/v1/admin/user-search", api.UserSearch{Text: text}).Into(&found); len(found) != want {
			t.Errorf("%q finds %d people, want %d", text, len(found), want)
		}
	}

	var changed api.Account
	a.AddAccount(a.erika.ID, api.RoleEmployee) // whose username is Erika's account id
	operator.Do(http.MethodPatch, "/api/v1/admin/users/"+a.erika.ID, api.AccountChange{Lastname: new("Renamed")}).Into(&changed)
	if changed.ID != a.erika.ID || changed.Lastname != "Renamed" || changed.Firstname != "Erika" {
		t.Errorf("the change went to %+v", changed)
	}

	path := "/api/v1/admin/clients/" + a.App()
	sharedWith := func(origin string) bool {
		return a.erika.In(t).With("Origin", origin).Get("/broker/users/me").Header.Get("Access-Control-Allow-Origin") == origin
	}
	for _, origins := range [][2]string{{"https://one.example", "https://two.example"}, {"https://two.example", "https://one.example"}} {
		change := api.ClientChange{Name: "Renamed", Grants: []api.Grant{api.GrantAuthorizationCode}, RedirectUris: []string{origins[0] + "/back"}}
		operator.Do(http.MethodPut, path, change).Expect(http.StatusOK)
		if !sharedWith(origins[0]) || sharedWith(origins[1]) {
			t.Errorf("the client's only origin is not %s", origins[0])
		}
	}
	operator.Do(http.MethodPut, path, api.ClientChange{Name: "Renamed", Grants: []api.Grant{api.GrantImplicit}}).Refused(http.StatusBadRequest, "redirectUris")
	operator.Do(http.MethodPut, "/api/v1/admin/clients/carewire", api.ClientChange{Name: "Mine", Grants: []api.Grant{api.GrantPassword}}).Refused(http.StatusConflict, "built in")
}
