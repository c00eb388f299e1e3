package notifications_test

import (
	"syscall"
	"testing"

	"github.com/coder/websocket"

	"github.com/carewire/carewire/test/harness"
	"github.com/carewire/carewire/transport/api"
)

func TestANotificationArrivesLiveAndAMissedOneAfterReconnecting(t *testing.T) {
	t.Parallel()
	node := harness.Start(t)
	org := node.AddOrganization("sunrise")
	erika := org.AddPerson("c-1", api.UserTypeClient)

	socket := erika.Connect("")
	org.Notify("c-1", "live")
	if frame := socket.Expect("notification", 1); frame.Notification.Subject != "live" || *frame.Replay {
		t.Fatalf("got %+v, replay %v", frame.Notification, *frame.Replay)
	}
	socket.Send(`{"type":"ack","seq":1}`)
	socket.Sync()

	node.Signal(syscall.SIGTERM)
	socket.ExpectClose(websocket.StatusGoingAway)
	if code := node.Wait(); code != 0 {
		t.Fatalf("exit code %d", code)
	}
	node.Start()
	org.Notify("c-1", "missed")

	socket = erika.Connect("")
	if frame := socket.Expect("notification", 2); socket.Head != 2 || frame.Notification.Subject != "missed" || !*frame.Replay {
		t.Fatalf("head %d, got %+v, replay %v", socket.Head, frame.Notification, *frame.Replay)
	}
}
