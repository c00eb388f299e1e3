package office_test

import (
	"fmt"
	"net/http"
	"net/url"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/carewire/carewire/office"
	"github.com/carewire/carewire/test/harness"
	"github.com/carewire/carewire/transport/api"
)

func aroundToday(days int) string {
	return "?from=" + time.Now().AddDate(0, 0, -days).Format(time.DateOnly) + "&to=" + time.Now().AddDate(0, 0, days).Format(time.DateOnly)
}

func TestARelativeCancelsAVisitFromASpreadsheet(t *testing.T) {
	t.Parallel()
	node, a := harness.Start(t), newAgency(t)
	organization := node.AddOrganizationWith(api.NewOrganization{ID: "sample", Name: "Sample Care", URL: a.url + "/webhooks", Token: orgToken})
	plan := fmt.Sprintf("Einsatz-Nr;Klient;Datum;Von;Bis;Betreff\n2027/1;c-1;%[1]s;8:30;9:15;Morgenpflege\n2027/2;c-1;%[1]s;17:00;17:30;Abendpflege\n",
		time.Now().AddDate(0, 0, 5).Format("02.01.2006"))

	// The first import finds the office stopped.
	var tallies []office.Tally
	examples := []string{harness.Path(t, "office", "examples", "people.csv"), harness.Path(t, "office", "examples", "relatives.csv")}
	a.run(&tallies, append([]string{"import", a.sheet(plan)}, examples...)...)
	a.run(new([]string), "user", "set", "cora", "--password-stdin")
	a.serve(node, organization)
	a.awaitEmptyOutbox()

	cora := signIn(t, a.url, harness.Password)
	token := cora.letter("c-1")
	var letter api.RegistrationResult
	a.run(&letter, "letter", "r-1")
	a.run(&tallies, "import", a.sheet("id,first name,last name,type\nc-1,Bertha,Beispiel,client\n"))
	a.awaitEmptyOutbox()
	berta, rita := node.Redeem(token, "berta"), node.Redeem(letter.Token, "rita")

	base := "/api/v1/users/" + berta.ID
	visits := harness.Get[[]api.CareMission](rita.Client, base+"/caremissions"+aroundToday(7))
	if len(visits) != 2 || visits[0].Subject != "Morgenpflege" || visits[0].Status != api.CareMissionStatusPlanned {
		t.Fatalf("got the visits %+v", visits)
	}
	bertasPhone, ritasPhone := berta.Connect(""), rita.Connect("")
	var task api.Task
	rita.Post(base+"/tasks", map[string]string{"type": "cancelCareMission", "careMissionId": visits[0].ID}).Expect(http.StatusCreated).Into(&task)

	cora.open("/")
	cora.find("by Rita Beispiel")
	cora.resolve("Cancel a visit: Bertha Beispiel", url.Values{"comment": {"Get well soon."}})
	for _, phone := range []*harness.Socket{bertasPhone, ritasPhone} {
		if n := awaitNotification(phone, "Get well soon."); n.CareMissionID != visits[0].ID || !strings.Contains(n.Subject+n.Description, "8:30") {
			t.Fatalf("got the notification %+v", n)
		}
	}
	visits = harness.Get[[]api.CareMission](berta.Client, base+"/caremissions"+aroundToday(7))
	if visits[0].Status != api.CareMissionStatusCanceled || visits[1].Status != api.CareMissionStatusPlanned {
		t.Fatalf("got the visits %+v", visits)
	}
	if tasks := harness.Get[[]api.Task](rita.Client, base+"/tasks"); len(tasks) != 1 || tasks[0].Resolution != api.ResolutionDone {
		t.Fatalf("got the tasks %+v", tasks)
	}

	// A change is imported while Carewire is down, and then the office dies too. Berta reads French.
	berta.Do(http.MethodPatch, "/api/v1/users/me/settings", map[string]string{"language": "fr-BE"}).Expect(http.StatusNoContent)
	node.Kill()
	a.run(&tallies, "import", a.sheet(strings.Replace(plan, "17:00;17:30", "18:00;18:30", 1)))
	a.Kill()
	node.Start()
	a.serve(node, organization)
	a.awaitEmptyOutbox()
	subjects := api.Each(harness.Get[[]api.InboxNotification](berta.Client, base+"/notifications"), func(n api.InboxNotification) string { return n.Subject })
	if len(subjects) != 2 || subjects[1] != "Votre visite est déplacée" { // after the one about the decision
		t.Fatalf("Berta was told %q", subjects)
	}

	// The office is backed up while it serves, and comes back encrypted, with its export and its undo at work.
	backup, week, key := filepath.Join(t.TempDir(), "backup"), filepath.Join(t.TempDir(), "week.xlsx"), a.sheet(strings.Repeat("secret", 8))
	a.run(new(any), "backup", backup)
	a.run(new(any), "export", week, "--week", time.Now().AddDate(0, 0, 5).Format(time.DateOnly))
	a.run(new(any), "undo")
	a.Stop()
	restored := newAgency(t)
	restored.run(new(any), "restore", backup, "--encryption-key-file", key)
	if restored.run(&tallies, "import", week, "--encryption-key-file", key); !slices.Equal(tallies, []office.Tally{{Kind: "visits", Unchanged: 2}}) {
		t.Fatalf("got %+v", tallies)
	}
	if result := restored.command("", "history"); result.Code == 0 || !strings.Contains(result.Stderr, "it is encrypted") {
		t.Fatalf("without its key: %+v", result)
	}
}

