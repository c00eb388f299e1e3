package cluster

import (
	"cmp"
	"context"
	"fmt"
	"strconv"
	"strings"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/carewire/carewire/cluster/wire"
	"github.com/carewire/carewire/internal/fault"
)

// stuckAfter is how long a letter may be under way before it counts as stuck.
const stuckAfter = 10 * time.Second

// Lane is what an operator sees of one lane of an outbox.
type Lane struct {
	Owner   Address
	Name    string
	Letters []LetterInfo // in order; only the first is under way
	NextTry time.Time
	// Stuck says that the first letter has failed, or has taken too long.
	Stuck bool
}

// LetterInfo is a letter without its content.
type LetterInfo struct {
	ID        string // unique in its outbox
	To        Address
	Message   string
	Posted    time.Time
	Attempts  int
	LastError string

	key string
}

func outboxPrefix(owner Address) string { return Key(outboxTable, owner.Kind, owner.ID, "") }

// EachLane visits the lanes of one actor's outbox, or of all if owner is the
// zero address. Every node has them all, so no other is asked.
func (n *Node) EachLane(owner Address, visit func(Lane)) error {
	prefix := outboxTable + "/"
	if owner != (Address{}) {
		if err := n.checkKind(owner.Kind); err != nil {
			return err
		}
		prefix = outboxPrefix(owner)
	}
	var lane Lane
	var readErr error
	finish := func() {
		if len(lane.Letters) == 0 {
			return
		}
		timer, err := Get[*wire.Timer](n, timerKey(lane.Owner, outboxTimer+lane.Name))
		if readErr = cmp.Or(readErr, err); timer != nil {
			lane.NextTry = timer.Due.AsTime()
		}
		first := lane.Letters[0]
		lane.Stuck = first.Attempts > 0 || n.Now().Sub(first.Posted) > stuckAfter
		visit(lane)
	}
	err := n.Scan(Range{Prefix: prefix}, func(key string, value []byte) bool {
		parts := strings.Split(key, "/")
		owner, name := Address{Kind: parts[1], ID: unescapePart(parts[2])}, unescapePart(parts[3])
		if owner != lane.Owner || name != lane.Name {
			finish()
			lane = Lane{Owner: owner, Name: name}
		}
		letter, err := Decode[*wire.Letter](value)
		if readErr = cmp.Or(readErr, err); err == nil {
			lane.Letters = append(lane.Letters, letterInfo(key, letter))
		}
		return readErr == nil
	})
	finish()
	return cmp.Or(err, readErr)
}

func letterInfo(key string, letter *wire.Letter) LetterInfo {
	// The key ends with the sender's version and the letter's place in its batch.
	const digits = 16
	version, _ := strconv.ParseUint(key[len(key)-2*digits:len(key)-digits], 16, 64)
	index, _ := strconv.ParseUint(key[len(key)-digits:], 16, 64)
	return LetterInfo{
		ID:        fmt.Sprintf("%d-%d", version, index),
		To:        Address{Kind: letter.ToKind, ID: letter.ToId},
		Message:   packedName(letter.Message),
		Posted:    letter.Posted.AsTime(),
		Attempts:  int(letter.Attempts),
		LastError: letter.LastError,
		key:       key,
	}
}

// RetryOutbox has an actor send the first letter of each lane now, without
// waiting out its back-off. It returns how many those are.
func (n *Node) RetryOutbox(ctx context.Context, owner Address) (int, error) {
	changed, err := askOwner[*wire.OutboxChanged](ctx, n, owner, &wire.ChangeOutbox{Kind: owner.Kind, Id: owner.ID})
	return int(changed.GetLetters()), err
}

// DropLetter has an actor give up one letter. One that is under way may still arrive.
func (n *Node) DropLetter(ctx context.Context, owner Address, id string) error {
	if id == "" {
		return fault.New(fault.Invalid, "letter: is missing")
	}
	_, err := askOwner[*wire.OutboxChanged](ctx, n, owner, &wire.ChangeOutbox{Kind: owner.Kind, Id: owner.ID, Drop: id})
	return err
}

// changeOutbox takes a turn of the actor, because only it may write its outbox.
func (n *Node) changeOutbox(ctx context.Context, m *wire.ChangeOutbox) (*wire.OutboxChanged, error) {
	owner := Address{Kind: m.Kind, ID: m.Id}
	if err := n.checkExists(owner); err != nil {
		return nil, err
	}
	change := func(t *Turn) (proto.Message, error) {
		var lanes []Lane
		if err := n.EachLane(owner, func(lane Lane) { lanes = append(lanes, lane) }); err != nil {
			return nil, err
		}
		if m.Drop != "" {
			return &wire.OutboxChanged{Letters: 1}, t.dropLetter(lanes, m.Drop)
		}
		return &wire.OutboxChanged{Letters: uint32(len(lanes))}, t.retryLanes(lanes)
	}
	return typed[*wire.OutboxChanged](n.call(owner, &request{ctx: ctx, name: "outbox", handle: change}))
}

func (t *Turn) retryLanes(lanes []Lane) error {
	const lanesPerBatch = 100
	for i, lane := range lanes {
		if err := t.resumeLane(lane.Name, ""); err != nil {
			return err
		}
		if (i+1)%lanesPerBatch == 0 {
			t.fail(t.Commit())
		}
	}
	return nil
}

func (t *Turn) dropLetter(lanes []Lane, id string) error {
	for _, lane := range lanes {
		for i, info := range lane.Letters {
			if info.ID != id {
				continue
			}
			letter, err := Get[*wire.Letter](t, info.key)
			if err != nil {
				return err
			}
			t.Delete(info.key)
			t.buryLetter(letter, "dropped by an operator")
			t.Then(func() {
				t.Log().Warn("a letter was dropped on request", "to", info.To.String(), "message", info.Message)
			})
			if i > 0 {
				return nil
			}
			return t.resumeLane(lane.Name, info.key)
		}
	}
	return fault.New(fault.NotFound, "letter: %s has no letter %q; it may have been delivered meanwhile", t.Self(), id)
}
