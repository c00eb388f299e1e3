package cluster

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/known/anypb"
	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/carewire/carewire/cluster/wire"
)

// A durable timer is two rows: the timer under its actor, and an empty row in
// the index by due time that the scheduler reads.
const (
	timerTable = "_timer"
	duePrefix  = "_due/"

	// The base's own timers have these prefixes, and no message.
	expiryTimer = "~expire:"
	outboxTimer = "~outbox:"
)

func timerKey(owner Address, name string) string {
	return Key(timerTable, owner.Kind, owner.ID, name)
}

// alarm is a row of the due index.
type alarm struct {
	due   time.Time
	owner Address
	name  string
}

func dueKey(due time.Time) string { return duePrefix + Num(uint64(due.UnixMilli())) }

func (a alarm) key() string {
	return dueKey(a.due) + "/" + Key(a.owner.Kind, a.owner.ID, a.name)
}

func parseAlarm(key string) alarm {
	parts := strings.Split(key, "/")
	millis, _ := strconv.ParseInt(parts[1], 16, 64)
	return alarm{
		due:   time.UnixMilli(millis),
		owner: Address{Kind: parts[2], ID: unescapePart(parts[3])},
		name:  unescapePart(parts[4]),
	}
}

// SetTimer stages a durable timer, replacing any with that name. At its time,
// or as soon after as the cluster can, it activates the actor with msg. The
// timer ends with the commit of the turn that handles it; if that fails with
// anything but a final fault, it fires again.
func (t *Turn) SetTimer(name string, due time.Time, msg proto.Message) {
	message, err := anypb.New(msg)
	t.fail(err)
	t.setTimer(name, due, message)
}

// PutUntil stages a row that the base deletes at the given time. Readers must
// still check the expiry themselves, because the deletion may be late.
func (t *Turn) PutUntil(key string, row proto.Message, expiry time.Time) {
	t.Put(key, row)
	t.setTimer(expiryTimer+key, expiry, nil)
}

// DeleteEarly stages the removal of a row stored by [Turn.PutUntil].
func (t *Turn) DeleteEarly(key string) {
	t.Delete(key)
	t.CancelTimer(expiryTimer + key)
}

// HasTimer reports whether a durable timer is set.
func (t *Turn) HasTimer(name string) bool { return t.timer(name) != nil }

// CancelTimer stages the removal of a durable timer, if it is set.
func (t *Turn) CancelTimer(name string) {
	if timer := t.timer(name); timer != nil {
		t.Delete(timerKey(t.Self(), name))
		t.Delete(alarm{timer.Due.AsTime(), t.Self(), name}.key())
	}
}

func (t *Turn) timer(name string) *wire.Timer {
	timer, err := Get[*wire.Timer](t, timerKey(t.Self(), name))
	t.fail(err)
	return timer
}

func (t *Turn) setTimer(name string, due time.Time, message *anypb.Any) {
	if due.Before(t.now) {
		due = t.now // the scheduler does not look far back
	}
	due = due.Truncate(time.Millisecond)
	t.CancelTimer(name)
	t.Put(timerKey(t.Self(), name), &wire.Timer{Due: timestamp(due), Message: message})
	t.Put(alarm{due, t.Self(), name}.key(), &Done{})
}

// ring is the turn in which a timer fires.
func (a alarm) ring(t *Turn) (proto.Message, error) {
	timer := t.timer(a.name)
	if timer == nil || !timer.Due.AsTime().Equal(a.due) {
		return nil, nil // cancelled or moved since the scheduler saw it
	}
	if key, ok := strings.CutPrefix(a.name, expiryTimer); ok {
		t.Delete(key)
		return nil, nil
	}
	if lane, ok := strings.CutPrefix(a.name, outboxTimer); ok {
		return nil, t.resumeLane(lane, "")
	}
	msg, err := timer.Message.UnmarshalNew()
	if err != nil {
		return nil, fmt.Errorf("read a timer's message: %w", err)
	}
	t.rename("timer " + messageName(msg))
	return t.actor.dispatch(t, msg)
}

// clear ends the timer, unless its handler has set it anew.
func (a alarm) clear(t *Turn) {
	if timer := t.timer(a.name); timer != nil && timer.Due.AsTime().Equal(a.due) {
		t.CancelTimer(a.name)
	}
}

func timestamp(t time.Time) *timestamppb.Timestamp { return timestamppb.New(t) }
