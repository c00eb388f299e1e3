// Package backup_test holds what keeps data safe at rest: backups, their
// restore, encryption, and the clean-up after an erasure.
package backup_test

import (
	"errors"
	"fmt"
	"io/fs"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/carewire/carewire/test/harness"
	"github.com/carewire/carewire/transport/api"
	"github.com/carewire/carewire/transport/edge"
)

func refused(t *testing.T, result harness.Result, reason string) {
	t.Helper()
	if result.Code == 0 || !strings.Contains(result.Stderr, reason) {
		t.Errorf("want a refusal that says %q, got %+v", reason, result)
	}
}

// restored starts a new node from a backup. The node gets flags, and the restore also those in only.
func restored(t *testing.T, file string, flags []string, only ...string) *harness.Node {
	t.Helper()
	node := harness.New(t, append([]string{"serve"}, flags...)...)
	node.Run(slices.Concat([]string{"restore", file}, flags, only)...)
	node.Start()
	return node
}

func TestABackupUnderLoadHoldsEveryAcknowledgedWrite(t *testing.T) {
	t.Parallel()
	c := harness.StartCluster(t, 3)
	org := c[0].AddOrganization("sunrise")
	erika, admin := org.AddPerson("c-1", api.UserTypeClient), c[0].AddAccount("ada", api.RoleAdmin)
	leader := c.Leader(t)
	follower := c.Without(leader)[0]

	var acknowledged atomic.Int64
	var stop atomic.Bool
	var load sync.WaitGroup
	load.Go(func() {
		for !stop.Load() {
			id := fmt.Sprint(acknowledged.Load())
			reply, _ := leader.As(org.Token).Try(http.MethodPost, harness.NotificationPath("c-1"), api.Notification{ID: id, Subject: id})
			if reply.Status == http.StatusCreated {
				acknowledged.Add(1)
			}
		}
	})
	defer func() { stop.Store(true); load.Wait() }()
	harness.Eventually(t, func() error {
		if acknowledged.Load() < 30 {
			return errors.New("the load has not begun")
		}
		return nil
	})
	file := filepath.Join(t.TempDir(), "monday.backup")
	remote := []string{"backup", file, "--server", follower.URL, "--ca", edge.AuthorityFile(follower.Dir), "--token"}
	before := int(acknowledged.Load())
	result := harness.Command(t, "", append(remote, admin.Token)...)
	stop.Store(true)
	if info, err := os.Stat(file); err != nil || info.Mode() != 0o600 || !strings.Contains(result.Stderr, "100%") {
		t.Fatalf("the file is %v, %v, after %+v", info, err, result)
	}
	follower.As(erika.Token).Get("/api/v1/admin/backup").Expect(http.StatusForbidden)
	follower.As("").Get("/api/v1/admin/backup").Expect(http.StatusUnauthorized)

	t.Log("the new cluster has the writes and the sessions, and goes on from there")
	node := restored(t, file, nil)
	got := erika.SubjectsVia(node)
	for i := range before {
		if i >= len(got) || got[i] != fmt.Sprint(i) {
			t.Fatalf("%d were acknowledged, and the inbox has %v", before, got)
		}
	}
	org.NotifyVia(node, "c-1", "afterwards")
	node.Crash()
	socket := node.As(node.SignIn(erika.Username, harness.Password)).Connect(fmt.Sprint("?after=", len(got)))
	if frame := socket.Expect("notification", socket.Head); frame.Notification.Subject != "afterwards" {
		t.Fatalf("got %+v", frame.Notification)
	}

	t.Log("it has an authority of its own, and takes new members")
	refused(t, harness.Command(t, "", "serve", "--data", t.TempDir(), "--listen", "off", "--cluster-listen", harness.Address(t),
		"--join", node.ClusterAddress, "--join-token", leader.Run("cluster", "token")), "another cluster")
	for _, old := range c {
		old.Kill()
	}
	grown := harness.Cluster{node, node.Invite("node2")}
	grown.AwaitWhole(t)
	grown.AwaitIdentical(t)
}

func TestWhatIsRefusedWritesNothing(t *testing.T) {
	t.Parallel()
	node, dir := harness.StartDemo(t), t.TempDir()
	file, target := filepath.Join(dir, "demo.backup"), filepath.Join(dir, "data")
	node.Run("backup", file)
	node.Stop()
	whole, err := os.ReadFile(file)
	harness.Must(t, err)

	changed := slices.Clone(whole)
	changed[len(changed)/2] ^= 1
	for reason, data := range map[string][]byte{"damaged": changed, "cut off": whole[:len(whole)-1], "not a Carewire backup": nil} {
		bad := filepath.Join(t.TempDir(), "bad.backup")
		harness.Must(t, os.WriteFile(bad, data, 0o600))
		refused(t, harness.Command(t, "", "restore", bad, "--data", target), reason)
	}
	refused(t, harness.Command(t, "", "restore", file, "--data", target, "--node", "no name"), "--node")
	if result := harness.Command(t, "", "restore", file, "--data", target, "--check"); result.Code != 0 {
		t.Errorf("checking a good file: %+v", result)
	}
	if _, err := os.Stat(target); !errors.Is(err, fs.ErrNotExist) {
		t.Fatalf("the folder was made: %v", err)
	}
	refused(t, node.Command("", "restore", file), "not empty")

	t.Log("a download that ends early is a failure, and the earlier file stays")
	early := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { _, _ = w.Write(whole[:len(whole)/2]) }))
	defer early.Close()
	refused(t, harness.Command(t, "", "backup", file, "--server", early.URL), "cut off")
	if left, _ := os.ReadDir(dir); len(left) != 1 {
		t.Errorf("the folder holds %v", left)
	}

	t.Log("the demo's people never reach serve")
	again := harness.New(t, "demo")
	again.Run("restore", file)
	refused(t, again.Command("", "serve"), "password is public")
	again.Launch()
	again.AwaitOutput("Try this")
}

func TestScheduledBackupsAreTakenAndThinnedOut(t *testing.T) {
	t.Parallel()
	dir := filepath.Join(t.TempDir(), "backups")
	node := harness.Start(t, "--backup-dir", dir, "--backup-interval", "1s", "--backup-keep", "1")
	var status api.BackupSchedule
	seen := map[string]bool{}
	harness.Eventually(t, func() error {
		node.Operator().Get("/api/v1/admin/backup/schedule").Expect(http.StatusOK).Into(&status)
		if seen[status.File] = true; len(seen) < 3 {
			return fmt.Errorf("too few backups: %+v", status)
		}
		return nil
	})
	node.Stop()
	files, _ := filepath.Glob(filepath.Join(dir, "*"))
	if len(files) != 1 || harness.Command(t, "", "restore", files[0], "--check").Code != 0 {
		t.Fatalf("the folder holds %v", files)
	}

	node.Args = []string{"serve", "--backup-dir", dir}
	node.Start()
	if node.Operator().Get("/api/v1/admin/backup/schedule").Into(&status); status.File != files[0] || status.Last.IsZero() {
		t.Fatalf("after a restart: %+v", status)
	}
}
