// Package call is the actor of a call, a back-to-back user agent, and the
// [Service] that reaches it. The rules are in a state machine that does no input
// or output; the actor stores it and carries out its effects. It stores:
//
//	call-record/ID      who called whom, how it ended, and the ladder
//	call/ID/state       the dialogs, while the call is answered or in the queue
//	call-queue/ID       its place there
//	call-back/PERSON/ID the request to call back that it has left
//	user/PERSON/call/ID the call's place in each person's history
//
// A call commits when it queues, is answered and ends, and once a minute in
// between. It leaves memory as soon as its last leg has gone.
package call

import (
	"cmp"
	"context"
	"math"
	"strconv"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/carewire/carewire/actors/call/device"
	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/internal/fault"
)

const (
	// One durable timer serves first to confirm the call, and then to expire it.
	wakeTimer       = "wake"
	confirmInterval = device.EngagementLife / 3
	// placeKept is how soon someone must dial the queue again to go on from their place.
	placeKept = time.Minute
)

// Settings say how calls behave.
type Settings struct {
	Devices *device.Directory
	Bridge  Bridge
	// AllowUnencrypted lets two devices agree on media without SRTP.
	AllowUnencrypted bool

	// FindVisit returns a person's visit with an id. It fails with NotFound if that is none of theirs.
	FindVisit func(ctx context.Context, carer model.Caller, organizationID, id string) (*model.CallVisit, error)

	RingTimeout time.Duration
	QueueWait   time.Duration
	// ReconnectWait is how long an answered call waits for a device that has lost its socket.
	ReconnectWait time.Duration
	Retention     time.Duration
}

// Kind declares the call actor.
func Kind(settings Settings) *cluster.Kind {
	return cluster.NewKind(model.CallKind, func(t *cluster.Turn) (*call, error) { return load(t, &settings) },
		cluster.On((*call).signal),
		cluster.On((*call).checkCall),
		cluster.On((*call).confirmCall),
		cluster.On((*call).yieldLeg),
		cluster.On((*call).adoptLeg),
		cluster.On((*call).hangUp),
		cluster.On((*call).reviewCall),
		cluster.On((*call).show),
		cluster.On((*call).claimCallback),
		cluster.On((*call).settleCallback),
		cluster.On((*call).expire),
	)
}

// call changes its machine before the commit, unlike other actors. That is safe
// because no handler fails after it, and a commit that fails drops the memory.
type call struct {
	machine
	node      *cluster.Node
	hasState  bool // whether the state's row exists
	checkAt   time.Time
	confirmAt time.Time
}

var errNoCall = fault.New(fault.NotFound, "id: there is no such call; `carewire calls list` shows them")

func historyKey(personID uint64, id string) string { return model.UserActor(personID).Key("call", id) }

func waiterKey(id string) string { return cluster.Key("call-queue", id) }

// waitersIn returns every stored place in the queue, also those that were left a moment ago.
func waitersIn(r cluster.Reader) ([]*model.Waiter, error) {
	return cluster.List[*model.Waiter](r, cluster.Range{Prefix: waiterKey("")}, math.MaxInt)
}

func load(t *cluster.Turn, settings *Settings) (*call, error) {
	c := &call{node: t.Node()}
	c.machine = machine{self: t.Self(), settings: settings, world: c, bridge: settings.Bridge, now: t.Now()}
	record, err := cluster.Get[*model.CallRecord](t, model.CallRecordKey(t.Self().ID))
	if record == nil {
		return c, err
	}
	state, err := cluster.Get[*model.CallState](t, t.Self().Key("state"))
	if err != nil {
		return nil, err
	}
	c.hasState = state != nil
	if c.hasState && state.BridgeNode != c.node.Name() {
		c.bridge = farBridge{c.node, state.BridgeNode}
	}
	c.step(t, func() { c.resume(record, state) })
	return c, nil
}

// step runs one event of the machine, and stages its effects.
func (c *call) step(t *cluster.Turn, event func()) {
	c.now = t.Now()
	if c.record != nil && len(c.sessions) == 0 {
		c.bridge = c.settings.Bridge
	}
	event()
	done := c.settle()
	lasting := c.lasting()
	// After its end, a call has a state's row for just as long as it owes someone a BYE.
	stateOutdated := c.record.GetEnded() != nil && c.hasState != (lasting != nil)
	if done.dirty || stateOutdated {
		c.store(t, lasting, done)
	} else {
		c.joined = done.joined // they wait for the first commit
	}
	for _, each := range done.missed {
		c.notifyMissed(t, each)
	}
	t.Then(func() {
		for _, each := range done.engagements {
			_ = c.node.TellNode(each.node, each.message) // the next confirmation repeats it
		}
		for _, signal := range done.signals {
			device.Send(c.node, signal)
		}
		for _, each := range done.pushes {
			_ = c.node.Tell(each.to, each.message) // else they are told of a missed call
		}
	})
	// These follow the signals: a phone must have this call's CANCEL before another call rings it.
	for _, each := range done.letters {
		t.Send(each.to, each.message)
	}
	c.schedule(t)
}

