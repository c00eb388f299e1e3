package backup_test

import (
	"fmt"
	"net/http"
	"path/filepath"
	"slices"
	"strconv"
	"testing"

	"github.com/carewire/carewire/test/harness"
	"github.com/carewire/carewire/transport/api"
)

// outsider is an app and an organisation, which remember every number that they were given.
type outsider struct {
	t       *testing.T
	org     harness.Organization
	erika   harness.Person
	cursor  uint64
	account uint64
	lives   int
}

func newOutsider(t *testing.T, node *harness.Node) *outsider {
	org := node.AddOrganization("sunrise")
	return &outsider{t: t, org: org, erika: org.AddPerson("c-1", api.UserTypeClient)}
}

// live sends two notifications and adds an account. All must get higher numbers than any before.
func (o *outsider) live(node *harness.Node) {
	o.t.Helper()
	o.lives++
	subjects := []string{fmt.Sprint("early-", o.lives), fmt.Sprint("late-", o.lives)}
	app := node.As(o.erika.Token)
	socket := app.Connect(fmt.Sprint("?after=", o.cursor))
	for _, subject := range subjects {
		o.org.NotifyVia(node, "c-1", subject)
	}
	if got := subjectsAt(app, fmt.Sprint("after=", o.cursor)); !slices.Equal(got, subjects) {
		o.t.Fatalf("after %d come %v, want %v", o.cursor, got, subjects)
	}
	for _, subject := range subjects {
		frame := socket.Next()
		for frame.Type == "notification" && *frame.Replay {
			frame = socket.Next()
		}
		if frame.Type != "notification" || frame.Notification.Subject != subject || frame.Seq <= o.cursor || frame.Seq >= 1<<53 {
			o.t.Fatalf("after %d comes %+v, want %s", o.cursor, frame, subject)
		}
		o.cursor = frame.Seq
	}

	id, err := strconv.ParseUint(node.AddAccount(fmt.Sprint("ada", o.lives), api.RoleAdmin).ID, 10, 64)
	if err != nil || id <= o.account {
		o.t.Fatalf("the account %d follows %d: %v", id, o.account, err)
	}
	o.account = id
}

func subjectsAt(app harness.Client, query string) []string {
	var page []api.InboxNotification
	app.Get("/api/v1/users/me/notifications?" + query).Expect(http.StatusOK).Into(&page)
	return api.Each(page, func(n api.InboxNotification) string { return n.Subject })
}

func backUp(t *testing.T, node *harness.Node) string {
	file := filepath.Join(t.TempDir(), "a.backup")
	node.Run("backup", file)
	return file
}

func TestNoRestoreGivesANumberTwice(t *testing.T) {
	t.Parallel()
	node := harness.Start(t)
	o := newOutsider(t, node)
	older := backUp(t, node)
	o.live(node)
	newer := backUp(t, node)
	o.live(node)

	restore := func(what, file string) {
		t.Log(what)
		node.Stop()
		node = restored(t, file, nil)
		o.live(node)
	}
	restore("a backup", older)
	restore("the same again", older)
	restore("a later one of the first cluster", newer)
	ofRestored := backUp(t, node)
	o.live(node)
	restore("a backup of a restored cluster", ofRestored)

	t.Log("a restart skips nothing")
	before := o.cursor
	node.Crash()
	if o.live(node); o.cursor != before+2 {
		t.Fatalf("two after %d is %d", before, o.cursor)
	}
}

func TestARecoveryFromANodeThatWasBehindGivesNoNumberTwice(t *testing.T) {
	t.Parallel()
	c := harness.StartCluster(t, 3)
	o := newOutsider(t, c[0])
	o.live(c[0])
	c.AwaitIdentical(t)
	c[2].Stop()
	o.live(c[0])
	c[0].Kill()
	c[1].Kill()

	c[2].Run("cluster", "recover")
	c[2].Start()
	o.live(c[2])
}

func TestALostCursorNeitherSkipsNorConfirmsAnything(t *testing.T) {
	t.Parallel()
	old := harness.Start(t)
	o := newOutsider(t, old)
	o.org.Notify("c-1", "kept")
	file := backUp(t, old)
	old.Stop()
	const lost = 3 // as far as the app had come since

	node := restored(t, file, nil)
	app := node.As(o.erika.Token)
	expectState := func(id string, want api.DeliveryState) {
		t.Helper()
		var delivery api.Delivery
		node.As(o.org.Token).Get(harness.NotificationPath("c-1") + "/" + id).Expect(http.StatusOK).Into(&delivery)
		if delivery.State != want {
			t.Fatalf("%s is %s, want %s", id, delivery.State, want)
		}
	}
	for _, subject := range []string{"one", "two", "three"} {
		o.org.NotifyVia(node, "c-1", subject)
	}
	for _, mark := range []string{"ack", "read"} {
		app.Post(fmt.Sprintf("/api/v1/users/me/notifications/%d/%s", lost, mark), nil).Expect(http.StatusNoContent)
	}
	for _, id := range []string{"kept", "one", "two"} {
		expectState(id, api.DeliveryStateStored)
	}

	t.Log("what was not acknowledged is replayed, without a gap frame, and can be acknowledged")
	phone := app.Connect(fmt.Sprint("?after=", lost))
	first := phone.Head - 2
	for _, seq := range []uint64{1, first, first + 1, first + 2} {
		phone.Expect("notification", seq)
	}
	phone.Send(`{"type":"ack","seq":%d}`, lost)
	phone.Send(`{"type":"ack","seq":1}`)
	phone.Sync()
	expectState("kept", api.DeliveryStateDelivered)
	expectState("one", api.DeliveryStateStored)

	t.Log("another device's acknowledgement hides nothing new")
	phone.Send(`{"type":"ack","seq":%d}`, phone.Head)
	phone.Sync()
	expectState("three", api.DeliveryStateDelivered)
	for _, cursor := range []uint64{1, lost, 1 << 52} {
		app.Connect(fmt.Sprint("?after=", cursor)).Expect("notification", first)
	}

	t.Log("the newest are counted across the leap")
	for last, want := range map[int]string{2: "[two three]", 200: "[kept one two three]"} {
		if got := fmt.Sprint(subjectsAt(app, fmt.Sprint("last=", last))); got != want {
			t.Errorf("the last %d are %s", last, got)
		}
	}
}

func TestRetentionGoesOnAcrossTheLeap(t *testing.T) {
	t.Parallel()
	old := harness.Start(t, "--notification-retention=1s")
	o := newOutsider(t, old)
	awaitExpiry := func(node *harness.Node) {
		harness.Eventually(t, func() error {
			if left := o.erika.SubjectsVia(node); len(left) > 0 {
				return fmt.Errorf("the inbox has %v", left)
			}
			return nil
		})
	}
	o.org.Notify("c-1", "before")
	awaitExpiry(old)
	file := backUp(t, old)
	old.Stop()

	node := harness.New(t, "serve", "--notification-retention=1s")
	node.Run("restore", file)
	node.Start()
	o.org.NotifyVia(node, "c-1", "afterwards")
	awaitExpiry(node)
	socket := node.As(o.erika.Token).Connect("?after=5")
	if gap := socket.Expect("gap", 0); gap.Next != socket.Head+1 {
		t.Fatalf("the gap ends at %d, and the head is %d", gap.Next, socket.Head)
	}
}
