package backup_test

import (
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/carewire/carewire/test/harness"
	"github.com/carewire/carewire/transport/api"
)

type erasures struct {
	Compared []struct{ Whole bool }
	Back     []struct{ ID, Command string }
}

func TestARestoreNamesWhomItBringsBackFromErasure(t *testing.T) {
	t.Parallel()
	key := filepath.Join(t.TempDir(), "key")
	harness.Must(t, os.WriteFile(key, []byte("a test key that protects nothing but fictional people"), 0o600))
	keyFlag := "--encryption-key-file=" + key
	old := harness.Start(t, keyFlag)
	org := old.AddOrganization("sunrise")
	earlier := backUp(t, old)
	early, late := org.AddPerson("c-1", api.UserTypeClient), org.AddPerson("c-2", api.UserTypeClient)
	org.AddPerson("c-3", api.UserTypeClient)
	file := backUp(t, old)
	old.Run("user", "erase", early.ID, "--yes")
	later := backUp(t, old)
	old.Run("cluster", "snapshot")
	old.Run("user", "erase", late.ID, "--yes")
	old.Kill()

	node := harness.New(t, "serve", keyFlag)
	check := []string{"restore", file, keyFlag, "--check"}
	expect := func(args []string, whole bool, want ...string) erasures {
		t.Helper()
		var report struct{ Erasures erasures }
		node.RunJSON(&report, args...)
		var got []string
		for _, account := range report.Erasures.Back {
			got = append(got, account.ID)
		}
		if !slices.Equal(got, want) || report.Erasures.Compared[0].Whole != whole {
			t.Fatalf("got %+v, want %v", report.Erasures, want)
		}
		return report.Erasures
	}
	if said := node.Run(check...); !strings.Contains(said, "whoever was erased after") || strings.Contains(said, "nobody") {
		t.Errorf("with nothing to compare, it says:\n%s", said)
	}
	expect(append(check, "--later", file), true)
	expect(append(check, "--later", later), true, early.ID)

	t.Log("what cannot tell is refused")
	other := harness.Start(t)
	other.AddOrganization("sunrise").AddPerson("c-1", api.UserTypeClient)
	other.Stop()
	for path, reason := range map[string]string{earlier: "older than the backup", other.Dir: "another cluster's", t.TempDir(): "no node's log"} {
		refused(t, node.Command("", "restore", file, keyFlag, "--later", path), reason)
	}

	t.Log("a cluster that never had the accounts has not erased them")
	fork := restored(t, earlier, []string{keyFlag})
	fork.Stop()
	expect(append(check, "--later", fork.Dir), false)

	t.Log("the old folder knows of both, and the commands erase them again")
	report := expect([]string{"restore", file, keyFlag, "--later", old.Dir, "--later", later}, true, early.ID, late.ID)
	node.Start()
	for i, person := range []harness.Person{early, late} {
		node.As(person.Token).Get("/api/v1/users/me/notifications").Expect(http.StatusOK)
		if result := harness.Command(t, "erase\n", strings.Fields(report.Back[i].Command)[1:]...); result.Code != 0 {
			t.Fatalf("%s: %+v", report.Back[i].Command, result)
		}
		node.As(person.Token).Get("/api/v1/users/me/notifications").Expect(http.StatusUnauthorized)
	}

	t.Log("a damaged folder tells what it can, and says so")
	logs, _ := filepath.Glob(filepath.Join(old.Dir, "log", "*.log"))
	for _, log := range logs {
		harness.Must(t, os.Remove(log))
	}
	expect(append(check, "--later", old.Dir), false, early.ID)
}
