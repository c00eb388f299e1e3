package deploy_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"

	"github.com/carewire/carewire/test/harness"
	"github.com/carewire/carewire/transport/api"
)

func TestTheAddressOfAFirstStartMakesOneAdministrator(t *testing.T) {
	t.Parallel()
	node := harness.Start(t)
	node.AwaitOutput("setup?code=")
	ada := api.FirstAdministrator{Code: node.Printed(`setup\?code=(\S+)`), Username: "ada", Password: "short", Firstname: "Ada", Lastname: "Madeup"}
	node.As("").Post("/api/v1/setup", ada).Expect(http.StatusBadRequest)
	ada.Password = harness.Password
	for _, code := range []string{"x", ada.Code[:len(ada.Code)-1], "z" + ada.Code} {
		wrong := ada
		wrong.Code = code
		node.As("").Post("/api/v1/setup", wrong).Expect(http.StatusForbidden)
	}
	statuses := make([]int, 3)
	var racing sync.WaitGroup
	for i := range statuses {
		racing.Go(func() {
			each := ada
			each.Username += fmt.Sprint(i)
			statuses[i] = node.As("").Post("/api/v1/setup", each).Status
		})
	}
	racing.Wait()
	if slices.Sort(statuses); !slices.Equal(statuses, []int{http.StatusNoContent, http.StatusConflict, http.StatusConflict}) {
		t.Errorf("three at once got %v", statuses)
	}
	node.Restart()
	node.As("").Post("/api/v1/setup", ada).Expect(http.StatusConflict)
	if listed := node.Run("user", "list"); strings.Count(listed, "admin") != 1 || strings.Count(node.Log.String(), "setup?code=") != 1 {
		t.Errorf("the accounts are\n%s", listed)
	}
}

func TestTheOfficeRunsOnOneNodeAndComesBackWithARestore(t *testing.T) {
	t.Parallel()
	key := write(t, filepath.Join(t.TempDir(), "key"), strings.Repeat("0123456789abcdef", 4))
	flags := []string{"--office", "sunrise", "--encryption-key-file", key}
	host := harness.Start(t, append(flags, "--node", "node1")...)
	expectDiagnoses(t, host, "office warning node1 coordinator")
	nodes := harness.Cluster{host, host.Invite("node2", flags...), host.Invite("node3", "--encryption-key-file", key)}
	nodes.AwaitWhole(t)
	other := nodes[2]

	other.Operator().Post("/api/v1/admin/office/coordinators", api.Coordinator{Username: "cora", Password: harness.Password}).Expect(http.StatusNoContent)
	other.Run("org", "set", "sunrise", "--name", "Sunrise Home Care", "--org-token", "another-token-than-at-first")
	host.Run("office", "import", harness.Path(t, "office", "examples", "people.csv"))
	expectServed := func(node *harness.Node) {
		t.Helper()
		expectDiagnoses(t, node, "office ok", "sunrise answers")
		harness.Eventually(t, func() error {
			if status, page := browse(t, node, "/office/signin"); status != http.StatusOK || !strings.Contains(page, "Sunrise Home Care") {
				return fmt.Errorf("the desk answers %d: %s", status, page)
			}
			return nil
		})
	}
	for _, node := range nodes {
		expectServed(node)
	}
	harness.Eventually(t, func() error {
		if result := host.Command("", "office", "letter", "c-1"); result.Code != 0 {
			return errors.New(result.Stderr)
		}
		return nil
	})
	for _, path := range []string{"/orders", "/webhooks/tasks", "/office/%2e%2e/orders", "/office/orders"} {
		if status, _ := browse(t, other, path); status == http.StatusOK {
			t.Errorf("%s is public", path)
		}
	}
	backup := filepath.Join(t.TempDir(), "monday.backup")
	other.Run("backup", backup)

	host.Stop()
	expectDiagnoses(t, other, "office failure")
	if result := other.Command("", "backup", backup); result.Code == 0 || !strings.Contains(result.Stderr, "--without-office") {
		t.Errorf("a backup without the office: %+v", result)
	}
	other.Run("backup", backup+"2", "--without-office")
	if _, err := os.Stat(filepath.Join(nodes[1].Dir, "office")); err == nil {
		t.Error("a second node has made an office")
	}

	restored := harness.New(t, append([]string{"serve"}, flags...)...)
	restored.Run("restore", backup, "--node", "spare", "--encryption-key-file", key)
	restored.Start()
	expectServed(restored)
	var status struct{ People int }
	if restored.RunJSON(&status, "office", "status"); status.People != 5 {
		t.Errorf("%d people are back", status.People)
	}

	restored.Stop()
	harness.Must(t, os.RemoveAll(filepath.Join(restored.Dir, "office")))
	restored.Start()
	expectDiagnoses(t, restored, "office failure missing restore")

	stranger := harness.Start(t, flags...)
	expectDiagnoses(t, stranger, "office warning")
	stranger.Stop()
	harness.Must(t, os.Rename(filepath.Join(stranger.Dir, "office"), filepath.Join(restored.Dir, "office")))
	expectDiagnoses(t, restored, "office failure another installation")
}

