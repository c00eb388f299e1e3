package notifications_test

import (
	"context"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/coder/websocket"

	"github.com/carewire/carewire/test/harness"
	"github.com/carewire/carewire/transport/api"
)

func stateOf(org harness.Organization, person harness.Person, id string) (delivery api.Delivery) {
	org.Get(harness.NotificationPath(person.UserID) + "/" + id).Expect(http.StatusOK).Into(&delivery)
	return delivery
}

// fill sends many notifications at once.
func fill(t testing.TB, node *harness.Node, org harness.Organization, userID string, count int, description string) {
	const senders = 8
	var sending sync.WaitGroup
	for sender := range senders {
		sending.Go(func() {
			for i := sender; i < count; i += senders {
				if status, err := post(node, org, userID, fmt.Sprint("fill", i), description); status != http.StatusCreated {
					t.Errorf("status %d, %v", status, err)
					return
				}
			}
		})
	}
	sending.Wait()
}

func TestSocket(t *testing.T) {
	s := newScene(t)

	s.run(t, "live messages wait their turn behind the replay", func(t *testing.T, org harness.Organization, erika harness.Person) {
		fill(t, s.node, org, erika.UserID, 300, "")
		socket := erika.Connect("")
		var sending sync.WaitGroup
		defer sending.Wait()
		sending.Go(func() {
			for i := range 50 {
				_, _ = post(s.node, org, erika.UserID, fmt.Sprint(i), "")
			}
		})
		for seq := uint64(1); seq <= 350; seq++ {
			frame := socket.Expect("notification", seq)
			if *frame.Replay != (seq <= 300) || seq > 300 && frame.Notification.ID != fmt.Sprint(seq-301) {
				t.Fatalf("%d: replay %v, id %s", seq, *frame.Replay, frame.Notification.ID)
			}
		}
		socket.Sync()
	})

	s.run(t, "a second device gets a silent replay and shares read state", func(t *testing.T, org harness.Organization, erika harness.Person) {
		phone := erika.Connect("")
		for seq, id := range []string{"a", "b", "c"} {
			org.Notify(erika.UserID, id)
			phone.Expect("notification", uint64(seq+1))
		}
		phone.Send(`{"type":"read","seq":1}`)
		phone.Send(`{"type":"ack","seq":2}`)
		phone.Sync()
		if a, b, c := stateOf(org, erika, "a"), stateOf(org, erika, "b"), stateOf(org, erika, "c"); a.State != "read" || b.State != "delivered" || c.State != "stored" {
			t.Fatalf("the sender sees %v, %v, %v", a, b, c)
		}

		org.Do(http.MethodDelete, harness.NotificationPath(erika.UserID)+"/b", nil).Expect(http.StatusNoContent)
		phone.Expect("retracted", 2)
		tablet := erika.Connect("?after=0")
		if frame := tablet.Expect("notification", 1); !*frame.Replay || !frame.Notification.Read {
			t.Fatalf("got %+v", frame.Notification)
		}
		tablet.Expect("read", 1)
		tablet.Expect("retracted", 2)
		tablet.Expect("notification", 3)

		erika.Post("/api/v1/users/me/notifications/3/read", nil).Expect(http.StatusNoContent)
		phone.Expect("read", 3)
		tablet.Expect("read", 3)
		var inbox []api.InboxNotification
		if erika.Get("/api/v1/users/" + erika.ID + "/notifications?after=1&limit=1").Expect(http.StatusOK).Into(&inbox); len(inbox) != 1 ||
			inbox[0].ID != "c" || !inbox[0].Read || inbox[0].UserID != erika.ID || inbox[0].OrganizationID != "sunrise" {
			t.Fatalf("the inbox is %+v", inbox)
		}
	})

	s.run(t, "a cursor from before the first message stays valid", func(t *testing.T, org harness.Organization, erika harness.Person) {
		first := erika.Connect("")
		harness.Must(t, first.Conn.Close(websocket.StatusNormalClosure, ""))
		org.Notify(erika.UserID, "a")
		erika.Connect(fmt.Sprint("?after=", first.Head)).Expect("notification", 1)
	})

	s.run(t, "a token in a frame opens and renews", func(t *testing.T, org harness.Organization, erika harness.Person) {
		socket, _, err := s.node.As("").In(t).Dial("")
		harness.Must(t, err)
		socket.Send(`{"type":"auth","token":%q}`, erika.Token)
		socket.Expect("hello", 0)
		socket.Send(`{"type":"auth","token":%q}`, s.node.SignIn(erika.Username, harness.Password))
		socket.Sync()
		erika.Do(http.MethodDelete, "/oauth/logout", nil).Expect(http.StatusOK)
		org.Notify(erika.UserID, "a")
		socket.Expect("notification", 1)

		socket.Send(`{"type":"auth","token":%q}`, org.Token)
		socket.ExpectClose(4403)
	})

	s.run(t, "without a good token nothing is sent", func(t *testing.T, org harness.Organization, erika harness.Person) {
		org.Notify(erika.UserID, "secret")
		anonymous := s.node.As("").In(t)
		for first, code := range map[string]websocket.StatusCode{
			"":                              4401, // silence
			`{"type":"ack","seq":1}`:        4401,
			`{"type":"auth","token":"bad"}`: 4401,
			fmt.Sprintf(`{"type":"auth","token":%q}`, org.Token): 4403,
		} {
			socket, _, err := anonymous.Dial("")
			harness.Must(t, err)
			if first != "" {
				socket.Send("%s", first)
			}
			socket.ExpectClose(code)
		}
		anonymous.Get(harness.SocketPath+"?access_token="+erika.Token).Refused(http.StatusBadRequest, "must not be in the URL")
		for want, client := range map[int]harness.Client{
			http.StatusUnauthorized: s.node.As("bad"),
			http.StatusForbidden:    erika.With("Origin", "https://elsewhere.example"),
		} {
			if _, status, _ := client.Dial(""); status != want {
				t.Errorf("status %d, want %d", status, want)
			}
		}
	})

	s.run(t, "a bad frame is named and an oversized one closes", func(t *testing.T, _ harness.Organization, erika harness.Person) {
		socket := erika.Connect("")
		for frame, want := range map[string]string{
			`{"type":"ack","seq":7}`:  "seq: 7 is beyond",
			`{"type":"read"}`:         "seq: is required",
			`{"type":"ack","seq":-1}`: "seq: is out of range",
			`{"type":"dance"}`:        "type: must be one of",
			`nonsense`:                "not valid JSON",
		} {
			socket.Send("%s", frame)
			if got := socket.Expect("error", 0).Description; !strings.Contains(got, want) {
				t.Errorf("%s: got %q", frame, got)
			}
		}
		socket.Send(`{"type":"ping","pad":%q}`, strings.Repeat("x", 8<<10))
		socket.ExpectClose(websocket.StatusMessageTooBig)
	})

	s.run(t, "the twenty-first socket is refused until one closes", func(t *testing.T, _ harness.Organization, erika harness.Person) {
		var last *harness.Socket
		for range 20 {
			last = erika.Connect("")
		}
		if _, status, _ := erika.Dial(""); status != http.StatusTooManyRequests {
			t.Fatalf("status %d", status)
		}
		harness.Must(t, last.Conn.Close(websocket.StatusNormalClosure, ""))
		harness.Eventually(t, func() error {
			_, _, err := erika.Dial("")
			return err
		})
	})

	// 12 MB is more than the kernel buffers, so the server's writes to the idle socket block.
	s.run(t, "a client that stops reading delays nobody and then gets everything", func(t *testing.T, org harness.Organization, erika harness.Person) {
		const count = 400
		stalled, reading := erika.Connect(""), erika.Connect("")
		fill(t, s.node, org, erika.UserID, count, strings.Repeat("x", 30<<10))
		for _, socket := range []*harness.Socket{reading, stalled} {
			for seq := range uint64(count) {
				socket.Expect("notification", seq+1)
			}
		}
	})
}

