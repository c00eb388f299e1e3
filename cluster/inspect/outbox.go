package inspect

import (
	"cmp"
	"context"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/cluster/wire"
	"github.com/carewire/carewire/internal/fault"
)

// stuckAfter is how long a letter may be under way before it counts as stuck.
const stuckAfter = 10 * time.Second

// Lane is what an operator sees of one lane of an outbox.
type Lane struct {
	Owner   cluster.Address
	Name    string
	Letters []LetterInfo // in order; only the first is under way
	NextTry time.Time
	// Stuck says that the first letter has failed, or has taken too long.
	Stuck bool
}

// LetterInfo is a letter without its content.
type LetterInfo struct {
	ID        string // unique in its outbox
	To        cluster.Address
	Message   string
	Posted    time.Time
	Attempts  int
	LastError string

	key string
}

// EachLane visits the lanes of one actor's outbox, or of all if owner is the
// zero address. Every node has them all, so no other is asked.
func (in *Inspector) EachLane(owner cluster.Address, visit func(Lane)) error {
	if owner != (cluster.Address{}) {
		if err := in.node.CheckKind(owner.Kind); err != nil {
			return err
		}
	}
	var lane Lane
	var readErr error
	finish := func() {
		if len(lane.Letters) == 0 {
			return
		}
		timer, err := in.node.LaneTimer(lane.Owner, lane.Name)
		if readErr = cmp.Or(readErr, err); timer != nil {
			lane.NextTry = timer.Due.AsTime()
		}
		first := lane.Letters[0]
		lane.Stuck = first.Attempts > 0 || in.node.Now().Sub(first.Posted) > stuckAfter
		visit(lane)
	}
	err := in.node.EachLetter(owner, func(stored cluster.StoredLetter) bool {
		if stored.Owner != lane.Owner || stored.Lane != lane.Name {
			finish()
			lane = Lane{Owner: stored.Owner, Name: stored.Lane}
		}
		letter, err := cluster.Decode[*wire.Letter](stored.Row)
		if readErr = cmp.Or(readErr, err); err == nil {
			lane.Letters = append(lane.Letters, letterInfo(stored, letter))
		}
		return readErr == nil
	})
	finish()
	return cmp.Or(err, readErr)
}

func letterInfo(stored cluster.StoredLetter, letter *wire.Letter) LetterInfo {
	return LetterInfo{
		ID:        stored.ID(),
		To:        cluster.Address{Kind: letter.ToKind, ID: letter.ToId},
		Message:   packedName(letter.Message),
		Posted:    letter.Posted.AsTime(),
		Attempts:  int(letter.Attempts),
		LastError: letter.LastError,
		key:       stored.Key,
	}
}

// RetryOutbox has an actor send the first letter of each lane now, without
// waiting out its back-off. It returns how many those are.
func (in *Inspector) RetryOutbox(ctx context.Context, owner cluster.Address) (int, error) {
	changed, err := askOwner[*wire.OutboxChanged](ctx, in, owner, &wire.ChangeOutbox{Kind: owner.Kind, Id: owner.ID})
	return int(changed.GetLetters()), err
}

// DropLetter has an actor give up one letter. One that is under way may still arrive.
func (in *Inspector) DropLetter(ctx context.Context, owner cluster.Address, id string) error {
	if id == "" {
		return fault.New(fault.Invalid, "letter: is missing")
	}
	_, err := askOwner[*wire.OutboxChanged](ctx, in, owner, &wire.ChangeOutbox{Kind: owner.Kind, Id: owner.ID, Drop: id})
	return err
}

// changeOutbox takes a turn of the actor, because only it may write its outbox.
func (in *Inspector) changeOutbox(ctx context.Context, m *wire.ChangeOutbox) (*wire.OutboxChanged, error) {
	owner := cluster.Address{Kind: m.Kind, ID: m.Id}
	if err := in.checkExists(owner); err != nil {
		return nil, err
	}
	change := func(t *cluster.Turn) (proto.Message, error) {
		var lanes []Lane
		if err := in.EachLane(owner, func(lane Lane) { lanes = append(lanes, lane) }); err != nil {
			return nil, err
		}
		if m.Drop != "" {
			return &wire.OutboxChanged{Letters: 1}, in.dropLetter(t, lanes, m.Drop)
		}
		return &wire.OutboxChanged{Letters: uint32(len(lanes))}, in.retryLanes(t, lanes)
	}
	reply, err := in.node.TakeTurn(ctx, owner, "outbox", change)
	changed, _ := reply.(*wire.OutboxChanged)
	return changed, err
}

func (in *Inspector) retryLanes(t *cluster.Turn, lanes []Lane) error {
	const lanesPerBatch = 100
	for i, lane := range lanes {
		if err := in.node.ResumeLane(t, lane.Name, ""); err != nil {
			return err
		}
		if (i+1)%lanesPerBatch == 0 {
			if err := t.Commit(); err != nil {
				return err
			}
		}
	}
	return nil
}

func (in *Inspector) dropLetter(t *cluster.Turn, lanes []Lane, id string) error {
	for _, lane := range lanes {
		for i, info := range lane.Letters {
			if info.ID != id {
				continue
			}
			letter, err := cluster.Get[*wire.Letter](t, info.key)
			if err != nil {
				return err
			}
			t.Delete(info.key)
			in.node.BuryLetter(t, letter, "dropped by an operator")
			t.Then(func() {
				t.Log().Warn("a letter was dropped on request", "to", info.To.String(), "message", info.Message)
			})
			if i > 0 {
				return nil
			}
			return in.node.ResumeLane(t, lane.Name, info.key)
		}
	}
	return fault.New(fault.NotFound, "letter: %s has no letter %q; it may have been delivered meanwhile", t.Self(), id)
}
