package cluster

import "github.com/carewire/carewire/cluster/wire"

// Observer is told what an operator may later ask about. Any goroutine may call
// it, also in the middle of a turn, so it must not block.
type Observer interface {
	// Serve is called once, when the node can be read. It is the time to call [Serve].
	Serve()
	// Follows reports whether a message that is queued now is to be traced. It is
	// asked only while [View.SetTracing] is on.
	Follows(Address) bool
	// Traced is given the turn of each such message.
	Traced(Address, *wire.TracedTurn)
	// Crashed is given each panic that restarts an actor.
	Crashed(Address, *wire.Crash)
	// Lost is given each letter, timer and message that will never be handled, and may keep it.
	Lost(*wire.DeadLetter)
}

type noObserver struct{}

func (noObserver) Serve()                           {}
func (noObserver) Follows(Address) bool             { return false }
func (noObserver) Traced(Address, *wire.TracedTurn) {}
func (noObserver) Crashed(Address, *wire.Crash)     {}
func (noObserver) Lost(*wire.DeadLetter)            {}

// Observer returns what [Config.Observe] has made.
func (n *Node) Observer() Observer { return n.observer }
