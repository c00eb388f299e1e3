package operations_test

import (
	"encoding/json"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/carewire/carewire/test/harness"
	"github.com/carewire/carewire/transport/api"
)

func TestTwoNodes(t *testing.T) {
	t.Parallel()
	here, there := newLedgerNode(t, "here"), newLedgerNode(t, "there")
	here.Start()
	there.Join(here)
	nodes := harness.Cluster{here, there}

	t.Run("a blocked actor is named from another node, and restarted with nothing lost", func(t *testing.T) {
		// On a starved machine a node may be taken for dead. Its actors then move,
		// which frees the blocked one by itself, and the story has to start again.
		changes := func() int { return strings.Count(here.Log.String()+there.Log.String(), "the live nodes have changed") }
		for attempt := range 5 {
			nodes.AwaitWhole(t)
			before := changes()
			err := blockAndRestart(t, here, there, attempt, func() bool { return changes() != before })
			if err == nil {
				return
			}
			if changes() == before {
				t.Fatal(err)
			}
		}
		t.Fatal("the cluster never held still")
	})

	t.Run("a node that does not answer hides no other", func(t *testing.T) {
		nodes.AwaitWhole(t)
		own := ledgerOn(t, here, "here", "own")
		there.Signal(syscall.SIGSTOP)
		result := here.Command("", "actors", "list", "--json")
		var listed []api.Actor
		harness.Must(t, json.Unmarshal([]byte(result.Stdout), &listed))
		if !slices.ContainsFunc(listed, func(a api.Actor) bool { return a.ID == own }) || !strings.Contains(result.Stderr, "did not answer: there") {
			t.Fatalf("%+v", result)
		}
	})
}

// ledgerOn returns the id of a new ledger, with the entry "a", on the named node.
func ledgerOn(t *testing.T, through *harness.Node, name, prefix string) string {
	t.Helper()
	for i := range 100 {
		id := fmt.Sprint(prefix, i)
		var actor api.ActorDetails
		if through.Operator().In(t).Post("/ledger/"+id+"?entry=a", nil).Status == http.StatusOK {
			through.Operator().In(t).Insist(http.MethodGet, "/api/v1/admin/actors/ledger/"+id, nil).Into(&actor)
		}
		if actor.Node == name {
			return id
		}
	}
	t.Fatalf("no ledger lives on %s", name)
	return ""
}

func blockAndRestart(t *testing.T, here, there *harness.Node, attempt int, moved func() bool) error {
	operator := here.Operator().In(t)
	id := ledgerOn(t, here, "there", fmt.Sprintf("try%d-", attempt))
	path, name := "/ledger/"+id, "ledger/"+id

	operator.Post(path+"?tell&block", nil)
	operator.Post(path+"?tell&entry=b", nil)
	asked := make(chan harness.Reply, 1)
	go func() {
		reply, _ := operator.Try(http.MethodPost, path+"?entry=c", nil)
		asked <- reply
	}()
	harness.Eventually(t, func() error {
		var actor api.ActorDetails
		operator.Insist(http.MethodGet, "/api/v1/admin/actors/"+name, nil).Into(&actor)
		if (actor.Waiting["StringValue"] != 2 || actor.CurrentMs < 1000) && !moved() {
			return fmt.Errorf("two entries do not wait behind the block: %+v", actor)
		}
		return nil
	})

	top := here.Command("", "actors", "top", "--count", "1", "--limit", "1", "--interval", "200ms")
	show := here.Command("", "actors", "show", name)
	tree := here.Command("", "actors", "tree", "--actors", "1")
	if err := mentions(top.Stdout, name, "there", "BoolValue for "); err != nil {
		return err
	}
	if err := mentions(show.Stdout, name, "there", "BoolValue for ", "2 StringValue", name+"/*"); err != nil {
		return err
	}
	if err := mentions(tree.Stdout, "here (one for one)", "there (one for one)", "ledger/"); err != nil {
		return err
	}
	if reveal := here.Command("", "actors", "show", name, "--reveal"); reveal.Code == 0 || !strings.Contains(reveal.Stderr, "audit trail") {
		return fmt.Errorf("a node without an audit trail did not refuse to reveal: %+v", reveal)
	}

	if restart := here.Command("", "actors", "restart", name); restart.Code != 0 {
		return fmt.Errorf("restart: %+v", restart)
	}
	reply := <-asked
	if got := strings.TrimSpace(string(reply.Body)); got != `"abc"` {
		return fmt.Errorf("the request that waited got %s, want all three entries in order", got)
	}
	var actor api.ActorDetails
	operator.Insist(http.MethodGet, "/api/v1/admin/actors/"+name, nil).Into(&actor)
	if actor.Restarts != 1 || actor.Current == "BoolValue" {
		return fmt.Errorf("after the restart: %+v", actor)
	}
	// The request came in here, and was handled there.
	there.AwaitOutput(fmt.Sprintf(`"msg":"an entry is added","request":%q`, reply.Header.Get("X-Request-Id")))
	return nil
}
