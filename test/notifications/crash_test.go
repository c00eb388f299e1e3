package notifications_test

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/carewire/carewire/internal/routine"
	"github.com/carewire/carewire/test/harness"
	"github.com/carewire/carewire/transport/api"
)

// follow reads an inbox across reconnects until it has the notification "end".
func follow(t *testing.T, person harness.Person) (ids []string) {
	for routine.Sleep(t.Context(), 20*time.Millisecond) {
		socket, _, err := person.Dial(fmt.Sprint("?after=", len(ids)))
		for err == nil {
			frame, readErr := socket.Try()
			if err = readErr; frame.Type != "notification" {
				continue
			}
			if frame.Seq != uint64(len(ids)+1) {
				t.Errorf("number %d came in place %d", frame.Seq, len(ids)+1)
			}
			if frame.Notification.ID == "end" {
				return ids
			}
			ids = append(ids, frame.Notification.ID)
		}
	}
	return ids
}

func TestEveryAcknowledgedNotificationOutlivesKillsOnceAndInOrder(t *testing.T) {
	const senders, readers, kills = 32, 4, 5
	s := newScene(t, "--snapshot-entries", "500")
	people, received := make([]harness.Person, readers), make([][]string, readers)
	var sending, reading sync.WaitGroup
	t.Cleanup(reading.Wait)
	t.Cleanup(sending.Wait)
	for i := range people {
		people[i] = s.org.AddPerson(fmt.Sprint("c-", i), api.UserTypeClient)
		reading.Go(func() { received[i] = follow(t, people[i]) })
	}

	var total atomic.Int64
	var enough atomic.Bool
	sent := make([]int, senders)
	for sender := range senders {
		sending.Go(func() {
			for !enough.Load() {
				for {
					status, _ := post(s.node, s.org, people[sender%readers].UserID, fmt.Sprint(sender, " ", sent[sender]), "")
					if status == http.StatusCreated {
						break
					}
					if status != 0 && status != http.StatusServiceUnavailable {
						t.Errorf("status %d", status)
					}
					if !routine.Sleep(t.Context(), 50*time.Millisecond) {
						return
					}
				}
				sent[sender]++
				total.Add(1)
			}
		})
	}

	random := rand.New(rand.NewPCG(1, 2))
	for range kills {
		moment := total.Load() + 50 + random.Int64N(400)
		harness.Eventually(t, func() error {
			if total.Load() < moment {
				return fmt.Errorf("only %d are acknowledged", total.Load())
			}
			return nil
		})
		s.node.Crash()
	}
	enough.Store(true)
	sending.Wait()
	for _, person := range people {
		s.org.NotifyVia(s.node, person.UserID, "end")
	}
	reading.Wait()

	arrived := make([]int, senders)
	for reader, ids := range received {
		for _, id := range ids {
			var sender, n int
			if _, err := fmt.Sscan(id, &sender, &n); err != nil || sender%readers != reader || n != arrived[sender] {
				t.Fatalf("reader %d got %q, and expected number %d of that sender", reader, id, arrived[sender])
			}
			arrived[sender]++
		}
	}
	if !slices.Equal(arrived, sent) {
		t.Fatalf("acknowledged %v\narrived      %v", sent, arrived)
	}
}
