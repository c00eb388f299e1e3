package access_test

import (
	"fmt"
	"net/http"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/carewire/carewire/test/harness"
	"github.com/carewire/carewire/transport/api"
)

func TestRolesOfFormat1AreEachOrganisationsOwnWord(t *testing.T) {
	t.Parallel()
	node := harness.New(t, "serve")
	node.Program = harness.Release(t, "41eb227")
	node.Start()
	first, second := node.AddOrganization("first"), node.AddOrganization("second")
	join := func(p harness.Person, userID string, as api.UserType) {
		p.Post("/api/v1/registration", object{"token": second.Register(userID, as)}).Expect(http.StatusCreated)
	}
	carla, son := first.AddPerson("e-1", api.UserTypeEmployee), first.AddPerson("r-1", api.UserTypeInformalCarer)
	eva, ada := node.AddAccount("eva", api.RoleExpert, "first"), node.AddAccount("ada", api.RoleAdmin, "first")
	join(carla, "r-1", api.UserTypeInformalCarer)
	join(son, "e-1", api.UserTypeEmployee)
	join(eva, "r-2", api.UserTypeInformalCarer)
	client := second.AddPerson("c-1", api.UserTypeClient)
	details := "/broker/users/" + client.ID + "/caredetails"
	carla.Get(details).Expect(http.StatusOK) // the leak

	node.Stop()
	node.Program = ""
	node.Start()
	check := func() {
		t.Helper()
		for p, want := range map[*harness.Person]string{
			&carla: "employee: employee informalCarer", &son: "informalCarer: informalCarer employee",
			&eva: "expert: expert informalCarer", &ada: "admin: employee",
		} {
			account := harness.Get[api.AccountDetails](node.Operator(), "/api/v1/admin/users/"+p.ID).Account
			roles := api.Each(account.Organizations, func(m api.Membership) string { return m.Role })
			if got := string(account.Role) + ": " + strings.Join(roles, " "); got != want {
				t.Errorf("%s is %q, want %q", p.Username, got, want)
			}
		}
		carla.Get(details).Expect(http.StatusForbidden)
		son.Get(details).Expect(http.StatusOK)
		ada.Get("/api/v1/admin/users").Expect(http.StatusOK)
		if experts := harness.Get[[]object](client.Client, "/broker/users/careexperts"); len(experts) > 0 {
			t.Errorf("the second organisation has the experts %v", experts)
		}
	}
	check()
	harness.Eventually(t, func() error {
		if level := node.Status().Level; level < 2 {
			return fmt.Errorf("the level is %d", level)
		}
		return nil
	})
	for _, p := range []harness.Person{carla, son, eva, ada} { // a change writes the roles into the memberships
		node.Run("user", "set", p.Username, "--language", "de")
	}
	check()
}

func TestAnEndingHoldsOnEveryNodeAndOutlastsACrash(t *testing.T) {
	t.Parallel()
	c := harness.StartCluster(t, 3)
	f := newFamily(t, c[0], "sunrise")
	f.org.Notify("c-1", "one")
	socket := c[2].As(f.son.Token).Connect("?after=0")
	socket.Expect("notification", 1)
	c[1].As(f.org.Token).Do(http.MethodDelete, "/care/users/c-1", nil).Expect(http.StatusNoContent)
	for _, node := range c {
		node.As(f.son.Token).Get("/api/v1/users/" + f.erika.ID + "/caremissions").Expect(http.StatusForbidden)
	}
	socket.Expect("retracted", 1)
	c[2].As(f.org.Token).Post("/care/users/register", stranger).Expect(http.StatusCreated)

	// Enough members that the removal is still under way when its first step shows.
	for i := range 40 {
		f.org.Register(fmt.Sprint("m-", i), api.UserTypeClient)
	}
	var removing sync.WaitGroup
	removing.Go(func() { _, _ = c[0].Operator().Try(http.MethodDelete, "/api/v1/admin/organizations/sunrise", nil) })
	for f.org.Get("/oauth/validate").Status == http.StatusOK {
		time.Sleep(time.Millisecond)
	}
	for _, node := range c {
		node.Kill()
	}
	removing.Wait()
	for _, node := range c {
		node.Launch()
	}
	c.AwaitWhole(t)
	harness.Eventually(t, func() error {
		if status := c[1].Operator().Get("/api/v1/admin/organizations/sunrise").Status; status != http.StatusNotFound {
			return fmt.Errorf("the organisation answers %d", status)
		}
		return nil
	})
	if left := harness.Get[[]api.Account](c[1].Operator(), "/api/v1/admin/users"); len(left) != 2 {
		t.Errorf("besides the two who can sign in, there are %+v", left)
	}
}