func (c *call) store(t *cluster.Turn, lasting *model.CallState, done effects) {
	t.Put(model.CallRecordKey(c.self.ID), c.record)
	for _, id := range done.joined {
		t.Put(historyKey(id, c.self.ID), &model.CallRef{Id: c.self.ID})
	}
	switch key := waiterKey(c.self.ID); {
	case done.place == nil:
	case c.record.Answered != nil:
		t.Delete(key)
	case done.place.Left:
		t.PutUntil(key, done.place, c.now.Add(placeKept))
	default:
		t.Put(key, done.place)
	}
	if done.callback != nil && c.node.Needs(model.CallFormat) == nil {
		t.Put(callbackKey(c.record), done.callback)
	}

	if lasting != nil {
		lasting.BridgeNode = c.node.Name()
		if far, moved := c.bridge.(farBridge); moved && len(c.sessions) > 0 {
			lasting.BridgeNode = far.name
		}
		t.Put(c.self.Key("state"), lasting)
		if !c.hasState || c.confirmAt.IsZero() { // a call that commits often must not put it off
			c.confirmAt = c.now.Add(confirmInterval)
			t.SetTimer(wakeTimer, c.confirmAt, &model.ConfirmCall{})
		}
	} else {
		if c.hasState {
			t.Delete(c.self.Key("state"))
		}
		t.SetTimer(wakeTimer, c.record.Ended.AsTime().Add(c.settings.Retention), &model.ExpireCall{})
	}
	c.hasState = lasting != nil
}

// schedule sets the next check, or has the actor stop if nothing is left to do.
func (c *call) schedule(t *cluster.Turn) {
	const name = "check"
	if len(c.legs) > 0 {
		if next := c.nextCheck(); !next.IsZero() && (c.checkAt.IsZero() || next.Before(c.checkAt)) {
			c.checkAt = next
			t.Soon(name, next.Sub(c.now), &model.CheckCall{})
		}
		return
	}
	c.checkAt = time.Time{}
	t.CancelSoon(name)
	// One that still forwards signals stays until it has been idle.
	if c.record.GetContinuedIn() == "" {
		t.Retire()
	}
}

// forward passes on a message for a leg that another call has taken over. The
// leg's tag still leads here.
func (c *call) forward(t *cluster.Turn, tag string, msg proto.Message) bool {
	next := model.CallActor(c.record.GetContinuedIn())
	owner, _, ok := model.ParseTag(tag)
	if next.ID == "" || !ok || owner == next || c.find(tag) != nil {
		return false
	}
	t.Then(func() { _ = c.node.Tell(next, msg) }) // a loss is that of any signal
	return true
}

func (c *call) signal(t *cluster.Turn, s *model.Signal) (*cluster.Done, error) {
	if c.forward(t, s.Dialog.LocalTag, s) {
		return nil, nil
	}
	unknown := c.record == nil
	c.step(t, func() { c.receive(s) })
	if unknown && c.record != nil && s.Visit != nil {
		return c.checkVisit(t, s)
	}
	return nil, nil
}

func (c *call) checkCall(t *cluster.Turn, m *model.CheckCall) (*cluster.Done, error) {
	if !c.forward(t, m.Tag, m) {
		c.checkAt = time.Time{}
		c.step(t, func() {
			c.check()
			if m.Tag != "" { // as after a node has gone
				c.keepMedia()
			}
		})
	}
	return nil, nil
}

func (c *call) confirmCall(t *cluster.Turn, _ *model.ConfirmCall) (*cluster.Done, error) {
	c.step(t, func() {
		c.check()
		c.keepMedia()
		c.dirty, c.confirmAt = c.record != nil, time.Time{} // which sets the timer again
		for _, l := range c.legs {
			if l.engaged != nil {
				c.tellEngaged(l, l.engaged, true)
			}
		}
	})
	return nil, nil
}

func (c *call) yieldLeg(t *cluster.Turn, m *model.YieldLeg) (*cluster.Done, error) {
	if c.forward(t, m.Tag, m) {
		return nil, nil
	}
	var answered bool
	c.step(t, func() { answered = c.yield(m) })
	if !answered {
		return nil, cmp.Or[error](t.Commit(), fault.New(fault.Unavailable, "an offer is under way in the call"))
	}
	return nil, nil
}

func (c *call) adoptLeg(t *cluster.Turn, m *model.AdoptLeg) (*cluster.Done, error) {
	c.step(t, func() { c.adopt(m) })
	return nil, nil
}

func (c *call) hangUp(t *cluster.Turn, _ *model.HangUp) (*model.CallRecord, error) {
	c.step(t, func() { c.fail(model.CauseStopped) })
	return c.copyOfRecord(), nil
}

func (c *call) show(t *cluster.Turn, _ *model.ShowCall) (*model.CallRecord, error) {
	c.step(t, func() {})
	return c.copyOfRecord(), nil
}

// copyOfRecord has no id if there is no such call.
func (c *call) copyOfRecord() *model.CallRecord {
	record := &model.CallRecord{}
	proto.Merge(record, c.record)
	return record
}

func (c *call) expire(t *cluster.Turn, _ *model.ExpireCall) (*cluster.Done, error) {
	for _, id := range c.record.GetPeople() {
		t.Delete(historyKey(id, c.self.ID))
	}
	if model.IsGroup(c.record.GetDialled()) {
		t.DeleteEarly(waiterKey(c.self.ID))
		t.Delete(callbackKey(c.record))
	}
	t.Delete(model.CallRecordKey(c.self.ID))
	t.Forget()
	c.step(t, func() { c.record, c.legs, c.relays = nil, nil, nil })
	return nil, nil
}

// Flush implements [cluster.Flusher].
func (c *call) Flush(t *cluster.Turn) {
	if len(c.legs) > 0 {
		c.step(t, c.suspend)
	}
}

// Holding implements [cluster.Holder].
func (c *call) Holding() bool { return len(c.legs) > 0 }

// Describe implements [cluster.Describer].
func (c *call) Describe() map[string]string {
	facts := map[string]string{"state": StateOf(c.record), "transferring": strconv.FormatBool(c.transfer != nil)}
	for _, l := range c.legs {
		facts[l.tag()] = l.State.String() + " on " + l.Device.Node
	}
	return facts
}
