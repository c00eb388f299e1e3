package compat_test

import (
	"archive/zip"
	"bytes"
	"encoding/json"
	"errors"
	"net/http"
	"os"
	"path/filepath"
	"testing"

	"github.com/carewire/carewire/persistence"
	"github.com/carewire/carewire/test/harness"
	"github.com/carewire/carewire/transport/api"
)

func writeFixtures(t *testing.T) {
	dir := t.TempDir()
	for kind, keyFile := range map[string]string{"plain": "", "encrypted": testKeyFile(t)} {
		harness.Must(t, os.MkdirAll(filepath.Join(dir, kind, "folder"), 0o700))
		node := harness.Start(t, retention, "--encryption-key-file="+keyFile)
		addContent(node)
		node.Run("backup", filepath.Join(dir, kind, "backup"))
		node.Stop()

		// The socket and all private keys stay behind.
		setAuthority(t, node.Dir, nil)
		for _, name := range []string{"format", "encryption", "node.json", "node-copy.json", "memo.json", "store", "log", "log-end", "snapshots"} {
			if name != "encryption" || keyFile != "" {
				harness.Must(t, os.Rename(filepath.Join(node.Dir, name), filepath.Join(dir, kind, "folder", name)))
			}
		}
	}
	var packed bytes.Buffer
	files := zip.NewWriter(&packed)
	harness.Must(t, errors.Join(files.AddFS(os.DirFS(dir)), files.Close(), os.MkdirAll("testdata", 0o755)))
	harness.Must(t, os.WriteFile(archive(persistence.Format), packed.Bytes(), 0o644))
}

// addContent leaves some rows in a snapshot and some in the log after it.
func addContent(node *harness.Node) {
	org := node.AddOrganizationWith(api.NewOrganization{
		ID: "sunrise", Name: "Sample Care", TimeZone: "Europe/Vienna",
		URL: "http://127.0.0.1:0", Token: "sample-webhook-token", // nothing can listen there, so a task stays pending
	})
	erika := org.AddPerson("c-1", api.UserTypeClient)
	org.AddPerson("r-1", api.UserTypeInformalCarer)
	org.Register("c-2", api.UserTypeClient)
	org.Notify("c-1", "Your visit is at 9:00")
	org.Notify("c-1", "mistake")
	socket := erika.Connect("")
	socket.Expect("notification", 1)
	socket.Expect("notification", 2)
	socket.Send(`{"type":"read","seq":1}`)
	socket.Sync()
	node.Run("cluster", "snapshot")

	org.Do(http.MethodDelete, harness.NotificationPath("c-1")+"/mistake", nil).Expect(http.StatusNoContent)
	org.Notify("c-1", "Grüße from the office")
	grant := api.UserRight{ClientUserID: "c-1", HelperUserID: "r-1", Rights: []api.Right{{ID: "viewTasks"}}}
	org.Do(http.MethodPut, "/care/users/c-1/rights", []api.UserRight{grant}).Expect(http.StatusOK)
	erika.Post("/oauth/datastore", []api.DatastoreChange{{Key: "Font", Value: "large"}}).Expect(http.StatusOK)
	erika.Post("/api/v1/users/me/tasks", map[string]string{"type": "phoneCallback", "description": "Please call about Friday"}).Expect(http.StatusAccepted)
}

// setAuthority replaces the cluster's certificate authority in a folder, and keeps the files in their format.
func setAuthority(t *testing.T, dir string, authority []byte) {
	files, _ := filepath.Glob(filepath.Join(dir, "node*.json"))
	for _, file := range files {
		identity := map[string]any{}
		harness.Must(t, persistence.ReadJSON(file, &identity))
		identity["secret"] = authority
		if _, summed := identity["Checksum"]; summed {
			delete(identity, "Checksum")
			harness.Must(t, persistence.WriteJSON(file, identity))
			continue
		}
		text, err := json.Marshal(identity)
		harness.Must(t, errors.Join(err, os.WriteFile(file, text, 0o600)))
	}
}
