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
	"github.com/carewire/carewire/cluster/wire"
	"github.com/carewire/carewire/internal/fault"
)

func (w *world) awaitActor(id, what string, holds func(*wire.ActorInfo) bool) {
	w.t.Helper()
	clustertest.Eventually(w.t, func() error {
		info, err := w.ShowActor(w.t.Context(), address(id))
		if err == nil && !holds(info) {
			err = fmt.Errorf("want %s, got %v", what, info)
		}
		return err
	})
}

func TestWhatWasAnsweredSurvivesARestart(t *testing.T) {
	w := newWorld(t, cluster.Config{})
	w.expect("a", "add", 1)
	w.expect("a", "add", 2)
	w.expect("a/b", "add", 1)
	w.Restart()
	w.expect("a", "add", 3)
	w.expect("a/b", "get", 1)
}

func TestARefusedTurnChangesNothing(t *testing.T) {
	w := newWorld(t, cluster.Config{})
	w.expectFault("a", "refuse", fault.Invalid)
	w.expect("a", "get", 0)
	w.Restart()
	w.expect("a", "get", 0)
}

func TestOneOfManyRacingClaimsWins(t *testing.T) {
	w := newWorld(t, cluster.Config{})
	var racers []<-chan error
	for i := range 20 {
		racers = append(racers, w.begin(fmt.Sprint(i), "claim erika"))
	}
	var winners int64
	for i, racer := range racers {
		if err := <-racer; err != nil && !fault.Has(err, fault.Conflict) {
			t.Fatal(err)
		}
		value, _ := w.try(fmt.Sprint(i), "get")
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

func TestAPanicFailsOneRequestAndRestartsOneActor(t *testing.T) {
	log := &lockedLog{}
	w := newWorld(t, cluster.Config{Log: slog.New(slog.NewTextHandler(log, &slog.HandlerOptions{Level: slog.LevelDebug}))})
	w.expect("a", "add", 1)
	w.expect("b", "add", 1)

	w.expectFault("a", "panic", fault.Internal)
	w.expectFault("a", "panic", fault.Internal)
	w.expect("a", "add", 2)
	w.expect("b", "add", 2)
	if loads := w.loads.Load(); loads != 4 {
		t.Errorf("%d loads, want one of b and three of a", loads)
	}
	w.awaitActor("a", "two restarts with a stack", func(info *wire.ActorInfo) bool {
		return info.Restarts == 2 && strings.Contains(info.LastCrash.Stack, "(*counter).obey") && info.Facts["value"] == "2"
	})
	log.Lock()
	defer log.Unlock()
	if !strings.Contains(log.String(), "(*counter).obey") || strings.Contains(log.String(), "a care secret") {
		t.Errorf("the log must hold the stack and not the panic's value:\n%s", log.String())
	}
}

func TestAnIdleActorStopsAndComesBackOnDemand(t *testing.T) {
	w := newWorld(t, cluster.Config{IdleAfter: 10 * time.Millisecond})
	w.expect("a", "add", 1)
	clustertest.Eventually(t, func() error {
		if active, err := w.ListActors(t.Context(), "counter", ""); len(active) > 0 || err != nil {
			return fmt.Errorf("active: %v, %w", active, err)
		}
		return nil
	})
	w.expect("a", "add", 2)
}

func TestAFinishedActorLeavesMemoryAtOnce(t *testing.T) {
	w := newWorld(t, cluster.Config{})
	w.expect("a", "add", 1)
	w.expect("a", "retire", 1)
	w.awaitActor("a", "not active", func(info *wire.ActorInfo) bool { return !info.Active })
	w.expect("a", "add", 2)
}

func TestNoRequestIsLostToAStoppingActor(t *testing.T) {
	w := newWorld(t, cluster.Config{IdleAfter: time.Microsecond})
	var added int64
	clustertest.Eventually(t, func() error {
		for range 20 {
			added++
			w.expect("a", "add", added)
		}
		if w.loads.Load() < 5 {
			return errors.New("the actor has hardly stopped")
		}
		return nil
	})
}

func TestAFullMailboxShedsAndDelaysNobodyElse(t *testing.T) {
	w := newWorld(t, cluster.Config{MailboxLimit: 2})
	waiting := []<-chan error{w.begin("a", "block")}
	<-w.entered
	waiting = append(waiting, w.begin("a", "add"), w.begin("a", "add"))
	clustertest.Eventually(t, func() error {
		if active, _ := w.ListActors(t.Context(), "", ""); active[0].Mailbox != 2 {
			return errors.New("the mailbox is not full")
		}
		return nil
	})

	w.expectFault("a", "add", fault.Unavailable)
	w.expect("b", "add", 1)
	close(w.release)
	for _, done := range waiting {
		if err := <-done; err != nil {
			t.Fatal(err)
		}
	}
	w.expect("a", "get", 3)
}

func TestAStuckActorIsShownRestartedAndFenced(t *testing.T) {
	w := newWorld(t, cluster.Config{})
	stuck := w.begin("a", "block")
	<-w.entered
	queued := w.begin("a", "add")
	w.awaitActor("a", "its message and mailbox", func(info *wire.ActorInfo) bool {
		return info.Current == "StringValue" && info.Mailbox > 0
	})

	if err := errors.Join(w.RestartActor(t.Context(), address("a")), <-queued); err != nil {
		t.Fatal(err)
	}
	w.expect("a", "add", 2)

	// The old activation wakes, and would write 1. It is refused, and its request handled anew.
	close(w.release)
	if err := <-stuck; err != nil {
		t.Fatal(err)
	}
	w.expect("a", "get", 3)
}

func TestAnAwaitingActorHandlesOtherMessages(t *testing.T) {
	w := newWorld(t, cluster.Config{})
	awaiting := w.begin("a", "await")
	<-w.entered
	w.expect("a", "add", 1)
	close(w.release)
	if err := <-awaiting; err != nil {
		t.Fatal(err)
	}
	w.expect("a", "get", 2)
}

func TestAwaitedWorkDoesNotResumeInARestartedActor(t *testing.T) {
	w := newWorld(t, cluster.Config{Log: slog.New(slog.DiscardHandler)})
	awaiting := w.begin("a", "await")
	<-w.entered
	w.expectFault("a", "panic", fault.Internal)
	close(w.release)
	if err := <-awaiting; !fault.Has(err, fault.Unavailable) {
		t.Fatalf("got %v", err)
	}
	w.expect("a", "get", 0)
}

func TestLettersOutliveFailuresAndARestartAndArriveInOrder(t *testing.T) {
	w := newWorld(t, cluster.Config{})
	w.failing.Store(true)
	for _, text := range []string{"note 1", "refuse", "note 2", "note 3"} {
		w.expect("a", "send b "+text, 0)
	}
	w.expect("a", "send c add", 0)
	w.awaitActor("a", "only the lane to b held up", func(info *wire.ActorInfo) bool { return info.Outbox == 4 })
	w.expect("c", "get", 1)

	w.Restart()
	w.failing.Store(false)
	w.Clock.Advance(time.Minute)
	w.awaitNotes("1 2 3")
	w.awaitActor("a", "nothing left", func(info *wire.ActorInfo) bool { return info.Outbox == 0 && len(info.Timers) == 0 })
}

func TestATimerWakesItsActorAfterARestartUntilItSucceeds(t *testing.T) {
	w := newWorld(t, cluster.Config{})
	w.expect("a", "timer note replaced", 0)
	w.expect("a", "timer note due", 0)
	w.expect("b", "timer note cancelled", 0)
	w.expect("b", "cancel", 0)
	w.expect("c", "timer refuse", 0)
	w.Restart()

	w.failing.Store(true)
	w.Clock.Advance(time.Hour)
	w.awaitActor("a", "a failed attempt", func(info *wire.ActorInfo) bool { return info.Active && len(info.Timers) == 1 })
	w.failing.Store(false)
	w.awaitNotes("due")
	for _, id := range []string{"a", "b", "c"} {
		w.awaitActor(id, "no timer", func(info *wire.ActorInfo) bool { return len(info.Timers) == 0 })
	}
	w.awaitNotes("due")
}

func TestMoreTimersThanCanRingAtOnceAllFire(t *testing.T) {
	const actors = 700
	w := newWorld(t, cluster.Config{})
	var setting []<-chan error
	for i := range actors {
		setting = append(setting, w.begin(fmt.Sprint(i), "timer note x"))
	}
	for _, done := range setting {
		if err := <-done; err != nil {
			t.Fatal(err)
		}
	}
	w.Clock.Advance(time.Hour)
	w.awaitNotes(strings.TrimSpace(strings.Repeat("x ", actors)))
}

func TestARowExpiresAndASoonMessageArrives(t *testing.T) {
	w := newWorld(t, cluster.Config{})
	w.expect("a", "soon note soon", 0)
	w.awaitNotes("soon")

	w.expect("a", "lease", 0)
	if _, found, _ := w.Get(address("a").Key("lease")); !found {
		t.Fatal("the row was not stored")
	}
	w.Clock.Advance(time.Hour)
	clustertest.Eventually(t, func() error {
		if _, found, _ := w.Get(address("a").Key("lease")); found {
			return errors.New("the row is still there")
		}
		return nil
	})
}

func TestBelowTheDiskFloorWritesAreRefusedAndReadsGoOn(t *testing.T) {
	w := newWorld(t, cluster.Config{MinFreeBytes: 1 << 62, Log: slog.New(slog.DiscardHandler)})
	w.expectFault("a", "add", fault.Unavailable)
	w.expect("a", "get", 0)
	if w.Ready() == nil {
		t.Fatal("a node that cannot commit says it is ready")
	}
}
