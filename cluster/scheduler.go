package cluster

import (
	"context"
	"sync"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/carewire/carewire/internal/fault"
)

const (
	schedulerTick = 100 * time.Millisecond
	maxRinging    = 512

	// What a timer sets off goes on after it has rung. So none rings while this many turns wait
	// for their commit: a flood of them would else queue until nodes took each other for dead.
	// It is low, because a letter that is delivered quickly never reaches Badger, and so costs less.
	busyAt = 64
	// Requests that keep a node busy still leave room for this many timers a tick.
	leastRung = 2
	// A backlog is looked at again this often, if there is room for so many.
	backlogTick = 10 * time.Millisecond
	worthAScan  = 24

	// A scan starts a little before the last one ended, to find timers that
	// were being committed then, but not at the start of the index, which is
	// full of deleted rows. A wider scan each second, and a full one now and then,
	// find anything later still.
	scanOverlap      = schedulerTick
	wideScanOverlap  = 3 * time.Second
	fullScanInterval = 30 * time.Second
)

// scheduler fires the due timers of the actors that belong to this node.
type scheduler struct {
	node *Node

	attempts map[string]*attempt // by due key: ringing, or waiting to ring again
	ringing  int
	results  chan rung

	from     time.Time
	lastWide time.Time
	lastFull time.Time
	topology *topology
}

type attempt struct {
	ringing  bool
	refused  bool // the next ring only removes the timer
	failures int
	notUntil time.Time
}

type rung struct {
	alarm alarm
	err   error
}

func (n *Node) runScheduler() {
	s := &scheduler{node: n, attempts: map[string]*attempt{}, results: make(chan rung, maxRinging)}
	tick := time.NewTicker(schedulerTick)
	defer tick.Stop()
	var again <-chan time.Time // nil unless there is a backlog
	for {
		var backlog bool
		select {
		case <-n.ctx.Done():
			return
		case result := <-s.results:
			s.settle(result)
			continue
		case <-again:
			room := s.room(0)
			backlog = room < worthAScan || s.scan(room)
		case <-tick.C:
			backlog = s.scan(s.room(leastRung))
		}
		again = nil
		if backlog {
			again = time.After(backlogTick)
		}
	}
}

// room is how many more timers may ring now.
func (s *scheduler) room(least int) int {
	return min(max(busyAt-int(s.node.committing.Load()), least), maxRinging-s.ringing)
}

// scan rings what is due, as far as there is room, and reports whether it had to leave some for later.
func (s *scheduler) scan(room int) (backlog bool) {
	if s.node.Fresh() != nil {
		return false
	}
	now, current := s.node.Now(), s.node.topology.Load()
	full := current != s.topology || now.Sub(s.lastFull).Abs() > fullScanInterval
	if full {
		s.from, s.lastFull, s.topology = time.UnixMilli(0), now, current
	} else if wide := now.Add(-wideScanOverlap); now.Sub(s.lastWide).Abs() > time.Second && wide.Before(s.from) {
		s.from, s.lastWide = wide, now
	}

	next, seen, most := now.Add(-scanOverlap), map[string]bool{}, s.ringing+room
	upToNow := Range{Prefix: duePrefix, From: dueKey(s.from), Before: dueKey(now.Add(time.Millisecond))}
	err := s.node.Scan(upToNow, func(key string, _ []byte) bool {
		due := parseAlarm(key)
		if !s.node.owns(due.owner) {
			return true
		}
		if due.due.Before(next) {
			next = due.due
		}
		if backlog = s.ringing == most; !backlog {
			seen[key] = true
			s.ring(key, due, now)
		}
		return !backlog
	})
	if err != nil {
		s.node.log.Error("timers cannot be read", "error", err)
		return false
	}
	s.from = next
	for key, tried := range s.attempts {
		if !backlog && !tried.ringing && !seen[key] {
			delete(s.attempts, key)
		}
	}
	return backlog
}

func (s *scheduler) ring(key string, due alarm, now time.Time) {
	tried := s.attempts[key]
	if tried == nil {
		tried = &attempt{}
		s.attempts[key] = tried
	}
	if tried.ringing || now.Before(tried.notUntil) {
		return
	}
	tried.ringing = true
	s.ringing++

	var once sync.Once
	done := func(_ proto.Message, err error) { once.Do(func() { s.results <- rung{due, err} }) }
	r := &request{ctx: context.Background(), name: "timer", handle: due.ring, finish: due.clear, reply: done, endless: true}
	if tried.refused {
		r.handle = func(*Turn) (proto.Message, error) { return nil, nil }
	}
	if err := s.node.deliver(due.owner, r); err != nil {
		done(nil, err)
	}
}

func (s *scheduler) settle(result rung) {
	key := result.alarm.key()
	tried := s.attempts[key]
	tried.ringing = false
	s.ringing--

	switch {
	case result.err == nil:
		delete(s.attempts, key)
	case fault.Final(result.err):
		s.node.log.Warn("a timer was refused and is dropped", "actor", result.alarm.owner.String(),
			"code", codeName(result.err), "reason", fault.From(result.err).Reason)
		s.node.buryTimer(result.alarm, result.err)
		tried.refused = true
	default:
		if fault.Has(result.err, fault.Internal) {
			s.node.log.Error("a timer failed", "actor", result.alarm.owner.String(), "error", result.err)
		}
		tried.failures++
		tried.notUntil = s.node.Now().Add(backOff(tried.failures, 250*time.Millisecond, time.Minute))
	}
}
