package cluster

import (
	"context"
	"slices"
	"sync"
	"time"

	"github.com/asynkron/protoactor-go/actor"

	"github.com/carewire/carewire/cluster/wire"
	"github.com/carewire/carewire/internal/routine"
)

// Two followers that lose only each other both stay members, because the leader
// hears both. So members send each other a pulse over their direct links, which
// says whom they miss and whom they reach. While a link is down in either
// direction, requests go by way of a member that reaches both ends, and replies
// come back the same way. That member passes them on directly, so nothing can loop.
//
// Time is counted in rounds of pulses, so that a node which was itself paused
// does not blame its links.
const (
	roundsPerTimeout = 5
	roundsToMiss     = 5 // of silence, after which a link is down
	roundsToVouch    = 2 // of silence, up to which a node offers to pass messages on
	roundsToTrust    = 5 // that a link must be up before it is used again
)

// route is this node's way to one member.
type route struct {
	mu     sync.Mutex
	via    *member       // nil for the direct link
	number uint64        // rises with each change of way; see [arrivals]
	broken chan struct{} // closed when a way is given up with requests still on it
	held   []parcel      // not nil while the detour empties

	pulse         *wire.Pulse // the member's latest
	silent, sound int         // rounds since that pulse, and since the link was last down
}

// parcel is a request, and the process that waits for its reply, if one does.
type parcel struct {
	envelope *wire.Envelope
	sender   *actor.PID
}

// post sends a request to a member. The channel closes if it may have been lost on its way.
func (n *Node) post(to *member, p parcel) <-chan struct{} {
	to.route.mu.Lock()
	defer to.route.mu.Unlock()
	if to.route.held != nil {
		to.route.held = append(to.route.held, p)
	} else {
		n.dispatch(to, p)
	}
	return to.route.broken
}

// dispatch needs the route's lock.
func (n *Node) dispatch(to *member, p parcel) {
	gateway := to.gateway
	p.envelope.Origin, p.envelope.Route = n.origin, to.route.number
	if via := to.route.via; via != nil {
		gateway, p.envelope.Detour = via.gateway, &wire.Detour{From: n.Name(), Via: via.name, To: to.name}
	}
	if p.sender == nil {
		n.system.Root.Send(gateway, p.envelope)
	} else {
		n.system.Root.RequestWithCustomSender(gateway, p.envelope, p.sender)
	}
}

// sendReply answers a request by the way that it came.
func (n *Node) sendReply(sender *actor.PID, came *wire.Detour, reply *wire.Envelope) {
	if came != nil {
		if via := n.topology.Load().gateway(came.Via); via != nil {
			reply.Detour = &wire.Detour{From: came.To, Via: came.Via, To: came.From, Process: sender.Id}
			sender = via
		}
	}
	n.system.Root.Send(sender, reply)
}

// passOn does the part of the member in the middle.
func (n *Node) passOn(envelope *wire.Envelope, sender *actor.PID) {
	detour, target := envelope.Detour, n.topology.Load().gateway(envelope.Detour.To)
	detour.Passed = true
	switch {
	case target == nil:
		n.turnAway(envelope, sender, nil)
	case detour.Process != "":
		n.system.Root.Send(actor.NewPID(target.Address, detour.Process), envelope)
	case sender == nil:
		n.system.Root.Send(target, envelope)
	default:
		n.system.Root.RequestWithCustomSender(target, envelope, sender)
	}
}

// turnAway ends an envelope that will not be handled.
func (n *Node) turnAway(envelope *wire.Envelope, sender *actor.PID, came *wire.Detour) {
	if sender != nil {
		n.sendReply(sender, came, n.sealReply(n.ctx, nil, errNotHandled))
	} else {
		n.buryEnvelope(envelope)
	}
}

// arrivals holds the latest route from each process that has ever changed one.
// A link that heals delivers what was stuck in it, after later messages have
// gone round. That is dropped, so told messages may be lost but never overtaken.
// Only the gateway actor uses it.
type arrivals map[uint64]uint64

// maxArrivals is far more than there are members. Most entries are then of processes that have ended.
const maxArrivals = 1024

func (a arrivals) overtaken(envelope *wire.Envelope) bool {
	latest := a[envelope.Origin]
	if envelope.Route > latest {
		if len(a) == maxArrivals {
			clear(a)
		}
		a[envelope.Origin] = envelope.Route
	}
	return envelope.Route < latest
}

// Detours returns the members that this node does not reach directly now, each
// with the member that passes its messages on.
func (n *Node) Detours() map[string]string {
	detours := map[string]string{}
	for _, m := range n.topology.Load().members {
		m.route.mu.Lock()
		if m.route.via != nil {
			detours[m.name] = m.route.via.name
		}
		m.route.mu.Unlock()
	}
	return detours
}

