package operations_test

import (
	"encoding/json"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"testing"

	"github.com/carewire/carewire/test/harness"
	"github.com/carewire/carewire/transport/api"
)

func flipBit(t *testing.T, pattern string) {
	t.Helper()
	paths, _ := filepath.Glob(pattern)
	if len(paths) == 0 {
		t.Fatalf("there is no %s", pattern)
	}
	file, err := os.OpenFile(paths[0], os.O_RDWR, 0)
	harness.Must(t, err)
	defer file.Close()
	const offset = 40
	one := make([]byte, 1)
	_, err = file.ReadAt(one, offset)
	harness.Must(t, err)
	_, err = file.WriteAt([]byte{one[0] ^ 1}, offset)
	harness.Must(t, err)
}

func TestDamageShowsInVerifyTheDoctorAndTheMetrics(t *testing.T) {
	t.Parallel()
	node := harness.Start(t)
	node.AddOrganization("sunrise")
	node.Run("cluster", "snapshot")
	node.Restart() // which writes the store's tables
	metrics := func() string { return string(node.Operator().Get("/metrics").Expect(http.StatusOK).Body) }
	undamaged := func(part string) string {
		return fmt.Sprintf("carewire_damage_last_found_timestamp_seconds{part=%q} 0\n", part)
	}
	// After the node's own first pass, the next is far enough away not to find the damage first.
	harness.Eventually(t, func() error { return omits(metrics(), "carewire_verify_last_success_timestamp_seconds 0\n") })
	var pass api.Verification
	if node.Operator().Post("/api/v1/admin/cluster/verify", nil).Expect(http.StatusOK).Into(&pass); pass.Damaged || pass.Failure != "" {
		t.Fatalf("a whole node: %+v", pass)
	}

	t.Log("what can be mended in place is, and the next pass is clean")
	flipBit(t, filepath.Join(node.Dir, "snapshots", "*", "state.bin"))
	result := node.Command("", "cluster", "verify")
	if result.Code != 1 {
		t.Errorf("got %+v", result)
	}
	harness.Must(t, mentions(result.Stdout+result.Stderr, "snapshot", "is mended"))
	if node.RunJSON(&pass, "cluster", "verify"); pass.Damaged || len(pass.Findings) != 1 || pass.Findings[0].New {
		t.Errorf("after the repair: %+v", pass)
	}
	harness.Must(t, omits(metrics(), undamaged("snapshot")))
	harness.Must(t, mentions(metrics(), undamaged("store"), "carewire_healing 0", "carewire_disk_low 0", "carewire_cluster_level 2"))

	t.Log("a damaged store is reported before the node starts again")
	flipBit(t, filepath.Join(node.Dir, "store", "*.sst"))
	result = node.Command("", "cluster", "verify", "--json")
	if err := json.Unmarshal([]byte(result.Stdout), &pass); err != nil || result.Code != 1 || !pass.Damaged || !pass.Restarting {
		t.Fatalf("got %+v", result)
	}
	harness.Eventually(t, func() error {
		return mentions(node.Command("", "doctor").Stdout, "damage was found in the store", "damage was found in the snapshot", "SMART")
	})
	node.Run("cluster", "verify")
}
