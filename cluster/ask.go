package cluster

import (
	"context"
	"errors"
	"fmt"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/carewire/carewire/cluster/replica"
	"github.com/carewire/carewire/internal/fault"
	"github.com/carewire/carewire/internal/routine"
)

// requestTimeout bounds a request whose context has no deadline.
const requestTimeout = 5 * time.Second

// Ask sends a message to an actor, wherever it lives, and waits for the reply.
// It follows an actor that moves or restarts. A [fault.Unavailable] means that
// the message may or may not have been handled.
func Ask[R proto.Message](ctx context.Context, n *Node, to Address, msg proto.Message) (R, error) {
	return typed[R](n.ask(ctx, to, msg))
}

// Do is [Ask] for a caller that needs only to know whether it worked.
func (n *Node) Do(ctx context.Context, to Address, msg proto.Message) error {
	_, err := n.ask(ctx, to, msg)
	return err
}

// Tell sends a message without waiting. Messages from one goroutine to one
// actor arrive in order, but are lost if the actor moves or its node fails.
func (n *Node) Tell(to Address, msg proto.Message) error {
	if n.owns(to) {
		return n.deliverTold(to, msg)
	}
	err := n.sendRemote(n.locate(to), to, msg)
	if err != nil {
		n.buryMessage(to, messageName(msg), err)
	}
	return err
}

func typed[R proto.Message](reply proto.Message, err error) (R, error) {
	wanted, ok := reply.(R)
	if err == nil && !ok {
		err = fmt.Errorf("the reply is a %T, not a %T", reply, wanted)
	}
	return wanted, err
}

func (n *Node) ask(ctx context.Context, to Address, msg proto.Message) (proto.Message, error) {
	deadline, limited := ctx.Deadline()
	if !limited {
		deadline = time.Now().Add(requestTimeout)
	}
	_, repeatable := msg.(Repeatable)
	for attempt := 1; ; attempt++ {
		reply, err := n.askOnce(ctx, deadline, to, msg)
		again := errors.Is(err, errNotHandled) || repeatable && (errors.Is(err, errNoReply) || errors.Is(err, replica.ErrUnsure))
		if !again {
			return reply, err
		}
		wait := backOff(attempt, time.Millisecond, 100*time.Millisecond)
		if n.ctx.Err() != nil || wait > time.Until(deadline) || !routine.Sleep(ctx, wait) {
			// Without its name, so that it does not invite a caller's caller to retry.
			return nil, fault.From(err).Named("")
		}
	}
}

func (n *Node) askOnce(ctx context.Context, deadline time.Time, to Address, msg proto.Message) (proto.Message, error) {
	if err := n.Fresh(); err != nil {
		return nil, err
	}
	if !n.owns(to) {
		ctx, cancel := context.WithDeadline(ctx, deadline)
		defer cancel()
		return n.askRemote(ctx, n.locate(to), to, msg)
	}
	r := requestOf(ctx, msg, nil)
	r.deadline = deadline
	return n.call(to, r)
}

func requestOf(ctx context.Context, msg proto.Message, reply func(proto.Message, error)) *request {
	return &request{
		ctx:    ctx,
		name:   messageName(msg),
		handle: func(t *Turn) (proto.Message, error) { return t.actor.dispatch(t, msg) },
		reply:  reply,
	}
}

// deliverTold queues a message that nobody waits for. If it never reaches its
// handler, it becomes a dead letter.
func (n *Node) deliverTold(to Address, msg proto.Message) error {
	r := requestOf(context.Background(), msg, func(_ proto.Message, err error) {
		if errors.Is(err, errNotHandled) {
			n.buryMessage(to, messageName(msg), err)
		} else if fault.Has(err, fault.Internal) {
			n.log.Error("a message failed", "actor", to.String(), "error", err)
		}
	})
	r.told = true
	err := n.deliver(to, r)
	if err != nil {
		n.buryMessage(to, messageName(msg), err)
	}
	return err
}

// deliver queues a request for an actor of this node.
func (n *Node) deliver(to Address, r *request) error {
	for n.owns(to) {
		a, err := n.activate(to)
		if err != nil {
			return err
		}
		// The activation may have stopped as idle just now.
		if err := a.enqueue(r, true); !errors.Is(err, errNotHandled) {
			return err
		}
	}
	return errNotHandled
}

func withDeadline(ctx context.Context) (context.Context, context.CancelFunc) {
	if _, ok := ctx.Deadline(); ok {
		return ctx, func() {}
	}
	return context.WithTimeout(ctx, requestTimeout)
}
