package cluster_test

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"google.golang.org/protobuf/types/known/wrapperspb"

	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/cluster/clustertest"
	"github.com/carewire/carewire/cluster/wire"
	"github.com/carewire/carewire/internal/fault"
	"github.com/carewire/carewire/internal/requestid"
)

func (w *world) must(err error) {
	w.t.Helper()
	if err != nil {
		w.t.Fatal(err)
	}
}

func TestPagesOfActorsHoldEveryMatchOnceAndInOrder(t *testing.T) {
	w := newWorld(t, cluster.Config{})
	const actors = 120
	var byID, byProcessed []string
	for i := range actors {
		byID = append(byID, strconv.Itoa(i))
		for range 1 + i%3 {
			w.expect(byID[i], "get", 0)
		}
	}
	for rest := 2; rest >= 0; rest-- {
		for i := rest; i < actors; i += 3 {
			byProcessed = append(byProcessed, byID[i])
		}
	}

	for name, c := range map[string]struct {
		query *wire.ListActors
		want  []string
	}{
		"by id":        {&wire.ListActors{Limit: 7}, byID},
		"by processed": {&wire.ListActors{Limit: 11, Sort: wire.ListActors_PROCESSED}, byProcessed},
		"by prefix":    {&wire.ListActors{Limit: 1, IdPrefix: "10"}, append([]string{"10"}, byID[100:110]...)},
		"working":      {&wire.ListActors{Limit: 5, Working: true}, nil},
	} {
		var got []string
		for {
			page, err := w.FindActors(t.Context(), c.query)
			w.must(err)
			for _, c.query.After = range page.Actors {
				got = append(got, c.query.After.Id)
			}
			if int(page.Total) != len(c.want) || int(page.More) != len(c.want)-len(got) {
				t.Fatalf("%s: %d in all and %d more after %d of %d", name, page.Total, page.More, len(got), len(c.want))
			}
			if page.More == 0 {
				break
			}
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

func TestARestartKeepsToldMessagesInOrderAndAStopRecordsTheirLoss(t *testing.T) {
	w := newWorld(t, cluster.Config{})
	defer close(w.release)
	tell := func(texts ...string) {
		for _, text := range texts {
			w.must(w.Tell(address("a"), wrapperspb.String(text)))
		}
	}
	tell("block", "note 1", "note 2")
	<-w.entered
	w.must(w.RestartActor(t.Context(), address("a")))
	tell("note 3", "block", "note a care secret")
	w.awaitNotes("1 2 3")

	<-w.entered
	w.must(w.StopActor(t.Context(), address("a")))
	dead, _ := w.DeadLetters(t.Context())
	if len(dead) != 1 || dead[0].To != "counter/a" || dead[0].Message != "StringValue" || strings.Contains(dead[0].String(), "secret") {
		t.Fatalf("the dead letters are %v", dead)
	}
}

func TestATimerThatAnActorIsStuckInFiresAgainAfterARestart(t *testing.T) {
	w := newWorld(t, cluster.Config{})
	w.expect("a", "timer block", 0)
	w.Clock.Advance(time.Hour)
	<-w.entered
	w.awaitActor("a", "the timer's message", func(info *wire.ActorInfo) bool { return info.Current == "timer StringValue" })

	w.must(w.RestartActor(t.Context(), address("a")))
	<-w.entered
	close(w.release)
	w.awaitActor("a", "no timer", func(info *wire.ActorInfo) bool { return info.TimerCount == 0 })
	w.expect("a", "get", 1)
}

func TestAnOperatorRetriesAndDropsLetters(t *testing.T) {
	w := newWorld(t, cluster.Config{})
	w.failing.Store(true)
	for _, text := range []string{"note 1", "note 2", "note 3", "refuse"} {
		w.expect("a", "send b "+text, 0)
	}
	var lane cluster.Lane
	clustertest.Eventually(t, func() error {
		w.must(w.EachLane(cluster.Address{}, func(each cluster.Lane) { lane = each }))
		if !lane.Stuck || len(lane.Letters) != 4 || lane.Letters[0].LastError != "not now" {
			return fmt.Errorf("the lane is %+v", lane)
		}
		return nil
	})

	w.must(w.DropLetter(t.Context(), address("a"), lane.Letters[2].ID))
	w.must(w.DropLetter(t.Context(), address("a"), lane.Letters[0].ID))
	if err := w.DropLetter(t.Context(), address("a"), lane.Letters[0].ID); !fault.Has(err, fault.NotFound) {
		t.Fatalf("dropping a letter twice: %v", err)
	}
	if lanes, err := w.RetryOutbox(t.Context(), address("a")); lanes != 1 || err != nil {
		t.Fatalf("retried %d lanes: %v", lanes, err)
	}
	clustertest.Eventually(t, func() error {
		w.must(w.EachLane(address("a"), func(each cluster.Lane) { lane = each }))
		if lane.Letters[0].Attempts == 0 { // until then, the dropped letter may be under way
			return errors.New("the second letter has not been tried")
		}
		return nil
	})
	w.failing.Store(false)
	w.awaitActor("a", "an empty outbox", func(info *wire.ActorInfo) bool { return info.Outbox == 0 && info.TimerCount == 0 })
	w.awaitNotes("2")

	w.expect("c", "timer refuse", 0)
	w.Clock.Advance(time.Hour)
	w.awaitActor("c", "no timer", func(info *wire.ActorInfo) bool { return info.TimerCount == 0 })
	dead, _ := w.DeadLetters(t.Context())
	var got []string
	for _, letter := range dead {
		got = append(got, letter.Type+" "+letter.Reason)
	}
	want := []string{"timer refused: invalid", "letter refused: invalid", "letter dropped by an operator", "letter dropped by an operator"}
	if !slices.Equal(got, want) {
		t.Fatalf("the dead letters are %q, want %q", got, want)
	}
}

func TestATraceHasOnlyItsActorsTurnsAndCountsWhatItsReaderMissed(t *testing.T) {
	w := newWorld(t, cluster.Config{})
	after := map[string]uint64{}
	read := func() *wire.Trace {
		parts, _, err := w.ReadTrace(t.Context(), address("a"), after)
		w.must(err)
		after[parts[0].Node] = parts[0].Position
		return parts[0]
	}
	w.expect("a", "add", 1)
	if first := read(); len(first.Turns) > 0 {
		t.Fatalf("turns from before the trace: %v", first.Turns)
	}

	w.must(w.Do(requestid.With(t.Context(), "sample-id"), address("a"), wrapperspb.String("add")))
	w.expect("b", "add", 1)
	w.expectFault("a", "refuse", fault.Invalid)
	turns := read().Turns
	if len(turns) != 2 || turns[0].RequestId != "sample-id" || turns[0].Committing.AsDuration() <= 0 || turns[1].Outcome != "invalid" {
		t.Fatalf("the turns are %v", turns)
	}

	const flood = 5000
	for i := range flood {
		if w.expect("a", "get", 2); i%100 == 0 {
			_, _, err := w.ReadTrace(t.Context(), address("a"), nil) // another reader, who keeps the lease
			w.must(err)
		}
	}
	last := read()
	if seen := len(last.Turns); last.Missed == 0 || seen+int(last.Missed) != flood {
		t.Fatalf("%d turns seen and %d missed of %d", seen, last.Missed, flood)
	}
}

func BenchmarkListing100000Actors(b *testing.B) {
	idle := func(struct{}, *cluster.Turn, *command) (*cluster.Done, error) { return nil, nil }
	kind := cluster.NewKind("counter", func(*cluster.Turn) (struct{}, error) { return struct{}{}, nil }, cluster.On(idle))
	node := clustertest.Start(b, cluster.Config{Kinds: []*cluster.Kind{kind}, IdleAfter: time.Hour})
	for i := range 100_000 {
		if err := node.Do(b.Context(), address(strconv.Itoa(i)), &command{}); err != nil {
			b.Fatal(err)
		}
	}
	find := func(query *wire.ListActors) func() error {
		return func() error { _, err := node.FindActors(b.Context(), query); return err }
	}
	for _, c := range []struct {
		name string
		run  func() error
	}{
		{"first 100", find(&wire.ListActors{Limit: 100})},
		{"busiest 20", find(&wire.ListActors{Limit: 20, Sort: wire.ListActors_BUSY})},
		{"all", func() error { _, err := node.ListActors(b.Context(), "", ""); return err }},
		{"metrics", func() error { node.Stats(); return nil }},
	} {
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				if err := c.run(); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