func TestALongImportShowsProgressAndADryRunStoresNothing(t *testing.T) {
	t.Parallel()
	a := newAgency(t)
	people := []byte("id,first name,last name,type,register\n")
	for i := range 5000 {
		people = fmt.Appendf(people, "c-%d,Sample,Client,client,no\n", i)
	}
	var tallies []office.Tally
	result := a.run(&tallies, "import", a.sheet(string(people)), "--dry-run")
	if tallies[0].Added != 5000 || strings.Count(result.Stderr, "2500 of 5000 rows (50%)") != 2 {
		t.Fatalf("got %+v and\n%s", tallies, result.Stderr)
	}
	var status office.Status
	if a.run(&status, "status"); status.People != 0 {
		t.Fatalf("got %+v", status)
	}
}

func TestTheDemoHasAnOfficeAndStartsAgain(t *testing.T) {
	t.Parallel()
	node := harness.StartDemo(t)
	node.Stop()
	// The second banner needs a log of its own. The first log is put back for the harness to check.
	firstLog := node.Log
	node.Log = &harness.Output{}
	t.Cleanup(func() { fmt.Fprint(node.Log, firstLog) })
	node.Launch()
	node.AwaitOutput("Try this")

	erika := node.As(node.SignIn("erika", "demo-password"))
	for _, topic := range []string{"caremissions", "careplan", "invoices", "vitaldata", "contactpersons", "rights"} {
		if items := harness.Get[[]any](erika, "/api/v1/users/me/"+topic+aroundToday(40)); len(items) == 0 {
			t.Errorf("Erika has no %s", topic)
		}
	}
	invoice := harness.Get[[]api.Invoice](erika, "/api/v1/users/me/invoices"+aroundToday(40))[0]
	for path, want := range map[string]string{"files/" + invoice.FileReferenceID: "application/pdf", "picture": "image/png"} {
		if file := harness.Get[api.File](erika, "/api/v1/users/me/"+path); file.ContentType != want {
			t.Errorf("%s is %s", path, file.ContentType)
		}
	}
	if rights := harness.Get[[]any](node.As(node.SignIn("max", "demo-password")), "/api/v1/users/me/rights"); len(rights) != 2 {
		t.Errorf("Max helps %v", rights)
	}

	carla := node.As(node.SignIn("carla", "demo-password"))
	harness.Eventually(t, func() error {
		states := map[api.VisitState]bool{}
		for _, visit := range harness.Get[[]api.RoundVisit](carla, "/api/v1/users/me/round"+aroundToday(1)) {
			if strings.HasPrefix(visit.ID, "live-") {
				states[visit.Progress.State] = true
			}
		}
		if !states[api.VisitStateArrived] || !states[api.VisitStateExpected] {
			return fmt.Errorf("Carla's round has only %v", states)
		}
		return nil
	})

	token := signIn(t, node.Printed(`Care Office +(http\S+)`), "demo-password").letter("c-1002")
	if token != node.Printed(`registration code ([\w-]+)`) {
		t.Fatal("the desk's letter and the banner differ")
	}
	node.Redeem(token, "otto")
	if result := node.Command("", "office", "status"); result.Code == 0 || !strings.Contains(result.Stderr, "its office is --data") {
		t.Fatalf("the node's folder was taken for an office's: %+v", result)
	}
}
