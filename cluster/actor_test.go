package cluster_test

import (
	"errors"
	"fmt"
	"log/slog"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/cluster/clustertest"
	"github.com/carewire/carewire/cluster/internal/countertest"
	"github.com/carewire/carewire/cluster/wire"
	"github.com/carewire/carewire/internal/fault"
)

func TestWhatWasAnsweredSurvivesARestart(t *testing.T) {
	w := countertest.Start(t, cluster.Config{})
	w.Expect("a", "add", 1)
	w.Expect("a", "add", 2)
	w.Expect("a/b", "add", 1)
	w.Restart()
	w.Expect("a", "add", 3)
	w.Expect("a/b", "get", 1)
}

func TestARefusedTurnChangesNothing(t *testing.T) {
	w := countertest.Start(t, cluster.Config{})
	w.ExpectFault("a", "refuse", fault.Invalid)
	w.Expect("a", "get", 0)
	w.Restart()
	w.Expect("a", "get", 0)
}

func TestOneOfManyRacingClaimsWins(t *testing.T) {
	w := countertest.Start(t, cluster.Config{})
	var racers []<-chan error
	for i := range 20 {
		racers = append(racers, w.Begin(fmt.Sprint(i), "claim erika"))
	}
	var winners int64
	for i, racer := range racers {
		if err := <-racer; err != nil && !fault.Has(err, fault.Conflict) {
			t.Fatal(err)
		}
		value, _ := w.Try(fmt.Sprint(i), "get")
		winners += value
	}
	if winners != 1 {
		t.Fatalf("%d actors committed", winners)
	}
}

type lockedLog struct {
	sync.Mutex
	strings.Builder
}

func (l *lockedLog) Write(p []byte) (int, error) {
	l.Lock()
	defer l.Unlock()
	return l.Builder.Write(p)
}

func TestADroppedLetterSaysWhoRefusedItAndWhyButNotWhatItHeld(t *testing.T) {
	log := &lockedLog{}
	w := countertest.Start(t, cluster.Config{Log: slog.New(slog.NewTextHandler(log, nil))})
	w.Expect("a", "send b refuse a care secret", 0)
	var said string
	clustertest.Eventually(t, func() error {
		log.Lock()
		defer log.Unlock()
		if said = log.String(); !strings.Contains(said, "is dropped") {
			return errors.New("the letter has not been dropped")
		}
		return nil
	})
	if !strings.Contains(said, `to=counter/b message=StringValue code=invalid reason="will not take …"`) || strings.Contains(said, "care secret") {
		t.Errorf("the log says:\n%s", said)
	}
}

func TestAPanicFailsOneRequestAndRestartsOneActor(t *testing.T) {
	log := &lockedLog{}
	w := countertest.Start(t, cluster.Config{Log: slog.New(slog.NewTextHandler(log, &slog.HandlerOptions{Level: slog.LevelDebug}))})
	w.Expect("a", "add", 1)
	w.Expect("b", "add", 1)

	w.ExpectFault("a", "panic", fault.Internal)
	w.ExpectFault("a", "panic", fault.Internal)
	w.Expect("a", "add", 2)
	w.Expect("b", "add", 2)
	if loads := w.Loads.Load(); loads != 4 {
		t.Errorf("%d loads, want one of b and three of a", loads)
	}
	w.AwaitActor("a", "two restarts with a stack", func(info *wire.ActorInfo) bool {
		return info.Restarts == 2 && strings.Contains(info.LastCrash.Stack, "(*counter).obey") && info.Facts["value"] == "2"
	})
	log.Lock()
	defer log.Unlock()
	if !strings.Contains(log.String(), "(*counter).obey") || strings.Contains(log.String(), "a care secret") {
		t.Errorf("the log must hold the stack and not the panic's value:\n%s", log.String())
	}
}

