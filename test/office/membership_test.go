package office_test

import (
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"testing"

	"github.com/carewire/carewire/office"
	"github.com/carewire/carewire/test/harness"
	"github.com/carewire/carewire/transport/api"
)

// await loads a page until it has a text.
func (d *desk) await(path, text string) {
	d.t.Helper()
	harness.Eventually(d.t, func() error {
		if d.open(path); !strings.Contains(d.page, text) {
			return fmt.Errorf("the page lacks %s:\n%s", text, d.page)
		}
		return nil
	})
}

// refused sends a form that must be turned down.
func (d *desk) refused(path string) {
	d.t.Helper()
	response, err := d.client.PostForm(d.url+path, url.Values{"form": {d.find(`name="form" value="(\w+)"`)}})
	if harness.Must(d.t, err); response.StatusCode != http.StatusConflict {
		d.t.Fatalf("%s: %s", path, response.Status)
	}
	response.StatusCode = http.StatusOK
	d.show(response, nil)
}

func memberships(p harness.Person) int {
	return len(harness.Get[api.OwnUser](p.Client, "/broker/users/me").Memberships)
}

// The steps share an office, and run in order.
func TestTheDeskFollowsPeoplesLives(t *testing.T) {
	t.Parallel()
	node, a := harness.Start(t), newAgency(t)
	organization := node.AddOrganizationWith(api.NewOrganization{ID: "sample", Name: "Sample Care", URL: a.url + "/webhooks", Token: orgToken})
	load := func(text string) { a.run(new([]office.Tally), "import", "--confirm", a.sheet(text)) }
	const header = "id,first name,last name,type\n"
	load(header + "c-1,Berta,Beispiel,client\nr-1,Rita,Beispiel,relative\n")
	load("client,relative,rights\nc-1,r-1,all\n")
	a.run(new([]string), "user", "set", "cora", "--password-stdin")
	a.serve(node, organization)
	a.awaitEmptyOutbox()
	cora := signIn(t, a.url, harness.Password)
	act := func(path string) {
		cora.submit(path, url.Values{})
		a.awaitEmptyOutbox()
	}
	want := func(what string, got, want int) {
		t.Helper()
		if got != want {
			t.Fatalf("%s: got %d, want %d", what, got, want)
		}
	}

	// The wrong person uses Berta's letter.
	cora.refused("/forgotten?id=c-1")
	cora.find("has no account yet")
	finder, rita := node.Redeem(cora.letter("c-1"), "finder"), node.Redeem(cora.letter("r-1"), "rita")
	act("/wrong?id=c-1")
	berta := node.Redeem(cora.letter("c-1"), "berta")
	want("the finder's memberships", memberships(finder), 0)
	rita.Get("/api/v1/users/" + berta.ID + "/contactpersons").Expect(http.StatusOK)

	// Berta forgets her password. Rita is also with another organisation.
	cora.submit("/forgotten?id=c-1", url.Values{})
	reset := map[string]string{"code": cora.find(`class="code">([^<]+)`), "newPassword": "a password she remembers"}
	node.As("").Post("/api/v1/account/reset", reset).Expect(http.StatusOK)
	berta.Client = node.As(node.SignIn("berta", reset["newPassword"]))
	rita.Post("/api/v1/registration", map[string]string{"token": node.AddOrganization("other").Register("r", api.UserTypeClient)}).Expect(http.StatusCreated)
	cora.refused("/forgotten?id=r-1")
	cora.find("also used with another organisation")

	// A withdrawal has its columns swapped.
	load("client,relative,rights\nr-1,c-1,none\n")
	cora.await("/outbox", "Nothing was withdrawn")
	act(cora.find(`action="(/outbox/discard[^"]+)"`))

	// Both of Berta's names change, and she is still Berta.
	load(header + "c-1,Alberta,Muster,client\n")
	cora.await("/person?id=c-1", "Is this the same person?")
	cora.submit("/person?id=c-1", url.Values{"subject": {"Held back"}})
	cora.await("/outbox", "Held back, because")
	act("/same?id=c-1")
	if subjects := berta.SubjectsVia(node); !slices.Contains(subjects, "Held back") {
		t.Fatalf("Berta was told %q", subjects)
	}

	// Her id goes to someone else.
	load(header + "c-1,Nora,Neu,client\n")
	cora.await("/person?id=c-1", "Is this the same person?")
	if reply := rita.Get("/api/v1/users/" + berta.ID + "/invoices"); reply.Status == http.StatusOK {
		t.Fatalf("Berta's relative read Nora's invoices: %s", reply.Body)
	}
	act("/another?id=c-1")
	nora := node.Redeem(cora.letter("c-1"), "nora")
	want("Berta's memberships", memberships(berta), 0)
	want("Rita's rights", len(harness.Get[[]api.Relation](rita.Client, "/api/v1/users/me/rights")), 0)

	// A carer becomes an expert, and is deleted.
	load(header + "e-1,Eva,Erfunden,employee\n")
	a.awaitEmptyOutbox()
	eva := node.Redeem(cora.letter("e-1"), "eva")
	cora.submit("/expert?id=e-1", url.Values{"expert": {"yes"}})
	cora.await("/person?id=e-1", "No longer an expert")
	a.awaitEmptyOutbox()
	if members := harness.Get[[]api.Member](organization.Client, "/care/users?userIds=nobody|e-1"); !slices.Equal(members, []api.Member{{UserID: "e-1", Role: api.RoleExpert, HasAccount: true}}) {
		t.Fatalf("got %+v", members)
	}
	organization.Do(http.MethodPut, "/care/users/c-1/role", api.StaffRole{Role: api.RoleExpert}).Expect(http.StatusConflict)
	organization.Do(http.MethodPut, "/care/users/e-1/role", api.StaffRole{Role: api.RoleAdmin}).Expect(http.StatusBadRequest)
	stranger := node.AddOrganization("third")
	stranger.Do(http.MethodPut, "/care/users/e-1/role", api.StaffRole{Role: api.RoleEmployee}).Expect(http.StatusNotFound)
	want("what a stranger sees", len(harness.Get[[]api.Member](stranger.Client, "/care/users?userIds=e-1")), 0)
	load("id,first name,last name,type,delete\ne-1,Eva,Erfunden,employee,yes\n")
	a.awaitEmptyOutbox()
	want("Eva's memberships", memberships(eva), 0)

	// Nora leaves, and stays in the spreadsheet.
	act("/leave?id=c-1")
	load(header + "c-1,Nora,Neuer,client\n")
	a.awaitEmptyOutbox()
	want("Nora's memberships", memberships(nora), 0)
	organization.Get("/care/users/c-1/rights").Expect(http.StatusNotFound)
	act("/rejoin?id=c-1")
	organization.Get("/care/users/c-1/rights").Expect(http.StatusOK)
}
