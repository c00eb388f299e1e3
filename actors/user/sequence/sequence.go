// Package sequence hands out integer ids. Each named sequence is an actor that
// handles NextNumber, and stores the last number it has reserved.
package sequence

import (
	"context"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/cluster"
)

const (
	kind = "sequence"

	// A busy sequence reserves ever more numbers with one write, up to this
	// many. What it has not handed out when it stops is skipped.
	maxReserve = 256

	// perSecond is the most numbers that a sequence is taken to hand out. See
	// [cluster.Floor]. People dial account ids, and more would make them longer.
	perSecond = 5
)

// Kind declares the sequence actor.
func Kind() *cluster.Kind {
	return cluster.NewKind(kind, load, cluster.On((*sequence).next))
}

// Next returns a number, from 1 up, that the named sequence has never returned,
// not even in writes that a restore has lost.
func Next(ctx context.Context, node *cluster.Node, name string) (uint64, error) {
	number, err := cluster.Ask[*model.Number](ctx, node, cluster.Address{Kind: kind, ID: name}, &model.NextNumber{})
	return number.GetValue(), err
}

type sequence struct {
	last, reserved uint64
	handedOut      uint64
}

func load(t *cluster.Turn) (*sequence, error) {
	reserved, err := cluster.Get[*model.Number](t, t.Self().Key("reserved"))
	if err != nil {
		return nil, err
	}
	floor, err := cluster.Floor(t, perSecond)
	return &sequence{last: max(reserved.GetValue(), floor), reserved: reserved.GetValue()}, err
}

func (s *sequence) next(t *cluster.Turn, _ *model.NextNumber) (*model.Number, error) {
	next, reserved := s.last+1, s.reserved
	if next > reserved {
		reserved = next + min(s.handedOut/16, maxReserve)
		t.Put(t.Self().Key("reserved"), &model.Number{Value: reserved})
	}
	t.Then(func() { s.last, s.reserved, s.handedOut = next, reserved, s.handedOut+1 })
	return &model.Number{Value: next}, nil
}