func TestAnIdleActorStopsAndComesBackOnDemand(t *testing.T) {
	w := countertest.Start(t, cluster.Config{IdleAfter: 10 * time.Millisecond})
	w.Expect("a", "add", 1)
	clustertest.Eventually(t, func() error {
		if active, err := w.Inspector().ListActors(t.Context(), "counter", ""); len(active) > 0 || err != nil {
			return fmt.Errorf("active: %v, %w", active, err)
		}
		return nil
	})
	w.Expect("a", "add", 2)
}

func TestAFinishedActorLeavesMemoryAtOnce(t *testing.T) {
	w := countertest.Start(t, cluster.Config{})
	w.Expect("a", "add", 1)
	w.Expect("a", "retire", 1)
	w.AwaitActor("a", "not active", func(info *wire.ActorInfo) bool { return !info.Active })
	w.Expect("a", "add", 2)
}

func TestNoRequestIsLostToAStoppingActor(t *testing.T) {
	w := countertest.Start(t, cluster.Config{IdleAfter: time.Microsecond})
	var added int64
	clustertest.Eventually(t, func() error {
		for range 20 {
			added++
			w.Expect("a", "add", added)
		}
		if w.Loads.Load() < 5 {
			return errors.New("the actor has hardly stopped")
		}
		return nil
	})
}

func TestAFullMailboxShedsAndDelaysNobodyElse(t *testing.T) {
	w := countertest.Start(t, cluster.Config{MailboxLimit: 2})
	waiting := []<-chan error{w.Begin("a", "block")}
	<-w.Entered
	waiting = append(waiting, w.Begin("a", "add"), w.Begin("a", "add"))
	clustertest.Eventually(t, func() error {
		if active, _ := w.Inspector().ListActors(t.Context(), "", ""); active[0].Mailbox != 2 {
			return errors.New("the mailbox is not full")
		}
		return nil
	})

	w.ExpectFault("a", "add", fault.Unavailable)
	w.Expect("b", "add", 1)
	close(w.Release)
	for _, done := range waiting {
		if err := <-done; err != nil {
			t.Fatal(err)
		}
	}
	w.Expect("a", "get", 3)
}

func TestAStuckActorIsShownRestartedAndFenced(t *testing.T) {
	w := countertest.Start(t, cluster.Config{})
	stuck := w.Begin("a", "block")
	<-w.Entered
	queued := w.Begin("a", "add")
	w.AwaitActor("a", "its message and mailbox", func(info *wire.ActorInfo) bool {
		return info.Current == "StringValue" && info.Mailbox > 0
	})

	if err := errors.Join(w.Inspector().RestartActor(t.Context(), countertest.Address("a")), <-queued); err != nil {
		t.Fatal(err)
	}
	w.Expect("a", "add", 2)

	// The old activation wakes, and would write 1. It is refused, and its request handled anew.
	close(w.Release)
	if err := <-stuck; err != nil {
		t.Fatal(err)
	}
	w.Expect("a", "get", 3)
}

func TestAnAwaitingActorHandlesOtherMessages(t *testing.T) {
	w := countertest.Start(t, cluster.Config{})
	awaiting := w.Begin("a", "await")
	<-w.Entered
	w.Expect("a", "add", 1)
	close(w.Release)
	if err := <-awaiting; err != nil {
		t.Fatal(err)
	}
	w.Expect("a", "get", 2)
}

func TestAwaitedWorkDoesNotResumeInARestartedActor(t *testing.T) {
	w := countertest.Start(t, cluster.Config{Log: slog.New(slog.DiscardHandler)})
	awaiting := w.Begin("a", "await")
	<-w.Entered
	w.ExpectFault("a", "panic", fault.Internal)
	close(w.Release)
	if err := <-awaiting; !fault.Has(err, fault.Unavailable) {
		t.Fatalf("got %v", err)
	}
	w.Expect("a", "get", 0)
}

