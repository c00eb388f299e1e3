package replica

import (
	"slices"
	"sync/atomic"
	"time"

	"github.com/carewire/carewire/internal/fault"
)

// Nodes go by the time that a majority of the voters agree on, so one wrong clock
// expires nothing early and dates nothing wrongly. Each report carries a node's
// clock, and each answer the agreed time, which the node carries forward on its
// monotonic clock.
const (
	clockTolerance = 2 * time.Second
	// clockLimit is how far clocks may differ when nothing says which is right.
	clockLimit = 5 * time.Minute
)

var errClocks = fault.New(fault.Unavailable, "the nodes' clocks are too far apart to tell the time; set them, or start another voter").After(5 * time.Second)

// Clock is a node's idea of the time.
type Clock struct {
	own    func() time.Time
	agreed atomic.Pointer[reading]
	wrong  bool // as it was last logged
}

// NewClock returns a clock that goes by own until its replica knows better.
func NewClock(own func() time.Time) *Clock { return &Clock{own: own} }

// reading is a clock's value, and the moment at which it had it.
type reading struct {
	nanos int64
	at    time.Time
}

func (r reading) now() time.Time { return time.Unix(0, r.nanos).Add(time.Since(r.at)) }

// Now returns this node's clock as long as that is near the agreed time, and otherwise the agreed time.
func (c *Clock) Now() time.Time {
	own := c.own()
	if agreed := c.agreed.Load(); agreed != nil {
		if now := agreed.now(); own.Sub(now).Abs() > clockTolerance {
			return now
		}
	}
	return own
}

// setClock takes the leader's answer, which is 0 from a cluster in which too few report their clocks.
func (r *Replica) setClock(nanos int64) {
	if nanos == 0 || r.leadsAlone() {
		r.cfg.Clock.agreed.Store(nil)
		return
	}
	agreed := &reading{nanos: nanos, at: time.Now()}
	r.cfg.Clock.agreed.Store(agreed)
	off := r.cfg.Clock.own().Sub(agreed.now())
	if wrong := off.Abs() > clockTolerance; wrong != r.cfg.Clock.wrong {
		if r.cfg.Clock.wrong = wrong; wrong {
			r.cfg.Log.Warn("this node's clock is wrong, and it goes by the others' time; set the clock", "ahead", off.Round(time.Second).String())
		}
	}
}

// agreedTime returns the time for setClock.
func (l *leadership) agreedTime() (nanos int64, err error) {
	voters := votersAmong(l.r.servers())
	var clocks []time.Time
	unreported := false
	for _, voter := range voters {
		switch last := l.heardOf(ID(voter.ID)); {
		case ID(voter.ID) == l.r.cfg.ID:
			clocks = append(clocks, l.r.cfg.Clock.own().Round(0))
		case !l.isRecent(last):
		case last.Clock == 0:
			unreported = true
		default:
			clocks = append(clocks, reading{last.Clock, last.at}.now())
		}
	}
	majority, earlier := majorityOf(voters), l.r.cfg.Clock.agreed.Load()
	if agreed, ok := agree(clocks, majority, clockTolerance); ok {
		return agreed.UnixNano(), nil
	}
	if earlier != nil {
		return earlier.now().UnixNano(), nil
	}
	if agreed, ok := agree(clocks, majority, clockLimit); ok {
		return agreed.UnixNano(), nil
	}
	switch {
	case unreported:
		return 0, nil
	case len(clocks) < majority:
		return 0, ErrNoQuorum
	}
	return 0, errClocks
}

// agree returns the middle one of a number of clocks that lie within a span.
func agree(clocks []time.Time, number int, span time.Duration) (time.Time, bool) {
	slices.SortFunc(clocks, time.Time.Compare)
	for ; len(clocks) >= number; clocks = clocks[1:] {
		if clocks[number-1].Sub(clocks[0]) <= span {
			return clocks[(number-1)/2], true
		}
	}
	return time.Time{}, false
}