func (n *Node) hearPulse(_ context.Context, pulse *wire.Pulse) (*Done, error) {
	if m := n.topology.Load().named(pulse.From); m != nil {
		m.route.mu.Lock()
		defer m.route.mu.Unlock()
		m.route.pulse, m.route.silent = pulse, 0
	}
	return &Done{}, nil
}

// linkState is what one round knows of the direct link to a member.
type linkState struct {
	to      *member
	via     *member
	pulse   *wire.Pulse
	missed  bool // nothing comes from there
	up      bool // in both directions
	vouched bool // up, and heard just now
	trusted bool // up for a while
}

func (m *member) nextRound(self string) linkState {
	r := &m.route
	r.mu.Lock()
	defer r.mu.Unlock()
	r.silent++
	r.sound++
	link := linkState{to: m, via: r.via, missed: r.silent > roundsToMiss, pulse: r.pulse}
	link.up = !link.missed && !slices.Contains(r.pulse.GetMisses(), self)
	if !link.up {
		r.sound = 0
	}
	link.vouched = link.up && r.pulse != nil && r.silent <= roundsToVouch
	link.trusted = link.vouched && r.sound >= roundsToTrust
	return link
}

// chooseWay returns the member by way of which to send, or nil for the direct
// link, and whether the present way still delivers.
func chooseWay(link linkState, all []linkState) (via *member, delivers bool) {
	delivers = link.via == nil && link.up
	var offered *member
	for _, other := range all {
		if other.to == link.via {
			delivers = other.up && !slices.Contains(other.pulse.GetDown(), link.to.name)
		} else if other.vouched && slices.Contains(other.pulse.GetReaches(), link.to.name) {
			offered = other.to
		}
	}
	switch {
	case link.trusted:
		return nil, delivers
	case delivers:
		return link.via, true
	case link.up:
		return nil, false
	}
	return offered, false
}

func (n *Node) watchLinks() {
	round := n.cfg.FailoverTimeout / roundsPerTimeout
	for routine.Sleep(n.ctx, round) {
		// A release of format 1 sends no pulse, and would take a detour's messages for its own.
		if !n.isMember() || n.Needs(2) != nil {
			continue
		}
		var links []linkState
		for _, m := range n.topology.Load().members {
			if m.name != n.Name() {
				links = append(links, m.nextRound(n.Name()))
			}
		}
		n.sendPulses(links)
		for _, link := range links {
			switch via, delivers := chooseWay(link, links); {
			case via == link.via:
			case delivers:
				n.endDetour(link.to, roundsToVouch*round)
			default:
				n.divert(link.to, via)
			}
		}
	}
}

func (n *Node) sendPulses(links []linkState) {
	pulse := &wire.Pulse{From: n.Name()}
	for _, link := range links {
		if link.missed {
			pulse.Misses = append(pulse.Misses, link.to.name)
		}
		if !link.up {
			pulse.Down = append(pulse.Down, link.to.name)
		} else if link.vouched {
			pulse.Reaches = append(pulse.Reaches, link.to.name)
		}
	}
	if envelope, err := seal(Address{}, pulse); err == nil {
		for _, link := range links {
			n.system.Root.Send(link.to.gateway, envelope)
		}
	}
}

// divert gives up a way that does not deliver.
func (n *Node) divert(to, via *member) {
	r := &to.route
	r.mu.Lock()
	close(r.broken)
	r.via, r.number, r.broken = via, n.routes.Add(1), make(chan struct{})
	r.mu.Unlock()

	if via != nil {
		n.log.Warn("a live node cannot be reached directly, and messages take a detour; mend the network", "to", to.name, "via", via.name)
	} else {
		n.log.Warn("a detour has failed, and messages take the direct link again", "to", to.name)
	}
	n.system.EventStream.Publish(topologyChanged{})
}

// endDetour returns to the direct link without a loss. It holds new requests
// back until a last one has come through the detour, and so all before it.
// Those that are still under way after wait count as lost.
func (n *Node) endDetour(to *member, wait time.Duration) {
	last, err := seal(Address{}, &wire.Pulse{})
	if err != nil {
		return
	}
	last.TimeoutMs = wait.Milliseconds()
	slot, sender := n.newReplySlot()
	defer n.system.ProcessRegistry.Remove(sender)

	r := &to.route
	r.mu.Lock()
	n.dispatch(to, parcel{last, sender})
	r.held = []parcel{}
	r.mu.Unlock()

	emptied := false
	select {
	case reply := <-slot:
		sealed, ok := reply.(*wire.Envelope)
		emptied = ok && sealed.Fault == nil
	case <-time.After(wait):
	case <-n.ctx.Done():
	}

	r.mu.Lock()
	r.via, r.number = nil, n.routes.Add(1)
	for _, p := range r.held {
		n.dispatch(to, p)
	}
	r.held = nil
	r.mu.Unlock()

	n.log.Info("a node is reached directly again", "to", to.name)
	if !emptied {
		n.system.EventStream.Publish(topologyChanged{})
	}
}
