package backup_test

import (
	"errors"
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/carewire/carewire/test/harness"
	"github.com/carewire/carewire/transport/api"
)

const (
	erased    = "marker-of-an-erased-matter"
	scrubPath = "/api/v1/admin/cluster/scrub"
	scrubbed  = "erased data has left this node's disk"
)

func sendMarker(org harness.Organization) {
	org.Insist(http.MethodPost, harness.NotificationPath("c-1"), api.Notification{ID: "private", Subject: erased}).Expect(http.StatusCreated)
}

func retractMarker(org harness.Organization) {
	org.Insist(http.MethodDelete, harness.NotificationPath("c-1")+"/private", nil).Expect(http.StatusNoContent)
}

func scrubPending(node *harness.Node) bool {
	var status api.ScrubStatus
	node.Operator().Insist(http.MethodGet, scrubPath, nil).Expect(http.StatusOK).Into(&status)
	return status.Pending
}

// expectClean takes the node at its word: once it says that it is done, it must be.
func expectClean(t *testing.T, node *harness.Node, meanwhile func()) {
	t.Helper()
	harness.Eventually(t, func() error {
		if meanwhile(); scrubPending(node) {
			return errors.New("the clean-up is pending")
		}
		return nil
	})
	harness.Must(t, harness.NoTrace(node.Dir, erased))
	if strings.Contains(node.Log.String(), erased) {
		t.Error("a log line holds the marker")
	}
}

func TestRequestsForAScrubShareOneRunAndOutliveACrash(t *testing.T) {
	t.Parallel()
	node := harness.Start(t, "--scrub-delay", "24h")
	org := node.AddOrganization("sunrise")
	erika := org.AddPerson("c-1", api.UserTypeClient)
	sendMarker(org)
	org.NotifyVia(node, "c-1", "kept")
	node.Run("cluster", "snapshot")
	node.Restart() // which moves the marker into a table
	retractMarker(org)
	for range 3 {
		node.Run("cluster", "scrub")
	}
	if err := harness.NoTrace(node.Dir, erased); !errors.Is(err, harness.ErrTrace) || !scrubPending(node) {
		t.Fatalf("before the delay is over, the marker must still be there: %v", err)
	}

	node.Crash()
	expectClean(t, node, func() {})
	node.Crash()
	if got := erika.SubjectsVia(node); len(got) != 1 || got[0] != "kept" || scrubPending(node) || strings.Count(node.Log.String(), scrubbed) > 1 {
		t.Fatalf("the inbox has %v", got)
	}
}

func TestAScrubReachesEveryNodeUnderLoadAndOneThatWasDown(t *testing.T) {
	t.Parallel()
	c := harness.StartCluster(t, 3, "--scrub-delay", "100ms")
	org := c[0].AddOrganization("sunrise")
	erika := org.AddPerson("c-1", api.UserTypeClient)
	sendMarker(org)
	c.AwaitIdentical(t)
	for _, node := range c {
		node.Run("cluster", "snapshot")
		if err := harness.NoTrace(node.Dir, erased); !errors.Is(err, harness.ErrTrace) {
			t.Fatalf("the marker must be on every node: %v", err)
		}
	}
	c[2].Stop()
	retractMarker(org)
	c[1].Operator().Insist(http.MethodPost, scrubPath, nil).Expect(http.StatusOK)

	sent := 0
	load := func() {
		for range 5 {
			sent++
			org.NotifyVia(c[sent%2], "c-1", fmt.Sprint(sent))
		}
	}
	expectClean(t, c[0], load)
	expectClean(t, c[1], load)
	c[2].Start()
	expectClean(t, c[2], load)

	c.AwaitIdentical(t)
	if got := erika.SubjectsVia(c[2]); len(got) != sent {
		t.Fatalf("%d were sent, and the inbox has %v", sent, got)
	}
}