func browse(t *testing.T, node *harness.Node, path string) (status int, page string) {
	t.Helper()
	return harness.Fetch(t, node.HTTP, node.URL+path)
}

func TestTheOfficeDoesNotTakeAnOrganisationFromItsOwnSystem(t *testing.T) {
	t.Parallel()
	node := harness.Start(t)
	node.Run("org", "add", "sunrise", "--name", "Sunrise", "--url", "http://"+harness.Address(t), "--live-visits")
	harness.Command(t, "", "office", "import", harness.Path(t, "office", "examples", "people.csv"), "--time-zone", "Europe/London", "--data", filepath.Join(node.Dir, "office"))
	node.Args = append(node.Args, "--office", "sunrise")
	node.Restart()
	expectDiagnoses(t, node, "office failure system of its own")
	node.Run("org", "set", "sunrise", "--url", "", "--live-visits=false")
	expectDiagnoses(t, node, "office failure Europe/London")
	node.Run("org", "set", "sunrise", "--time-zone", "Europe/London")
	expectDiagnoses(t, node, "office warning coordinator", "sunrise ok")

	node.Run("org", "set", "sunrise", "--url", "http://"+harness.Address(t))
	expectDiagnoses(t, node, "office failure another system")
	if saved := node.Run("backup", filepath.Join(t.TempDir(), "monday.backup")); !strings.Contains(saved, "OFFICE") {
		t.Errorf("the office is not in the backup:\n%s", saved)
	}
}

func TestAServersVariablesLeaveOtherCommandsAlone(t *testing.T) {
	t.Parallel()
	node := harness.Start(t)
	node.Run("org", "add", "sunrise", "--name", "Sunrise")
	run := func(args ...string) (stdout []byte) {
		command := exec.Command(harness.Binary(t), append(args, "--data", node.Dir, "--json")...)
		command.Env = []string{"CAREWIRE_NODE=other", "CAREWIRE_ORG_TOKEN=x", "CAREWIRE_NAME=Other", "CAREWIRE_SERVER=https://" + harness.Address(t), "CAREWIRE_ORG_SET_PHONE=555"}
		stdout, err := command.Output()
		harness.Must(t, err)
		return stdout
	}
	var org api.OrganizationStatus
	harness.Must(t, json.Unmarshal(run("org", "set", "sunrise", "--concurrency", "4"), &org))
	if org.Name != "Sunrise" || org.Phone != "555" || strings.Contains(node.Run("audit"), "new webhook token") || !strings.Contains(string(run("actors", "list")), "sunrise") {
		t.Errorf("the variables have counted: %+v", org)
	}
}

func TestWhatRootRestoresOrRecoversIsTheOwners(t *testing.T) {
	t.Parallel()
	if os.Geteuid() != 0 {
		harness.Skip(t, "run as root")
	}
	const owner = 65532
	node, backup := harness.Start(t), filepath.Join(t.TempDir(), "monday.backup")
	node.Run("backup", backup)
	dir := t.TempDir()
	harness.Must(t, os.Chown(dir, owner, owner))
	for _, args := range [][]string{{"restore", backup}, {"cluster", "recover"}} {
		if result := harness.Command(t, "", append(args, "--data", dir)...); result.Code != 0 {
			t.Fatal(result.Stderr)
		}
		harness.Must(t, filepath.Walk(dir, func(path string, info fs.FileInfo, err error) error {
			if err == nil && info.Sys().(*syscall.Stat_t).Uid != owner {
				t.Errorf("after %s, %s is root's", args, path)
			}
			return err
		}))
	}
}
