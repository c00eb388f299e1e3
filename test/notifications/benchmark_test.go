package notifications_test

import (
	"fmt"
	"net/http"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/carewire/carewire/test/harness"
	"github.com/carewire/carewire/transport/api"
)

// BenchmarkRequestToSocket times a notification from its request to its frame.
// Many senders take less time for each than one, because they share an fsync.
func BenchmarkRequestToSocket(b *testing.B) {
	node := harness.Start(b)
	org := node.AddOrganization("sunrise")
	sockets := make([]*harness.Socket, 64)
	for i := range sockets {
		sockets[i] = org.AddPerson(fmt.Sprint(i), api.UserTypeClient).Connect("")
	}
	var ids atomic.Int64
	for _, senders := range []int{1, len(sockets)} {
		b.Run(fmt.Sprint("senders=", senders), func(b *testing.B) {
			last := ids.Load() + int64(b.N)
			var sending sync.WaitGroup
			for sender := range senders {
				sending.Go(func() {
					for id := ids.Add(1); id <= last; id = ids.Add(1) {
						status, err := post(node, org, fmt.Sprint(sender), fmt.Sprint(id), strings.Repeat("x", 140))
						if status == http.StatusCreated {
							_, err = sockets[sender].Try()
						}
						if status != http.StatusCreated || err != nil {
							b.Errorf("status %d, %v", status, err)
							return
						}
					}
				})
			}
			sending.Wait()
		})
	}
}
