package cluster

import "time"

// Meter is told of a node's work as it happens. It must be quick.
type Meter interface {
	// Turn is an actor's handling of one message, its commits included.
	Turn(kind string, took time.Duration, err error)
	// Commit is the wait for one batch to be durable, or to fail.
	Commit(took time.Duration)
}

type noMeter struct{}

func (noMeter) Turn(string, time.Duration, error) {}
func (noMeter) Commit(time.Duration)              {}

// SetMeter has meter told of all work from now on.
func (n *Node) SetMeter(meter Meter) { n.metered.Store(&meter) }

func (n *Node) meter() Meter {
	if meter := n.metered.Load(); meter != nil {
		return *meter
	}
	return noMeter{}
}
