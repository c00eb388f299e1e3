package calls_test

import (
	"fmt"
	"os"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/carewire/carewire/test/harness"
	"github.com/carewire/carewire/transport/api"
)

// BenchmarkCall reports the server's CPU time for a call over TLS that rings, is
// answered and ends, with its record stored.
func BenchmarkCall(b *testing.B) {
	const pairs = 16
	address := harness.Address(b)
	l := line{node: harness.Start(b, "--sip-listen", address), tls: address}
	l.node.AddOrganization("sunrise")
	erika := addPerson(b, l.node, "erika", api.RoleClient, "sunrise")
	var phones [pairs][2]*phone
	for i := range phones {
		phones[i] = [2]*phone{l.online(b, erika), l.online(b, addPerson(b, l.node, fmt.Sprint("expert", i), api.RoleExpert, "sunrise"))}
	}

	before := cpuOf(b, l.node)
	b.ResetTimer()
	var begun atomic.Int64
	var calling sync.WaitGroup
	for _, pair := range phones {
		calling.Go(func() {
			for begun.Add(1) <= int64(b.N) {
				caller := pair[0].dial(pair[1].Ext)
				callee := pair[1].rings()
				caller.expect("180 INVITE")
				callee.answer()
				caller.ack("")
				callee.expect("ACK")
				bye(caller, callee)
			}
		})
	}
	calling.Wait()
	b.ReportMetric((cpuOf(b, l.node)-before).Seconds()*1000/float64(b.N), "server-cpu-ms/op")
}

func cpuOf(b *testing.B, node *harness.Node) (total time.Duration) {
	stat, err := os.ReadFile(fmt.Sprintf("/proc/%d/stat", node.PID()))
	harness.Must(b, err)
	for _, field := range strings.Fields(string(stat))[13:15] { // user and system time
		ticks, err := strconv.Atoi(field)
		harness.Must(b, err)
		total += time.Duration(ticks) * 10 * time.Millisecond
	}
	return total
}
