package user

import (
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/internal/fault"
)

func inboxPrefix(id uint64) string   { return model.UserActor(id).Key("inbox", "") }
func entryKey(id, seq uint64) string { return model.UserActor(id).Key("inbox", cluster.Num(seq)) }

func refKey(id uint64, sender *model.Sender, notificationID string) string {
	return model.UserActor(id).Key("notification", sender.GetOrganizationId(), sender.GetSource(), notificationID)
}

// entriesAfter selects the entries of an inbox that follow seq.
func entriesAfter(id, seq uint64) cluster.Range {
	return cluster.Range{Prefix: inboxPrefix(id), From: entryKey(id, seq) + "\x00"}
}

// readPage returns the entries that follow seq: few enough to hold in memory
// for each socket, and to write in one batch.
func readPage(r cluster.Reader, id, seq uint64) ([]*model.InboxEntry, error) {
	const maxEntries, maxBytes = 128, 64 << 10
	var page []*model.InboxEntry
	size := 0
	for entry, err := range cluster.Rows[*model.InboxEntry](r, entriesAfter(id, seq)) {
		if err != nil {
			return nil, err
		}
		page, size = append(page, entry), size+proto.Size(entry)
		if len(page) == maxEntries || size >= maxBytes {
			break
		}
	}
	return page, nil
}

func (u *user) deliver(t *cluster.Turn, m *model.Deliver) (*cluster.Done, error) {
	if here, err := u.receives(t, m); !here {
		return nil, err
	}
	notification := m.Notification
	if notification.PersonId == 0 {
		notification = proto.CloneOf(notification)
		notification.PersonId = u.id
	}
	helpers, err := u.listeners(t, m.Sender)
	if err != nil {
		return nil, err
	}
	added, err := u.add(t, u.nextEntry(t, m.Sender, notification, helpers))
	if added {
		for _, helper := range helpers {
			t.Send(model.UserActor(helper), &model.Deliver{Sender: u.relayed(m.Sender), Notification: notification})
		}
	}
	return nil, err
}

func (u *user) nextEntry(t *cluster.Turn, sender *model.Sender, notification *model.Notification, helpers []uint64) *model.InboxEntry {
	return &model.InboxEntry{
		Seq:          u.inbox.head + 1,
		Sender:       sender,
		Notification: notification,
		Stored:       timestamppb.New(t.Now()),
		ForwardedTo:  helpers,
	}
}

// add stages the inbox's next entry, unless its sender has used its id before.
func (u *user) add(t *cluster.Turn, entry *model.InboxEntry) (added bool, err error) {
	key := refKey(u.id, entry.Sender, entry.Notification.Id)
	if _, seen, err := t.Get(key); seen || err != nil {
		return false, err
	}
	t.Put(key, &model.InboxRef{Seq: entry.Seq})
	t.Put(entryKey(u.id, entry.Seq), entry)
	if entry.Seq == u.inbox.expired+1 {
		u.pruneLater(t, entry)
	}
	u.pushLater(t, entry)
	t.Then(func() { u.inbox.head = entry.Seq })
	return true, nil
}

func (u *user) retract(t *cluster.Turn, m *model.Retract) (*cluster.Done, error) {
	if here, err := u.receives(t, m); !here {
		return nil, err
	}
	entry, err := u.sentEntry(t, m.Sender, m.Id)
	if err != nil || entry.Retracted {
		return nil, err
	}
	for _, helper := range entry.ForwardedTo {
		t.Send(model.UserActor(helper), &model.Retract{Sender: u.relayed(m.Sender), Id: m.Id})
	}
	entry.Retracted, entry.Notification = true, &model.Notification{Id: m.Id}
	t.Put(entryKey(u.id, entry.Seq), entry)
	return nil, nil
}

func (u *user) track(t *cluster.Turn, m *model.Track) (*model.Delivery, error) {
	entry, err := u.sentEntry(t, m.Sender, m.Id)
	if err != nil {
		return nil, err
	}
	u.Flush(t) // what a sender has been told must not be taken back by a crash
	return &model.Delivery{
		Id:        m.Id,
		Seq:       entry.Seq,
		State:     stateOf(entry, u.inbox.acked),
		Stored:    entry.Stored,
		Read:      entry.Read,
		Retracted: entry.Retracted,
	}, nil
}

func stateOf(entry *model.InboxEntry, acked uint64) string {
	switch {
	case entry.Read != nil:
		return model.StateRead
	case entry.Seq <= acked:
		return model.StateDelivered
	}
	return model.StateStored
}

// sentEntry finds an entry by the id that its sender gave it.
func (u *user) sentEntry(t *cluster.Turn, sender *model.Sender, id string) (*model.InboxEntry, error) {
	if err := u.present(); err != nil {
		return nil, err
	}
	ref, err := cluster.Get[*model.InboxRef](t, refKey(u.id, sender, id))
	if err != nil {
		return nil, err
	}
	if ref == nil {
		return nil, fault.New(fault.NotFound, "id: the person has no notification with this id, or it is past retention")
	}
	return cluster.Get[*model.InboxEntry](t, entryKey(u.id, ref.Seq))
}

func (u *user) markRead(t *cluster.Turn, m *model.MarkRead) (*cluster.Done, error) {
	if m.Seq == 0 || m.Seq > u.inbox.head {
		return nil, fault.New(fault.NotFound, "seq: there is no notification %d; the newest is %d", m.Seq, u.inbox.head)
	}
	entry, err := cluster.Get[*model.InboxEntry](t, entryKey(u.id, m.Seq))
	if entry == nil || entry.Read != nil || entry.Retracted {
		return nil, err
	}
	entry.Read = timestamppb.New(t.Now())
	t.Put(entryKey(u.id, m.Seq), entry)
	return nil, nil
}
