package inspect

import (
	"context"
	"time"

	"google.golang.org/protobuf/types/known/durationpb"

	"github.com/carewire/carewire/cluster/replica"
	"github.com/carewire/carewire/cluster/wire"
)

// Stats is one node's state at one moment. Reading it asks no other node.
type Stats struct {
	replica.Stats
	Kinds       []*wire.KindCensus
	LiveNodes   int
	Shed        uint64 // requests refused because too many waited
	DeadLetters uint64
}

// Stats describes this node.
func (in *Inspector) Stats() Stats {
	return Stats{
		Stats:       in.node.ReplicaStats(),
		Kinds:       in.census(0).Kinds,
		LiveNodes:   len(in.node.Members()),
		Shed:        in.node.Shed(),
		DeadLetters: in.deadLetters.total.Load(),
	}
}

// Census counts the actors under each node's supervisor, and names a few of each
// kind: the most restarted, and among equals those with the longest mailbox.
func (in *Inspector) Census(ctx context.Context, notable int) (nodes []*wire.Census, unreachable []string) {
	return askAll[*wire.Census](ctx, in, &wire.TakeCensus{Notable: uint32(notable)})
}

func (in *Inspector) takeCensus(_ context.Context, m *wire.TakeCensus) (*wire.Census, error) {
	return in.census(int(m.Notable)), nil
}

func (in *Inspector) census(notable int) *wire.Census {
	type tally struct {
		active, mailbox, deepest int
		longest                  time.Duration
		notable                  leaders
	}
	tallies := map[string]*tally{}
	for _, kind := range in.node.Kinds() {
		tallies[kind] = &tally{notable: leaders{limit: notable}}
	}
	in.eachMatch(&wire.ListActors{}, func(s sample) {
		t := tallies[s.address.Kind]
		t.active++
		t.mailbox += s.Mailbox
		t.deepest, t.longest = max(t.deepest, s.Mailbox), max(t.longest, s.age)
		if notable > 0 {
			s.rank = in.rank(s, wire.ListActors_RESTARTS, work{})<<32 | uint64(s.Mailbox)
			t.notable.offer(s)
		}
	})

	census := &wire.Census{Node: in.node.Name()}
	for _, kind := range in.node.Kinds() {
		t := tallies[kind]
		counted := &wire.KindCensus{
			Kind:           kind,
			Active:         uint32(t.active),
			Mailbox:        uint32(t.mailbox),
			DeepestMailbox: uint32(t.deepest),
			LongestTurn:    durationpb.New(t.longest),
			Restarts:       in.restarts.ofKind(kind),
		}
		for _, s := range t.notable.sorted() {
			counted.Notable = append(counted.Notable, in.info(s))
		}
		census.Kinds = append(census.Kinds, counted)
	}
	return census
}
