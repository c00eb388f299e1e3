// Package cluster_test holds what an operator does with a cluster, on loopback.
// Faults under load are in the fault suite.
package cluster_test

import (
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/coder/websocket"

	"github.com/carewire/carewire/test/harness"
	"github.com/carewire/carewire/transport/api"
)

func hostOf(c harness.Cluster, person harness.Person) *harness.Node {
	var actor api.ActorDetails
	c[0].Operator().Insist(http.MethodGet, "/api/v1/admin/actors/user/"+person.ID, nil).Expect(http.StatusOK).Into(&actor)
	return c.Named(actor.Node)
}

func TestANodeWithDataGrowsToThreeThatOutliveAnyOne(t *testing.T) {
	t.Parallel()
	first := harness.Start(t, "--node", "node1")
	org := first.AddOrganization("sunrise")
	erika := org.AddPerson("c-1", api.UserTypeClient)
	for i := range 30 {
		org.NotifyVia(first, "c-1", fmt.Sprint("before-", i))
	}
	first.Run("cluster", "snapshot")
	c := harness.Cluster{first, first.Invite("node2"), first.Invite("node3")}
	c.AwaitWhole(t)
	c[1].AwaitOutput("Installed remote snapshot")

	t.Log("a token from one node works on the others at once")
	for _, n := range c {
		var token api.TokenResponse
		form := url.Values{"grant_type": {"client_credentials"}, "client_id": {org.ClientID}, "client_secret": {org.ClientSecret}}
		n.As("").Insist(http.MethodPost, "/oauth/token", form).Expect(http.StatusOK).Into(&token)
		for _, other := range c {
			other.As(token.AccessToken).Insist(http.MethodGet, "/oauth/validate", nil).Expect(http.StatusOK)
		}
	}

	t.Log("a socket keeps receiving when its person's actor dies with another node")
	host := hostOf(c, erika)
	survivors := c.Without(host)
	socket := survivors[0].As(erika.Token).Connect("?after=30")
	org.NotifyVia(survivors[1], "c-1", "across")
	socket.Expect("notification", 31)
	host.Kill()
	socket.Send(`{"type":"ack","seq":31}`)
	org.NotifyVia(survivors[1], "c-1", "after the kill")
	socket.Expect("notification", 32)

	t.Log("the last node says that it has no quorum, and comes back by itself")
	survivors[1].Kill()
	socket.ExpectClose(websocket.StatusTryAgainLater)
	survivors[0].As("").Get("/healthz").Expect(http.StatusOK)
	survivors[0].As("").Get("/readyz").Refused(http.StatusServiceUnavailable, "majority")
	refused := survivors[0].As(erika.Token).Get("/api/v1/users/me/notifications").Expect(http.StatusServiceUnavailable)
	if status := survivors[0].Status(); refused.Header.Get("Retry-After") == "" || status.Leader != "" || len(status.Nodes) != 3 {
		t.Fatalf("headers %v, status %+v", refused.Header, status)
	}
	host.Launch()
	survivors[1].Launch()
	c.AwaitWhole(t)

	t.Log("a revoked token stops everywhere")
	leaver := first.SignIn(erika.Username, harness.Password)
	socket = c[2].As(leaver).Connect("?after=32")
	c[1].As(leaver).Insist(http.MethodDelete, "/oauth/logout", nil).Expect(http.StatusOK)
	socket.ExpectClose(4401)
	c[2].As(leaver).Insist(http.MethodGet, "/oauth/validate", nil).Expect(http.StatusUnauthorized)

	t.Log("a leader that is told to stop hands over")
	leader := c.Leader(t)
	leader.Stop()
	if size := len(erika.SubjectsVia(c.Without(leader)[0])); size != 32 {
		t.Fatalf("the inbox has %d notifications", size)
	}
	leader.ClusterAddress = harness.Address(t) // and may come back under another address
	leader.Launch()
	c.AwaitWhole(t)
	c.AwaitIdentical(t)
}

func TestNodesComeAndGoAndASurvivorIsRecovered(t *testing.T) {
	t.Parallel()
	c := harness.StartCluster(t, 3)
	org := c[0].AddOrganization("sunrise")
	erika := org.AddPerson("c-1", api.UserTypeClient)

	t.Log("a non-voter serves and hosts actors")
	extra := c[1].Invite("extra", "--non-voter")
	extra.AwaitReady()
	org.NotifyVia(extra, "c-1", "one")
	var hosted []api.Actor
	for i := 0; len(hosted) == 0 && i < 200; i++ {
		extra.As(org.Token).Insist(http.MethodPost, "/care/users/register", api.User{ID: fmt.Sprint(i), Firstname: "A", Lastname: "Sample", Type: api.UserTypeClient})
		c[0].Operator().Insist(http.MethodGet, "/api/v1/admin/actors?kind=user&node=extra", nil).Into(&hosted)
	}
	if node := c[0].Status().Nodes[0]; len(hosted) == 0 || node.Name != "extra" || node.Voter {
		t.Fatalf("it hosts %v, and is %+v", hosted, node)
	}

	t.Log("a removed node stops, and so does a removed leader")
	for _, leaving := range []*harness.Node{extra, c.Leader(t)} {
		c = c.Without(leaving)
		c[0].Run("cluster", "remove", leaving.Status().Self)
		if code := leaving.Wait(); code == 0 || !strings.Contains(leaving.Log.String(), "was removed from its cluster") {
			t.Fatalf("exit code %d", code)
		}
	}
	c.AwaitWhole(t)
	org.NotifyVia(c[0], "c-1", "two")
	if result := c[0].Command("", "cluster", "recover"); result.Code == 0 || !strings.Contains(result.Stderr, "in use") {
		t.Fatalf("recovering a running node: %+v", result)
	}

	t.Log("a node whose cluster works is not recovered")
	extra = c[0].Invite("extra", "--non-voter")
	extra.AwaitReady()
	extra.Stop()
	if result := extra.Command("", "cluster", "recover"); result.Code == 0 || !strings.Contains(result.Stderr, "still works") {
		t.Fatalf("recovering a member: %+v", result)
	}
	extra.Run("cluster", "recover", "--force")

	t.Log("after quorum is lost for good, the survivor goes on alone and takes new members")
	c[1].Kill()
	c[0].Kill()
	c[0].Run("cluster", "recover")
	c[0].Start()
	c[1].Launch() // a lost member that turns up again is shut out
	c = harness.Cluster{c[0], c[0].Invite("new")}
	c.AwaitWhole(t)
	org.NotifyVia(c[1], "c-1", "three")
	if size := len(erika.SubjectsVia(c[1])); size != 3 {
		t.Fatalf("the inbox has %d notifications", size)
	}
}

