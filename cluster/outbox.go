package cluster

import (
	"context"
	"fmt"
	"time"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/known/anypb"

	"github.com/carewire/carewire/cluster/wire"
	"github.com/carewire/carewire/internal/fault"
	"github.com/carewire/carewire/internal/routine"
)

// An outbox is made of lanes. A lane is its letters in the order they were
// sent, and one durable timer that exists as long as a letter does. The timer
// is the retry after a failure, and the wake-up after a crash.
const (
	outboxTable = "_outbox"
	laneLease   = 3 * time.Second
	maxRetryGap = 30 * time.Second

	// While this many turns wait for their commit, an outcome waits a little
	// for those of its actor's other lanes, so that one commit stores them all.
	sharedAt       = 16
	maxSharingWait = time.Second
)

func outboxPrefix(owner Address) string { return Key(outboxTable, owner.Kind, owner.ID, "") }

func lanePrefix(owner Address, lane string) string {
	return Key(outboxTable, owner.Kind, owner.ID, lane, "")
}

// Send stages a letter to an actor, which may be the sender itself. Letters to
// one actor arrive in order, each at least once, so its handler must be
// idempotent. A letter is sent until the handler succeeds or refuses it with a
// final fault.
//
// An effect on an outside service is a letter whose handler uses [Await].
func (t *Turn) Send(to Address, msg proto.Message) { t.SendOn(to.String(), to, msg) }

// SendOn is Send with a lane of the caller's choice. Order holds within a
// lane, and a letter that keeps failing holds up only its own lane.
func (t *Turn) SendOn(lane string, to Address, msg proto.Message) {
	message, err := anypb.New(msg)
	t.fail(err)
	letter := &wire.Letter{ToKind: to.Kind, ToId: to.ID, Message: message, Posted: timestamp(t.now)}
	key := lanePrefix(t.Self(), lane) + Num(t.actor.version) + Num(uint64(len(t.writes)))
	t.Put(key, letter)
	if t.HasTimer(outboxTimer + lane) {
		t.Then(func() { delete(t.actor.sole, lane) })
		return
	}
	t.post(lane, key, letter)
	t.Then(func() {
		if t.actor.sole == nil {
			t.actor.sole = map[string]string{}
		}
		t.actor.sole[lane] = key
	})
}

// resumeLane posts the first letter after the given key, or closes the lane.
func (t *Turn) resumeLane(lane, after string) error {
	rest := Range{Prefix: lanePrefix(t.Self(), lane)}
	if after != "" {
		rest.From = after + "\x00"
	}
	var key string
	if after == "" || t.actor.sole[lane] != after {
		if err := t.Scan(rest, func(first string, _ []byte) bool { key = first; return false }); err != nil {
			return err
		}
	}
	if key == "" {
		t.CancelTimer(outboxTimer + lane)
		delete(t.actor.sole, lane) // to forget is safe, whether or not the turn commits
		return nil
	}
	letter, err := Get[*wire.Letter](t, key)
	if err == nil {
		t.post(lane, key, letter)
	}
	return err
}

// post renews the lane's timer and, after the commit, sends its first letter.
func (t *Turn) post(lane, key string, letter *wire.Letter) {
	a := t.actor
	t.setTimer(outboxTimer+lane, t.now.Add(laneLease), nil)
	t.Then(func() {
		if !a.lanes.begin(lane) {
			return
		}
		a.detach(func() *request {
			others := a.lanes.arrive(carried{lane, key, a.carry(letter)})
			if a.node.committing.Load() >= sharedAt {
				select {
				case <-others:
				case <-time.After(maxSharingWait):
				}
			}
			return a.settling()
		})
	})
}

// settling is the turn that stores the outcomes of all letters that have one.
func (a *activation) settling() *request {
	handled := false
	return &request{
		ctx:  a.ctx,
		name: "outbox",
		handle: func(t *Turn) (proto.Message, error) {
			handled = true
			for _, o := range a.lanes.take() {
				if err := t.settleLetter(o.lane, o.key, o.err); err != nil {
					return nil, err
				}
			}
			return nil, nil
		},
		reply: func(_ proto.Message, err error) {
			if !handled {
				a.lanes.take() // their timers take it from here
			}
			a.logFailure(nil, err)
		},
	}
}

func (a *activation) carry(letter *wire.Letter) error {
	msg, err := letter.Message.UnmarshalNew()
	if err != nil {
		return fmt.Errorf("read a letter's message: %w", err)
	}
	ctx, cancel := context.WithTimeout(a.ctx, maxAwait+requestTimeout)
	defer cancel()
	_, err = a.node.ask(ctx, Address{Kind: letter.ToKind, ID: letter.ToId}, msg)
	return err
}

func (t *Turn) settleLetter(lane, key string, outcome error) error {
	letter, err := Get[*wire.Letter](t, key)
	if err != nil {
		return err
	}
	if letter == nil {
		return t.resumeLane(lane, "") // removed while it was under way
	}
	if fault.Final(outcome) {
		t.buryLetter(letter, refusal(outcome))
		t.Log().Warn("a letter was refused and is dropped",
			"to", Key(letter.ToKind, letter.ToId), "message", letter.Message.MessageName().Name(),
			"code", codeName(outcome), "reason", fault.From(outcome).Reason)
	} else if outcome != nil {
		t.actor.logFailure(nil, outcome)
		failure := fault.From(outcome)
		letter.Attempts++
		letter.LastError = failure.Description
		t.Put(key, letter)
		wait := max(backOff(int(letter.Attempts), 250*time.Millisecond, maxRetryGap), failure.RetryAfter)
		t.setTimer(outboxTimer+lane, t.now.Add(wait), nil)
		return nil
	}
	t.Delete(key)
	return t.resumeLane(lane, key)
}

var errUnderWay = fault.New(fault.Unavailable, "letters are still under way; `carewire outbox list` shows any that are stuck")

// AwaitLetters returns once the letters have been handled that are under way now,
// as far as this replica knows, between an actor and the others of its kind.
func (n *Node) AwaitLetters(ctx context.Context, actor Address) error {
	var keys []string
	err := View{n}.EachLetter(Address{}, func(letter StoredLetter) bool {
		to, _ := ParseAddress(letter.Lane) // which names the receiver, unless the sender chose it
		if letter.Owner.Kind == to.Kind && (letter.Owner == actor || to == actor) {
			keys = append(keys, letter.Key)
		}
		return true
	})
	for _, key := range keys {
		for waiting := true; waiting && err == nil; {
			if _, waiting, err = n.Get(key); waiting && !routine.Sleep(ctx, 10*time.Millisecond) {
				return errUnderWay
			}
		}
	}
	return err
}
