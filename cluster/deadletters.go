package cluster

import (
	"context"
	"errors"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/asynkron/protoactor-go/actor"
	"google.golang.org/protobuf/types/known/anypb"

	"github.com/carewire/carewire/cluster/wire"
	"github.com/carewire/carewire/internal/fault"
)

// maxDeadLetters is how many a node remembers, until it stops.
const maxDeadLetters = 1000

// deadLetters records what will never be handled: its type and why, but not its content.
type deadLetters struct {
	total atomic.Uint64

	mu     sync.Mutex
	recent ring[*wire.DeadLetter]
}

// DeadLetters returns what all nodes remember, newest first.
func (n *Node) DeadLetters(ctx context.Context) (letters []*wire.DeadLetter, unreachable []string) {
	parts, unreachable := askNodes[*wire.DeadLetters](ctx, n, n.Members(), nodePatience, &wire.ListDeadLetters{})
	for _, part := range parts {
		letters = append(letters, part.Letters...)
	}
	slices.SortFunc(letters, func(a, b *wire.DeadLetter) int { return b.At.AsTime().Compare(a.At.AsTime()) })
	return letters, unreachable
}

func (n *Node) listDeadLetters(context.Context, *wire.ListDeadLetters) (*wire.DeadLetters, error) {
	n.deadLetters.mu.Lock()
	defer n.deadLetters.mu.Unlock()
	return &wire.DeadLetters{Letters: n.deadLetters.recent.last(maxDeadLetters)}, nil
}

func (n *Node) bury(letter *wire.DeadLetter) {
	letter.At, letter.Node = timestamp(n.Now()), n.Name()
	n.deadLetters.total.Add(1)
	n.deadLetters.mu.Lock()
	defer n.deadLetters.mu.Unlock()
	n.deadLetters.recent.add(letter, maxDeadLetters)
}

// buryLetter records a letter that this turn removes unhandled.
func (t *Turn) buryLetter(letter *wire.Letter, reason string) {
	dead := &wire.DeadLetter{
		Type:    "letter",
		From:    t.actor.name,
		To:      Key(letter.ToKind, letter.ToId),
		Message: packedName(letter.Message),
		Reason:  reason,
	}
	t.Then(func() { t.Node().bury(dead) })
}

func (n *Node) buryTimer(due alarm, cause error) {
	timer, _ := Get[*wire.Timer](n, timerKey(due.owner, due.name)) // only for the name of its message
	n.bury(&wire.DeadLetter{Type: "timer", To: due.owner.String(), Message: packedName(timer.GetMessage()), Reason: refusal(cause)})
}

func (n *Node) buryMessage(to Address, message string, cause error) {
	reason := refusal(cause)
	if errors.Is(cause, errNotHandled) {
		reason = "the actor has stopped or moved"
	} else if errors.Is(cause, errBusy) {
		reason = "the mailbox is full"
	}
	n.bury(&wire.DeadLetter{Type: "message", To: to.String(), Message: message, Reason: reason})
}

// noticeLostEnvelope sees Proto.Actor's events. An envelope with a sender is no
// loss, because the sender is told.
func (n *Node) noticeLostEnvelope(event any) {
	lost, ok := event.(*actor.DeadLetterEvent)
	if !ok || lost.Sender != nil {
		return
	}
	if envelope, ok := actor.UnwrapEnvelopeMessage(lost.Message).(*wire.Envelope); ok && envelope.Kind != "" {
		to := Key(envelope.Kind, envelope.Id)
		n.bury(&wire.DeadLetter{Type: "message", To: to, Message: packedName(envelope.Message), Reason: "its node cannot be reached"})
	}
}

func refusal(cause error) string { return "refused: " + codeName(cause) }

var codeNames = map[fault.Code]string{
	fault.Internal:        "internal",
	fault.Invalid:         "invalid",
	fault.Unauthenticated: "unauthenticated",
	fault.Forbidden:       "forbidden",
	fault.NotFound:        "not_found",
	fault.Conflict:        "conflict",
	fault.TooLarge:        "too_large",
	fault.TooMany:         "too_many",
	fault.Unavailable:     "unavailable",
}

// codeName says what kind of failure err is. Its description may quote the message.
func codeName(err error) string { return codeNames[fault.From(err).Code] }

func packedName(message *anypb.Any) string { return string(message.MessageName().Name()) }
