package browser_test

import (
	"net/http"
	"testing"

	"github.com/carewire/carewire/test/harness"
	"github.com/carewire/carewire/transport/api"
)

func TestAnAdministratorSeesTroubleAndLooksAfterAccounts(t *testing.T) {
	t.Parallel()
	needPages(t)
	node := harness.Start(t)
	node.AddAccount("ada", api.RoleAdmin)
	// Nothing listens at the organisation's address, so the client's request gets stuck.
	down := node.AddOrganizationWith(api.NewOrganization{ID: "sunrise", Name: "Sample <b>Care</b>", URL: "http://" + harness.Address(t)})
	erika := down.AddPerson("c-1", api.UserTypeClient)
	erika.Post("/api/v1/users/me/tasks", map[string]string{"type": "phoneCallback"}).Expect(http.StatusAccepted)
	erika.Get("/api/v1/users/me/contactpersons").Expect(http.StatusServiceUnavailable)

	runScript(t, "admin.mjs", map[string]string{"url": node.PlainURL, "password": harness.Password})

	node.SignIn("nora", harness.Password)
	erika.Get("/broker/users/me").Expect(http.StatusUnauthorized)
}