func TestASilentPeerIsDroppedAndOneThatAnswersPingsIsNot(t *testing.T) {
	s := newScene(t, "--ping-interval", "1s", "--max-sockets-per-person", "2")
	erika := s.org.AddPerson("c-1", api.UserTypeClient)
	answering := erika.Connect("")
	arrived := make(chan error, 1)
	go func() {
		_, _, err := answering.Conn.Read(context.Background()) // reading is what answers pings
		arrived <- err
	}()
	erika.Connect("")

	harness.Eventually(t, func() error {
		_, _, err := erika.Dial("") // only the silent socket's place can become free
		return err
	})
	s.org.Notify("c-1", "a")
	harness.Must(t, <-arrived)
}

func TestLimitsArePerIdentityAndAdmissionIsPaced(t *testing.T) {
	s := newScene(t, "--max-person-rate", "1", "--max-socket-rate", "1", "--max-sockets-per-person", "100")
	erika, otto := s.org.AddPerson("c-1", api.UserTypeClient), s.org.AddPerson("c-2", api.UserTypeClient)
	var refused harness.Reply
	harness.Eventually(t, func() error {
		for range 5 {
			if refused = erika.Get("/oauth/validate"); refused.Status == http.StatusTooManyRequests {
				return nil
			}
		}
		return fmt.Errorf("status %d", refused.Status)
	})
	if refused.Refused(http.StatusTooManyRequests, "1 requests a second"); refused.Header.Get("Retry-After") == "" {
		t.Error("no Retry-After")
	}
	otto.Get("/oauth/validate").Expect(http.StatusOK) // from the same address

	crowd := make([]harness.Person, 4)
	for i := range crowd {
		crowd[i] = s.org.AddPerson(fmt.Sprint("crowd-", i), api.UserTypeClient)
	}
	harness.Eventually(t, func() error {
		var dialling sync.WaitGroup
		statuses := make([]int, 2*len(crowd))
		for i := range statuses {
			dialling.Go(func() { _, statuses[i], _ = crowd[i/2].Dial("") })
		}
		dialling.Wait()
		if !slices.Contains(statuses, http.StatusSwitchingProtocols) || !slices.Contains(statuses, http.StatusServiceUnavailable) {
			return fmt.Errorf("want some admitted and the rest told to come back, got %v", statuses)
		}
		return nil
	})
}
