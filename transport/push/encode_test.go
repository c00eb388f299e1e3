package push

import (
	"encoding/json"
	"flag"
	"reflect"
	"testing"
	"time"

	"google.golang.org/protobuf/types/known/timestamppb"
	"pgregory.net/rapid"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/actors/user/inbox"
	"github.com/carewire/carewire/transport/api"
	"github.com/carewire/carewire/transport/convert"
)

func init() { _ = flag.Set("rapid.seed", "1") } // unless the command line names another

func expectFrame(t interface{ Fatalf(string, ...any) }, event inbox.Event, frame Frame) {
	want, err := json.Marshal(frame)
	if got := appendEvent(nil, event); err != nil || string(got) != string(want) {
		t.Fatalf("got  %s\nwant %s, %v", got, want, err)
	}
}

func TestAnEventIsWrittenAsEncodingJSONWouldWriteItsFrame(t *testing.T) {
	expectFrame(t, inbox.Event{Type: inbox.Read, Seq: 7}, Frame{Type: "read", Seq: 7})
	expectFrame(t, inbox.Event{Type: inbox.Retracted, Seq: 7}, Frame{Type: "retracted", Seq: 7})
	expectFrame(t, inbox.Event{Type: inbox.Gap, Seq: 7}, Frame{Type: "gap", Next: 7})

	text := rapid.OneOf(rapid.Just(""), rapid.String(), rapid.StringMatching(`[ -~]{1,3}`), rapid.Just("\xff\u2028"))
	rapid.Check(t, func(t *rapid.T) {
		entry := &model.InboxEntry{
			Seq:    rapid.Uint64Min(1).Draw(t, "seq"),
			Sender: &model.Sender{OrganizationId: text.Draw(t, "organization")},
			Stored: timestamppb.New(time.UnixMilli(rapid.Int64Range(0, 1<<42).Draw(t, "stored"))),
			Notification: &model.Notification{
				Id: text.Draw(t, "id"), Subject: text.Draw(t, "subject"), Description: text.Draw(t, "description"),
				CareMissionId: text.Draw(t, "mission"), TaskId: text.Draw(t, "task"), Priority: text.Draw(t, "priority"),
				PersonId: rapid.Uint64().Draw(t, "person"),
			},
		}
		if rapid.Bool().Draw(t, "read") {
			entry.Read = entry.Stored
		}
		replay := rapid.Bool().Draw(t, "replay")
		expectFrame(t, inbox.Event{Type: inbox.Arrived, Seq: entry.Seq, Entry: entry, Replay: replay},
			Frame{Type: "notification", Seq: entry.Seq, Replay: &replay, Notification: new(convert.InboxNotificationToAPI(entry))})
	})
}

func TestNoFieldOfANotificationIsLeftOut(t *testing.T) {
	var full api.InboxNotification
	for _, field := range reflect.ValueOf(&full).Elem().Fields() {
		if field.Kind() == reflect.String {
			field.SetString("set")
		}
	}
	if want, _ := json.Marshal(full); string(appendNotification(nil, full)) != string(want) {
		t.Fatalf("got  %s\nwant %s", appendNotification(nil, full), want)
	}
}
