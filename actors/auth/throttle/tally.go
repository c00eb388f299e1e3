package throttle

import "time"

const (
	period     = 30 * time.Minute
	periodSize = 50_000
)

// subject is an account, a source, or the pair of both.
type subject struct {
	account, source string
}

type record struct {
	count int
	next  time.Time // of the next attempt that is allowed
}

// tally counts failures, or mails, in this period and the one before. A period
// also ends when it is full, which bounds the memory.
type tally struct {
	current, previous map[subject]record
	began             time.Time
}

func (t *tally) age(now time.Time) {
	switch elapsed := now.Sub(t.began); {
	case elapsed >= 2*period:
		*t = tally{current: map[subject]record{}, began: now}
	case elapsed >= period || len(t.current) >= periodSize:
		*t = tally{current: map[subject]record{}, previous: t.current, began: now}
	}
}

func (t *tally) of(s subject) record {
	sum, earlier := t.current[s], t.previous[s]
	sum.count += earlier.count
	if sum.next.IsZero() {
		sum.next = earlier.next
	}
	return sum
}

func (t *tally) add(s subject) {
	changed := t.current[s]
	changed.count++
	t.current[s] = changed
}

func (t *tally) hold(s subject, until time.Time) {
	t.current[s] = record{count: t.current[s].count, next: until}
}

func (t *tally) forget(s subject) {
	delete(t.current, s)
	delete(t.previous, s)
}

func (t *tally) size() int { return len(t.current) + len(t.previous) }
