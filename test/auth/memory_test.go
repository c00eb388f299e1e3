package auth_test

import (
	"fmt"
	"net/http"
	"os"
	"strings"
	"sync"
	"testing"

	"github.com/carewire/carewire/test/harness"
	"github.com/carewire/carewire/transport/api"
)

// BenchmarkConcurrentSignIns reports the node's peak resident memory while 200
// people's worth of passwords arrive at once.
func BenchmarkConcurrentSignIns(b *testing.B) {
	node := harness.Start(b)
	person := node.AddAccount("erika", api.RoleClient)
	form := values("grant_type", "password", "client_id", node.App(), "username", person.Username, "password", harness.Password)
	for b.Loop() {
		var signingIn sync.WaitGroup
		for range 200 {
			signingIn.Go(func() {
				if reply, err := node.As("").Try(http.MethodPost, "/oauth/token", form); reply.Status != http.StatusOK {
					b.Errorf("got %d %s and %v", reply.Status, reply.Body, err)
				}
			})
		}
		signingIn.Wait()
	}

	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", node.PID()))
	harness.Must(b, err)
	_, peak, _ := strings.Cut(string(status), "VmHWM:")
	var kibibytes float64
	_, err = fmt.Sscan(peak, &kibibytes)
	harness.Must(b, err)
	b.ReportMetric(kibibytes*1024/1e6, "peak-MB")
}
