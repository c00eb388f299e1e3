package throttle

import (
	"strconv"
	"testing"
	"time"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/internal/fault"
)

// trial is a throttle and its clock.
type trial struct {
	throttle
	now time.Time
}

func newTrial() *trial { return &trial{now: time.Date(2027, 3, 1, 8, 0, 0, 0, time.UTC)} }

// try returns how long the attempt is told to wait, or 0 if it counts.
func (tr *trial) try(account, source string, outcome model.PasswordAttempt_Outcome) time.Duration {
	if _, err := tr.judge(&model.PasswordAttempt{Account: account, Source: source, Outcome: outcome}, tr.now); err != nil {
		return fault.From(err).RetryAfter
	}
	return 0
}

func (tr *trial) fail(account, source string) time.Duration {
	return tr.try(account, source, model.PasswordAttempt_WRONG)
}

func TestTheWaitDoublesAndHidesARightGuess(t *testing.T) {
	t.Parallel()
	tr := newTrial()
	for range freeFailures {
		if wait := tr.fail("erika", "a"); wait != 0 {
			t.Fatalf("a free failure must wait %v", wait)
		}
	}
	for _, seconds := range []time.Duration{1, 2, 4, 8, 16, 32, 64, 128, 256, 300, 300} {
		wait := tr.try("erika", "a", model.PasswordAttempt_RIGHT)
		if wait != seconds*time.Second {
			t.Fatalf("the wait is %v, want %v", wait, seconds*time.Second)
		}
		tr.now = tr.now.Add(wait)
		tr.fail("erika", "a")
	}
	tr.now = tr.now.Add(longestWait)
	if tr.try("erika", "a", model.PasswordAttempt_RIGHT)+tr.fail("erika", "a")+tr.fail("erika", "a") != 0 {
		t.Error("signing in did not clear the count")
	}
}

func TestManyStrangersGetOneGuessEachAndLockNobodyOut(t *testing.T) {
	t.Parallel()
	tr := newTrial()
	for i := range besiegedAt {
		tr.fail("erika", strconv.Itoa(i))
	}
	if first, second := tr.fail("erika", "stranger"), tr.fail("erika", "stranger"); first != 0 || second == 0 {
		t.Errorf("a new stranger waits %v and then %v", first, second)
	}
	if wait := tr.try("erika", "home", model.PasswordAttempt_RIGHT); wait != 0 {
		t.Errorf("the person must wait %v", wait)
	}
}

func TestASourceThatTriesManyAccountsIsQueued(t *testing.T) {
	t.Parallel()
	tr := newTrial()
	for i := range sprayingAt {
		tr.fail(strconv.Itoa(i), "a")
	}
	attempt := &model.PasswordAttempt{Account: "erika", Source: "a"}
	for want := time.Duration(0); want <= longestQueue; want += queuePace {
		if pause, err := tr.judge(attempt, tr.now); pause != want || err != nil {
			t.Fatalf("got the pause %v and %v, want %v", pause, err, want)
		}
	}
	if _, err := tr.judge(attempt, tr.now); !fault.Has(err, fault.TooMany) {
		t.Errorf("a full queue answers %v", err)
	}
}

func TestMemoryIsBoundedAndFailuresAreForgotten(t *testing.T) {
	t.Parallel()
	tr := newTrial()
	for i := range periodSize {
		tr.fail(strconv.Itoa(i), strconv.Itoa(i))
	}
	if size := tr.failures.size(); size > 2*(periodSize+2) {
		t.Errorf("%d counters are kept", size)
	}
	tr.now = tr.now.Add(2 * period)
	if tr.try("erika", "a", model.PasswordAttempt_UNCHECKED); tr.Holding() {
		t.Errorf("%d counters are left", tr.failures.size())
	}
}
