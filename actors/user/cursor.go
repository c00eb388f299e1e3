package user

import (
	"time"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/internal/fault"
)

// ackDelay is how long acknowledgements are collected before one write stores
// them. A crash in that time means a replay, never a loss.
const ackDelay = 2 * time.Second

// cursors say where an inbox stands: expired <= head, and saved <= acked <= head.
type cursors struct {
	head    uint64
	expired uint64
	acked   uint64
	saved   uint64 // acked, as far as it is stored
	saving  bool   // a SaveAck is on its way
}

func stateKey(id uint64) string { return model.UserActor(id).Key("inbox-state") }

// loadCursors finds the head at the end of the inbox, which spares each
// notification a write.
func loadCursors(r cluster.Reader, id uint64) (cursors, error) {
	state, err := cluster.Get[*model.InboxState](r, stateKey(id))
	if err != nil {
		return cursors{}, err
	}
	last, err := cluster.First[*model.InboxEntry](r, cluster.Range{Prefix: inboxPrefix(id), Reverse: true})
	return cursors{
		head:    max(last.GetSeq(), state.GetExpired()),
		expired: state.GetExpired(),
		acked:   state.GetAcked(),
		saved:   state.GetAcked(),
	}, err
}

func (u *user) ack(t *cluster.Turn, m *model.Ack) (*cluster.Done, error) {
	if m.Seq > u.inbox.head {
		return nil, fault.New(fault.Invalid, "seq: %d is beyond the newest notification, %d", m.Seq, u.inbox.head)
	}
	if m.Seq <= u.inbox.acked {
		return nil, nil
	}
	if !u.inbox.saving {
		t.Soon("ack", ackDelay, &model.SaveAck{})
	}
	t.Then(func() { u.inbox.acked, u.inbox.saving = m.Seq, true })
	return nil, nil
}

func (u *user) saveAck(t *cluster.Turn, _ *model.SaveAck) (*cluster.Done, error) {
	u.inbox.saving = false
	u.Flush(t)
	return nil, nil
}

func (u *user) readCursor(t *cluster.Turn, _ *model.ReadCursor) (*model.Cursor, error) {
	u.Flush(t)
	return &model.Cursor{Head: u.inbox.head, Acked: u.inbox.acked}, u.present()
}

// Flush implements [cluster.Flusher].
func (u *user) Flush(t *cluster.Turn) {
	if u.inbox.acked > u.inbox.saved {
		u.saveCursors(t, u.inbox.expired)
	}
}

func (u *user) saveCursors(t *cluster.Turn, expired uint64) {
	acked := u.inbox.acked
	t.Put(stateKey(u.id), &model.InboxState{Acked: acked, Expired: expired})
	t.Then(func() { u.inbox.saved, u.inbox.expired = acked, expired })
}
