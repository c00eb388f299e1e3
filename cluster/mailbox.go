package cluster

import (
	"context"
	"slices"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/carewire/carewire/internal/fault"
)

// patience is how long an actor that may be stuck gets for an orderly stop.
const patience = 500 * time.Millisecond

var (
	// errNotHandled says that a request had no effect, and may be sent again.
	errNotHandled = fault.New(fault.Unavailable, "the request found no actor to handle it; try again").Named("not_handled")

	errBusy = fault.New(fault.Unavailable, "the server has too many requests waiting; try again shortly").Named("busy").After(time.Second)
)

// request is a message on its way through a mailbox.
type request struct {
	ctx      context.Context
	deadline time.Time // when its sender stops waiting; zero to go by ctx alone
	name     string    // the message's type, for operators
	handle   func(*Turn) (proto.Message, error)
	reply    func(proto.Message, error) // called once; must not block
	finish   func(*Turn)                // stages more in the turn that succeeds; may be nil

	told    bool // nobody waits for it, so nobody would send it again
	endless bool // its sender would wait for ever on a stuck turn, and ignores a second reply

	tracedSince time.Time     // when it was queued, if it is traced
	committing  time.Duration // how long it has waited for commits

	wrote    bool // something of the request has been committed
	awaiting bool // a later turn has taken over the reply
}

// wake tells a Proto.Actor actor that a request waits. The requests themselves
// stay in the activation's queue, where they can be counted, shed, and handed
// back to their senders even when the actor is stuck.
type wake struct{}

// enqueue queues a request. Only requests from outside may be shed: the
// actor's own follow-ups finish work that was already accepted.
func (a *activation) enqueue(r *request, mayShed bool) error {
	if a.node.tracing.Load() && a.node.observer.Follows(a.address) {
		r.tracedSince = a.node.Now()
	}
	a.mu.Lock()
	switch {
	case a.retired:
		a.mu.Unlock()
		return errNotHandled
	case mayShed && (len(a.queue)+a.detached >= a.node.cfg.MailboxLimit || a.node.queued.Load() >= int64(a.node.cfg.QueueLimit)):
		a.mu.Unlock()
		a.node.shed.Add(1)
		return errBusy
	}
	a.queue = append(a.queue, r)
	a.node.queued.Add(1)
	a.mu.Unlock()

	a.node.system.Root.Send(a.pid, wake{})
	return nil
}

// take makes the next request the current one. It returns nil if there is none.
func (a *activation) take() *request {
	a.mu.Lock()
	defer a.mu.Unlock()
	if len(a.queue) == 0 {
		return nil
	}
	r := a.queue[0]
	a.queue[0] = nil
	if len(a.queue) == 1 {
		a.queue = a.queue[:0] // which keeps its room for the next
	} else {
		a.queue = a.queue[1:]
	}
	a.current, a.since = r, a.node.Now()
	return r
}

// retire ends the activation, if that is forced or it has been idle since the
// given time. Waiting requests go back to their senders, who find the next
// activation. A turn that still runs is fenced by its version.
func (a *activation) retire(force bool, idleSince time.Time) {
	handBack(a.evict(force, idleSince))
}

// evict is retire, but leaves the waiting requests to its caller.
func (a *activation) evict(force bool, idleSince time.Time) []*request {
	a.mu.Lock()
	idle := len(a.queue) == 0 && a.current == nil && a.detached == 0 && !a.holding && (a.finished || a.since.Before(idleSince))
	if a.retired || !force && !idle {
		a.mu.Unlock()
		return nil
	}
	a.retired = true
	running, waiting := a.current, a.queue
	a.queue = nil
	a.node.activations.remove(a)
	a.mu.Unlock()

	a.cancel()
	a.node.system.Root.Stop(a.pid)
	a.node.queued.Add(-int64(len(waiting)))
	if running != nil && running.endless {
		running.reply(nil, errInterrupted)
	}
	return waiting
}

func handBack(waiting []*request) {
	for _, r := range waiting {
		if r.wrote {
			r.reply(nil, errInterrupted)
		} else {
			r.reply(nil, errNotHandled)
		}
	}
}

// stop retires the activation in good order, if it answers before ctx ends.
func (a *activation) stop(ctx context.Context) {
	a.flush(ctx)
	a.retire(true, time.Time{})
}

func (a *activation) flush(ctx context.Context) {
	_, _ = a.run(ctx, "stop", func(t *Turn) (proto.Message, error) {
		if flusher, ok := a.state.(Flusher); ok {
			flusher.Flush(t)
		}
		return nil, nil
	})
}

// replace retires the activation, and gives its successor the waiting messages
// that no sender would repeat, ahead of any new ones.
func (a *activation) replace() {
	n := a.node
	n.spawning.Lock()
	waiting := a.evict(true, time.Time{})
	if n.ctx.Err() == nil && n.activations.find(a.address) == nil {
		told := slices.DeleteFunc(slices.Clone(waiting), func(r *request) bool { return !r.told })
		waiting = slices.DeleteFunc(waiting, func(r *request) bool { return r.told })
		n.spawn(a.kind, a.address, told)
	}
	n.spawning.Unlock()
	handBack(waiting)
}
