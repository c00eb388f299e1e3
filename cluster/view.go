package cluster

import (
	"context"
	"fmt"
	"strconv"
	"strings"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/carewire/carewire/cluster/replica"
	"github.com/carewire/carewire/cluster/wire"
	"github.com/carewire/carewire/internal/requestid"
)

// View is a node as its [Observer] sees it. No actor needs one.
type View struct{ *Node }

// SetTracing says whether anyone follows any actor.
func (v View) SetTracing(on bool) { v.tracing.Store(on) }

// Shed counts the requests that were refused because too many waited.
func (v View) Shed() uint64 { return v.shed.Load() }

// ReplicaStats describes the local replica.
func (v View) ReplicaStats() replica.Stats { return v.replica.Stats() }

// CheckKind returns an error that names the kinds, unless kind is one of them.
func (v View) CheckKind(kind string) error { return v.checkKind(kind) }

// Version returns the version of an actor's rows, which is 0 if it has stored nothing.
func (v View) Version(address Address) (uint64, error) { return v.replica.Version(address.String()) }

// Load activates an actor of this node, and waits until it has read its rows.
func (v View) Load(ctx context.Context, address Address) error {
	a, err := v.activate(address)
	if err != nil {
		return err
	}
	_, err = a.run(ctx, "load", func(*Turn) (proto.Message, error) { return nil, nil })
	return err
}

// TakeTurn gives handle a turn of an actor of this node, as a message of that name would get.
func (v View) TakeTurn(ctx context.Context, address Address, name string, handle func(*Turn) (proto.Message, error)) (proto.Message, error) {
	return v.call(address, &request{ctx: ctx, name: name, handle: handle})
}

// Activation is an actor in memory on this node. Two are equal only if the
// actor has not stopped in between. No method waits long for a stuck actor.
type Activation struct{ a *activation }

// Find returns an actor's activation, if it has one here.
func (v View) Find(address Address) (Activation, bool) {
	a := v.activations.find(address)
	return Activation{a}, a != nil
}

// Activations yields the activations that the node has when it is called.
func (v View) Activations(yield func(Activation) bool) {
	for _, a := range v.activations.all() {
		if !yield(Activation{a}) {
			return
		}
	}
}

// Address names the actor.
func (a Activation) Address() Address { return a.a.address }

// Activated is when the actor came into memory.
func (a Activation) Activated() time.Time { return a.a.activated }

// Counters are an activation's work at one moment.
type Counters struct {
	Mailbox   int
	Current   string    // the type of the message being handled; empty between turns
	Since     time.Time // when its turn began
	Processed uint64
	Busy      time.Duration // spent in the turns that have ended
}

// Counters allocates nothing.
func (a Activation) Counters() Counters {
	a.a.mu.Lock()
	defer a.a.mu.Unlock()
	c := Counters{Mailbox: len(a.a.queue), Processed: a.a.processed, Busy: a.a.busy}
	if a.a.current != nil {
		c.Current, c.Since = a.a.current.name, a.a.since
	}
	return c
}

// Backlog counts the waiting messages by type and the work that is awaited, and
// gives the request id of the current message.
func (a Activation) Backlog() (waiting map[string]uint32, awaiting uint32, request string) {
	a.a.mu.Lock()
	defer a.a.mu.Unlock()
	waiting = map[string]uint32{}
	for _, r := range a.a.queue {
		waiting[r.name]++
	}
	if a.a.current != nil {
		request = requestid.From(a.a.current.ctx)
	}
	return waiting, uint32(a.a.detached), request
}

// Describe asks a [Describer] for its facts, and does without when ctx ends.
func (a Activation) Describe(ctx context.Context) map[string]string {
	reply, _ := a.a.run(ctx, "describe", func(*Turn) (proto.Message, error) {
		described := &wire.ActorInfo{}
		if describer, ok := a.a.state.(Describer); ok {
			described.Facts = describer.Describe()
		}
		return described, nil
	})
	described, _ := reply.(*wire.ActorInfo)
	return described.GetFacts()
}

// Stop ends the activation, in good order if it answers before ctx ends.
// Waiting requests go back to their senders.
func (a Activation) Stop(ctx context.Context) { a.a.stop(ctx) }

// Replace is Stop, but a successor gets the messages from [Node.Tell].
func (a Activation) Replace(ctx context.Context) {
	a.a.flush(ctx)
	a.a.replace()
}

// StoredTimer is a durable timer, and its row of type [wire.Timer].
type StoredTimer struct {
	Name    string
	Expires string // the key that it deletes, if it is from [Turn.PutUntil]
	Row     []byte
}

// EachTimer visits an actor's timers in the order of their names, until visit returns false.
func (v View) EachTimer(owner Address, visit func(StoredTimer) bool) error {
	prefix := timerKey(owner, "")
	return v.Scan(Range{Prefix: prefix}, func(key string, row []byte) bool {
		timer := StoredTimer{Name: unescapePart(key[len(prefix):]), Row: row}
		if expires, ok := strings.CutPrefix(timer.Name, expiryTimer); ok {
			timer.Expires = expires
		}
		return visit(timer)
	})
}

// StoredLetter is a letter's place in an outbox, and its row of type [wire.Letter].
type StoredLetter struct {
	Owner     Address
	Lane, Key string
	Row       []byte
}

// ID is unique in the letter's outbox.
func (l StoredLetter) ID() string {
	// The key ends with the sender's version and the letter's place in its batch.
	const digits = 16
	place := l.Key[len(l.Key)-2*digits:]
	version, _ := strconv.ParseUint(place[:digits], 16, 64)
	index, _ := strconv.ParseUint(place[digits:], 16, 64)
	return fmt.Sprintf("%d-%d", version, index)
}

// EachLetter visits an actor's letters, or everyone's if owner is the zero
// address, lane by lane and in order, until visit returns false.
func (v View) EachLetter(owner Address, visit func(StoredLetter) bool) error {
	prefix := outboxTable + "/"
	if owner != (Address{}) {
		prefix = outboxPrefix(owner)
	}
	return v.Scan(Range{Prefix: prefix}, func(key string, row []byte) bool {
		parts := strings.Split(key, "/")
		owner := Address{Kind: parts[1], ID: unescapePart(parts[2])}
		return visit(StoredLetter{Owner: owner, Lane: unescapePart(parts[3]), Key: key, Row: row})
	})
}

// LaneTimer returns the timer at which a lane's first letter is sent again, or nil.
func (v View) LaneTimer(owner Address, lane string) (*wire.Timer, error) {
	return Get[*wire.Timer](v, timerKey(owner, outboxTimer+lane))
}

// ResumeLane has a turn send the lane's first letter after the given key now,
// or close the lane if there is none.
func (View) ResumeLane(t *Turn, lane, after string) error { return t.resumeLane(lane, after) }

// BuryLetter has a turn report a letter that it deletes as lost.
func (View) BuryLetter(t *Turn, letter *wire.Letter, reason string) { t.buryLetter(letter, reason) }
