// Package compat_test opens what earlier builds have written. Each archive in
// testdata holds a data folder and a backup of one format, in the clear and
// encrypted. The script make-fixtures writes those of the present format.
//
// The checks must hold in any year, so they use no token from a fixture and keep
// notifications for a century.
package compat_test

import (
	"archive/zip"
	"flag"
	"fmt"
	"log/slog"
	"net/http"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/carewire/carewire/actors/mission/task"
	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/cluster/peer"
	"github.com/carewire/carewire/persistence"
	"github.com/carewire/carewire/test/harness"
	"github.com/carewire/carewire/transport/api"
)

var write = flag.Bool("write", false, "make the fixtures of the present format anew")

const (
	testKey   = "a test key that protects nothing but fictional people"
	retention = "--notification-retention=876000h"
)

func archive(format int) string {
	return filepath.Join("testdata", fmt.Sprintf("format-%d.zip", format))
}

func testKeyFile(t *testing.T) string {
	file := filepath.Join(t.TempDir(), "key")
	harness.Must(t, os.WriteFile(file, []byte(testKey), 0o600))
	return file
}

func TestDataOfEveryFormatOpens(t *testing.T) {
	if *write {
		writeFixtures(t)
	}
	for format := 1; format <= persistence.Format; format++ {
		for _, kind := range []string{"plain", "encrypted"} {
			for source, open := range map[string]func(*testing.T, *harness.Node, string, string){"folder": openFolder, "backup": openBackup} {
				t.Run(fmt.Sprintf("format %d %s %s", format, kind, source), func(t *testing.T) {
					t.Parallel()
					files, err := zip.OpenReader(archive(format))
					harness.Must(t, err)
					defer files.Close()
					dir, keyFile := t.TempDir(), ""
					harness.Must(t, os.CopyFS(dir, files))
					if kind == "encrypted" {
						keyFile = testKeyFile(t)
					}
					node := harness.New(t, "serve", retention, "--encryption-key-file="+keyFile)
					open(t, node, filepath.Join(dir, kind, source), keyFile)
					node.Start()
					checkContent(t, node)
					checkNumbers(t, node, source == "backup")
				})
			}
		}
	}
}

// openFolder needs a new cluster authority, because a fixture holds no private key.
// The plain folder gets one put in, so that it starts just as it was left. The
// encrypted one goes the way of a folder that has lost its node.json.
func openFolder(t *testing.T, node *harness.Node, folder, keyFile string) {
	harness.Must(t, os.Rename(folder, node.Dir))
	checkStore(t, node.Dir, keyFile)
	if keyFile != "" {
		node.Run("cluster", "recover", "--encryption-key-file", keyFile)
		return
	}
	authority, err := peer.NewAuthority()
	harness.Must(t, err)
	setAuthority(t, node.Dir, authority)
}

func openBackup(t *testing.T, node *harness.Node, file, keyFile string) {
	node.Run("restore", file, "--encryption-key-file="+keyFile)
	checkStore(t, node.Dir, keyFile)
}

// checkStore looks at the files before a node does, which would rebuild a store
// that it cannot read, and give up a task that has been pending for days.
func checkStore(t *testing.T, dir, keyFile string) {
	var key *persistence.Key
	var err error
	if keyFile != "" {
		key, err = persistence.ReadKey(keyFile)
		harness.Must(t, err)
	}
	store, err := persistence.Open(filepath.Join(dir, "store"), key, slog.New(slog.DiscardHandler))
	harness.Must(t, err)
	defer store.Close()
	tasks, err := task.Records(store, &model.Link{OrganizationId: "sunrise", UserId: "c-1"})
	if err != nil || len(tasks) != 1 || tasks[0].Delivery != model.TaskPending || tasks[0].Request.Description != "Please call about Friday" {
		t.Fatalf("the tasks are %v, %v", tasks, err)
	}
}

func checkContent(t *testing.T, node *harness.Node) {
	expect := func(what string, got []string, want string) {
		t.Helper()
		if strings.Join(got, ", ") != want {
			t.Errorf("%s: got %q, want %q", what, got, want)
		}
	}
	erika := node.As(node.SignIn("sunrise.c-1", harness.Password))

	var inbox []api.InboxNotification
	erika.Get("/api/v1/users/me/notifications?limit=3").Expect(http.StatusOK).Into(&inbox)
	expect("the inbox", api.Each(inbox[:min(len(inbox), 2)], func(n api.InboxNotification) string { return fmt.Sprint(n.Seq, " ", n.Subject, " ", n.Read) }),
		"1 Your visit is at 9:00 true, 3 Grüße from the office false")
	socket := erika.Connect("?after=1")
	socket.Expect("retracted", 2)

	var datastore api.Datastore
	erika.Get("/oauth/datastore").Expect(http.StatusOK).Into(&datastore)
	expect("the datastore", api.Each(datastore.Datastore, func(e api.DatastoreEntry) string { return e.Key + "=" + e.Value }), "Font=large")

	var relations []api.Relation
	erika.Get("/api/v1/users/me/rights").Expect(http.StatusOK).Into(&relations)
	expect("the rights", api.Each(relations, func(r api.Relation) string { return r.OrganizationID + " " + r.Rights[0].ID }), "sunrise viewTasks")

	var organizations []api.OrganizationSettings
	node.RunJSON(&organizations, "org", "list")
	expect("the organisations", api.Each(organizations, func(o api.OrganizationSettings) string { return o.Name + " " + o.TimeZone }), "Sample Care Europe/Vienna")

	// An actor from the fixture commits, which it can only if its version fits the log.
	erika.Post("/oauth/datastore", []api.DatastoreChange{{Key: "Font", Value: "small"}}).Expect(http.StatusOK)
}

// checkNumbers expects the counters to leap after a restore, and only then.
func checkNumbers(t *testing.T, node *harness.Node, restored bool) {
	const far = 1_000_000
	node.Operator().Post("/api/v1/admin/organizations/sunrise/users/c-1/notification", api.Notification{ID: "new", Subject: "new"}).Expect(http.StatusCreated)
	head := node.As(node.SignIn("sunrise.c-1", harness.Password)).Connect("").Head
	account, err := strconv.Atoi(node.AddAccount("ada", api.RoleAdmin).ID)
	if err != nil || (head > far) != restored || (account > far) != restored {
		t.Errorf("the next notification is %d, and the next account %d: %v", head, account, err)
	}
}
