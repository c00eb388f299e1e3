package inspect

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"

	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/carewire/carewire/cluster/wire"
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
func (in *Inspector) DeadLetters(ctx context.Context) (letters []*wire.DeadLetter, unreachable []string) {
	parts, unreachable := askAll[*wire.DeadLetters](ctx, in, &wire.ListDeadLetters{})
	for _, part := range parts {
		letters = append(letters, part.Letters...)
	}
	slices.SortFunc(letters, func(a, b *wire.DeadLetter) int { return b.At.AsTime().Compare(a.At.AsTime()) })
	return letters, unreachable
}

func (in *Inspector) listDeadLetters(context.Context, *wire.ListDeadLetters) (*wire.DeadLetters, error) {
	in.deadLetters.mu.Lock()
	defer in.deadLetters.mu.Unlock()
	return &wire.DeadLetters{Letters: in.deadLetters.recent.last(maxDeadLetters)}, nil
}

// Lost implements [cluster.Observer].
func (in *Inspector) Lost(letter *wire.DeadLetter) {
	letter.At, letter.Node = timestamppb.New(in.node.Now()), in.node.Name()
	in.deadLetters.total.Add(1)
	in.deadLetters.mu.Lock()
	defer in.deadLetters.mu.Unlock()
	in.deadLetters.recent.add(letter, maxDeadLetters)
}