func TestOnlyAValidTokenOrCertificateGetsIn(t *testing.T) {
	t.Parallel()
	node, other := harness.Start(t, "--node", "node1"), harness.Start(t)
	token := strings.TrimSpace(node.Run("cluster", "token"))
	join := func(dir, token string, flags ...string) harness.Result {
		return harness.Command(t, "", append([]string{"serve", "--data", dir, "--listen", "off",
			"--cluster-listen", harness.Address(t), "--join", node.ClusterAddress, "--join-token", token}, flags...)...)
	}
	var brief api.JoinToken
	node.RunJSON(&brief, "cluster", "token", "--ttl", "1s")
	otherToken := other.Run("cluster", "token")
	other.Stop()
	parts := strings.Split(token, ".")
	parts[2] += "0"
	harness.Eventually(t, func() error {
		if time.Now().Before(brief.ValidThrough) {
			return errors.New("the brief token still works")
		}
		return nil
	})

	for want, result := range map[string]harness.Result{
		"it has expired":              join(t.TempDir(), brief.Token),
		"it is not valid":             join(t.TempDir(), strings.Join(parts, ".")),
		"is not one that":             join(t.TempDir(), "nonsense"),
		"is for another cluster":      join(t.TempDir(), otherToken),
		"has a node node1":            join(t.TempDir(), token, "--node", "node1"),
		"the data of another cluster": join(other.Dir, token),
	} {
		if result.Code == 0 || !strings.Contains(result.Stderr, want) {
			t.Errorf("want %q, got %+v", want, result)
		}
	}
	for _, protocol := range []string{"h2", "carewire-raft", "carewire-control"} {
		conn, err := tls.Dial("tcp", node.ClusterAddress, &tls.Config{InsecureSkipVerify: true, NextProtos: []string{protocol}})
		harness.Must(t, err)
		if answer, err := io.ReadAll(conn); len(answer) > 0 || err == nil || !strings.Contains(err.Error(), "certificate required") {
			t.Errorf("%s without a certificate: %q, %v", protocol, answer, err)
		}
		_ = conn.Close()
	}
	if result := node.Command("", "cluster", "remove", "node1"); len(node.Status().Nodes) != 1 || !strings.Contains(result.Stderr, "no majority") {
		t.Errorf("removing the only node: %+v", result)
	}
}

func TestADamagedStoreIsRebuiltFromSnapshotAndLog(t *testing.T) {
	t.Parallel()
	node := harness.Start(t)
	org := node.AddOrganization("sunrise")
	erika := org.AddPerson("c-1", api.UserTypeClient)
	org.NotifyVia(node, "c-1", "in the snapshot")
	node.Run("cluster", "snapshot")
	org.NotifyVia(node, "c-1", "in the log")

	store := filepath.Join(node.Dir, "store")
	for _, damage := range []func() error{
		func() error {
			tables, _ := filepath.Glob(filepath.Join(store, "*.sst"))
			return os.Truncate(tables[0], 100)
		},
		func() error { return os.WriteFile(filepath.Join(store, "MANIFEST"), []byte("garbage"), 0o600) },
		func() error { return os.RemoveAll(store) },
	} {
		node.Stop()
		harness.Must(t, damage())
		node.Start()
		if size := len(erika.SubjectsVia(node)); size != 2 {
			t.Fatalf("the inbox has %d notifications", size)
		}
	}

	t.Log("below the disk floor, writes get 503 and reads go on")
	node.Stop()
	node.Args = append(node.Args, "--min-free-disk-mib", "1000000000")
	node.Launch()
	harness.Eventually(t, func() error {
		_, err := node.As("").Try(http.MethodGet, "/healthz", nil)
		return err
	})
	if size := len(erika.SubjectsVia(node)); size != 2 {
		t.Fatalf("the inbox has %d notifications", size)
	}
	org.Post(harness.NotificationPath("c-1"), api.Notification{ID: "x", Subject: "x"}).Refused(http.StatusServiceUnavailable, "disk space")
	erika.Connect("").Expect("notification", 1)
}
