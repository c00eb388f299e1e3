package cluster

import (
	"context"
	"sync"
	"time"

	"google.golang.org/protobuf/proto"
)

// answer carries one reply to a waiting goroutine. It is reused with its timer,
// which costs a request far less than a context with a deadline would.
type answer struct {
	replies chan outcome
	give    func(proto.Message, error)
	timeout *time.Timer
}

type outcome struct {
	reply proto.Message
	err   error
}

var answers = sync.Pool{New: func() any {
	replies := make(chan outcome, 1)
	return &answer{
		replies: replies,
		give:    func(reply proto.Message, err error) { replies <- outcome{reply, err} },
		timeout: time.NewTimer(requestTimeout),
	}
}}

// submit has queue take a request, and waits for its reply.
func submit(r *request, queue func(*request) error) (proto.Message, error) {
	a := answers.Get().(*answer)
	r.reply = a.give
	if err := queue(r); err != nil {
		answers.Put(a)
		return nil, err
	}

	var late <-chan time.Time
	if !r.deadline.IsZero() {
		late = a.timeout.C
		a.timeout.Reset(time.Until(r.deadline))
	}
	select {
	case got := <-a.replies:
		a.timeout.Stop()
		answers.Put(a)
		return got.reply, got.err
	case <-late:
		return nil, context.DeadlineExceeded
	case <-r.ctx.Done():
		return nil, r.ctx.Err()
	}
}

// call gives a request to an actor of this node, and waits for its reply.
func (n *Node) call(to Address, r *request) (proto.Message, error) {
	return submit(r, func(r *request) error { return n.deliver(to, r) })
}

// run gives the base a turn of the actor, and waits for its end.
func (a *activation) run(ctx context.Context, name string, handle func(*Turn) (proto.Message, error)) (proto.Message, error) {
	return submit(&request{ctx: ctx, name: name, handle: handle}, func(r *request) error { return a.enqueue(r, false) })
}
