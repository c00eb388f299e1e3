package cluster

import (
	"context"
	"time"

	"google.golang.org/protobuf/types/known/durationpb"

	"github.com/carewire/carewire/cluster/replica"
	"github.com/carewire/carewire/cluster/wire"
)

// Meter is told of a node's work as it happens. It must be quick.
type Meter interface {
	// Turn is an actor's handling of one message, its commits included.
	Turn(kind string, took time.Duration, err error)
	// Commit is the wait for one batch to be durable, or to fail.
	Commit(took time.Duration)
}

type noMeter struct{}

func (noMeter) Turn(string, time.Duration, error) {}
func (noMeter) Commit(time.Duration)              {}

// SetMeter has meter told of all work from now on.
func (n *Node) SetMeter(meter Meter) { n.metered.Store(&meter) }

func (n *Node) meter() Meter {
	if meter := n.metered.Load(); meter != nil {
		return *meter
	}
	return noMeter{}
}

// Stats is one node's state at one moment. Reading it asks no other node.
type Stats struct {
	replica.Stats
	Kinds       []*wire.KindCensus
	LiveNodes   int
	Shed        uint64 // requests refused because too many waited
	DeadLetters uint64
}

// Stats describes this node.
func (n *Node) Stats() Stats {
	return Stats{
		Stats:       n.replica.Stats(),
		Kinds:       n.census(0).Kinds,
		LiveNodes:   len(n.Members()),
		Shed:        n.shed.Load(),
		DeadLetters: n.deadLetters.total.Load(),
	}
}

// Census counts the actors under each node's supervisor, and names a few of each
// kind: the most restarted, and among equals those with the longest mailbox.
func (n *Node) Census(ctx context.Context, notable int) (nodes []*wire.Census, unreachable []string) {
	return askNodes[*wire.Census](ctx, n, n.Members(), nodePatience, &wire.TakeCensus{Notable: uint32(notable)})
}

func (n *Node) takeCensus(_ context.Context, m *wire.TakeCensus) (*wire.Census, error) {
	return n.census(int(m.Notable)), nil
}

func (n *Node) census(notable int) *wire.Census {
	type tally struct {
		active, mailbox, deepest int
		longest                  time.Duration
		notable                  leaders
	}
	tallies := map[string]*tally{}
	for kind := range n.kinds {
		tallies[kind] = &tally{notable: leaders{limit: notable}}
	}
	n.eachMatch(&wire.ListActors{}, func(s sample) {
		t := tallies[s.address.Kind]
		t.active++
		t.mailbox += s.mailbox
		t.deepest, t.longest = max(t.deepest, s.mailbox), max(t.longest, s.age)
		if notable > 0 {
			s.rank = s.rankBy(wire.ListActors_RESTARTS, work{})<<32 | uint64(s.mailbox)
			t.notable.offer(s)
		}
	})

	census := &wire.Census{Node: n.Name()}
	for _, kind := range n.Kinds() {
		t := tallies[kind]
		counted := &wire.KindCensus{
			Kind:           kind,
			Active:         uint32(t.active),
			Mailbox:        uint32(t.mailbox),
			DeepestMailbox: uint32(t.deepest),
			LongestTurn:    durationpb.New(t.longest),
			Restarts:       n.restarts.ofKind(kind),
		}
		for _, s := range t.notable.sorted() {
			counted.Notable = append(counted.Notable, s.info())
		}
		census.Kinds = append(census.Kinds, counted)
	}
	return census
}