func TestLettersOutliveFailuresAndARestartAndArriveInOrder(t *testing.T) {
	w := countertest.Start(t, cluster.Config{})
	w.Failing.Store(true)
	for _, text := range []string{"note 1", "refuse", "note 2", "note 3"} {
		w.Expect("a", "send b "+text, 0)
	}
	w.Expect("a", "send c add", 0)
	w.AwaitActor("a", "only the lane to b held up", func(info *wire.ActorInfo) bool { return info.Outbox == 4 })
	w.Expect("c", "get", 1)

	w.Restart()
	w.Failing.Store(false)
	w.Clock.Advance(time.Minute)
	w.AwaitNotes("1 2 3")
	w.AwaitActor("a", "nothing left", func(info *wire.ActorInfo) bool { return info.Outbox == 0 && len(info.Timers) == 0 })
}

func TestALetterThatJoinsALaneWhileItsOnlyOneIsUnderWayArrivesToo(t *testing.T) {
	w := countertest.Start(t, cluster.Config{})
	w.Expect("a", "send b block", 0)
	<-w.Entered
	w.Expect("a", "send b note joined", 0)
	close(w.Release)
	w.AwaitNotes("joined")
	w.AwaitActor("a", "nothing left", func(info *wire.ActorInfo) bool { return info.Outbox == 0 && len(info.Timers) == 0 })
}

func TestATimerWakesItsActorAfterARestartUntilItSucceeds(t *testing.T) {
	w := countertest.Start(t, cluster.Config{})
	w.Expect("a", "timer note replaced", 0)
	w.Expect("a", "timer note due", 0)
	w.Expect("b", "timer note cancelled", 0)
	w.Expect("b", "cancel", 0)
	w.Expect("c", "timer refuse", 0)
	w.Restart()

	w.Failing.Store(true)
	w.Clock.Advance(time.Hour)
	w.AwaitActor("a", "a failed attempt", func(info *wire.ActorInfo) bool { return info.Active && len(info.Timers) == 1 })
	w.Failing.Store(false)
	w.AwaitNotes("due")
	for _, id := range []string{"a", "b", "c"} {
		w.AwaitActor(id, "no timer", func(info *wire.ActorInfo) bool { return len(info.Timers) == 0 })
	}
	w.AwaitNotes("due")
}

func TestMoreTimersThanCanRingAtOnceAllFire(t *testing.T) {
	const actors = 700
	w := countertest.Start(t, cluster.Config{})
	var setting []<-chan error
	for i := range actors {
		setting = append(setting, w.Begin(fmt.Sprint(i), "timer note x"))
	}
	for _, done := range setting {
		if err := <-done; err != nil {
			t.Fatal(err)
		}
	}
	w.Clock.Advance(time.Hour)
	w.AwaitNotes(strings.TrimSpace(strings.Repeat("x ", actors)))
}

func TestARowExpiresAndASoonMessageArrives(t *testing.T) {
	w := countertest.Start(t, cluster.Config{})
	w.Expect("a", "soon note soon", 0)
	w.AwaitNotes("soon")

	w.Expect("a", "lease", 0)
	if _, found, _ := w.Get(countertest.Address("a").Key("lease")); !found {
		t.Fatal("the row was not stored")
	}
	w.Clock.Advance(time.Hour)
	clustertest.Eventually(t, func() error {
		if _, found, _ := w.Get(countertest.Address("a").Key("lease")); found {
			return errors.New("the row is still there")
		}
		return nil
	})
}

func TestBelowTheDiskFloorWritesAreRefusedAndReadsGoOn(t *testing.T) {
	w := countertest.Start(t, cluster.Config{MinFreeBytes: 1 << 62, Log: slog.New(slog.DiscardHandler)})
	w.ExpectFault("a", "add", fault.Unavailable)
	w.Expect("a", "get", 0)
	if err := w.Ready(); err != nil {
		t.Fatalf("a load balancer would take away the reads too: %v", err)
	}
}
