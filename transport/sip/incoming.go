package sip

import (
	"time"

	"github.com/emiago/sipgo/sip"

	"github.com/carewire/carewire/actors/call/device"
	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/internal/fault"
)

// actorWait is how long a socket waits beyond an actor's own deadline, before it
// takes the actor for lost and ends a transaction by itself.
const actorWait = 10 * time.Second

// transactionKey is how an actor's signals name a transaction.
type transactionKey struct {
	tag, method string
	sequence    uint32
}

func keyOf(signal *model.Signal, method string) transactionKey {
	return transactionKey{signal.Dialog.LocalTag, method, signal.Sequence}
}

// incoming is a device's request that an actor has yet to answer, or an INVITE
// whose answer the device has yet to acknowledge.
type incoming struct {
	socket   *socket
	from     *device.Attachment
	signal   *model.Signal
	request  *sip.Request
	deadline time.Time
	silent   bool // an INVITE that has had no response yet

	final    *sip.Response
	resendAt time.Time
	pause    time.Duration
}

// serve begins a transaction, and passes its request to the actor.
func (s *socket) serve(request *sip.Request, signal *model.Signal, from *device.Attachment) {
	key, branch := keyOf(signal, signal.Method), branchOf(request)
	if s.serving[key] != nil || request.IsInvite() && s.invites[branch] != nil {
		return // a retransmission
	}
	if len(s.serving) >= maxTransactions || signal.Dialled != "" && s.attempts.Tokens() < 1 {
		s.respondOnce(request, signal, model.StatusOverloaded)
		return
	}
	switch err := from.Receive(signal); {
	case fault.Has(err, fault.NotFound):
		s.respondOnce(request, signal, model.StatusNoSuchCall)
		return
	case err != nil:
		s.respondOnce(request, signal, model.StatusOverloaded)
		return
	}

	// Set here, because sipgo would make up another tag for each response.
	request.To().Params.Add("tag", signal.Dialog.LocalTag)
	in := &incoming{socket: s, from: from, signal: signal, request: request}
	in.deadline = time.Now().Add(sip.Timer_F + actorWait)
	s.serving[key] = in
	if request.IsInvite() {
		s.invites[branch] = in
		in.deadline = in.deadline.Add(s.server.cfg.RingTimeout)
		in.silent = true
	}
}

func (s *socket) respondOnce(request *sip.Request, signal *model.Signal, status uint32) {
	s.writeMessage(s.responseOf(request, signal.Reply(status)))
}

func (s *socket) responseOf(request *sip.Request, signal *model.Signal) *sip.Response {
	response := responseTo(request, int(signal.Status), nil)
	s.describe(response, signal)
	return response
}

func (in *incoming) respond(signal *model.Signal) {
	if in.final != nil {
		return
	}
	response := in.socket.responseOf(in.request, signal)
	in.socket.writeMessage(response)
	in.silent = false
	// Each of these is stored, and may disturb someone. An answered call paces itself.
	if in.signal.Dialled != "" && !signal.Provisional() && (signal.Method != model.MethodInvite || !signal.Success()) {
		in.socket.attempts.Reserve()
	}
	switch {
	case signal.Provisional():
	case signal.Method != model.MethodInvite:
		in.finish()
	default:
		now := time.Now()
		in.final, in.deadline = response, now.Add(sip.Timer_H)
		in.pause, in.resendAt = sip.T1, now.Add(sip.T1)
	}
}

func (in *incoming) finish() {
	delete(in.socket.serving, keyOf(in.signal, in.signal.Method))
	if in.signal.Method == model.MethodInvite {
		delete(in.socket.invites, branchOf(in.request))
	}
}

func (in *incoming) tick(now time.Time) {
	switch late := now.After(in.deadline); {
	case late && in.final == nil:
		in.respond(in.signal.Reply(model.StatusServerTimeout))
		in.cancel()
	case late:
		in.finish()
	case in.silent:
		in.silent = false
		in.socket.reply(in.request, model.StatusTrying)
	case in.final != nil && in.final.IsSuccess() && now.After(in.resendAt):
		in.socket.writeMessage(in.final)
		in.pause = min(2*in.pause, sip.T2)
		in.resendAt = now.Add(in.pause)
	}
}

// abandon ends the transaction of a socket that has closed.
func (in *incoming) abandon() {
	if in.final == nil {
		in.cancel()
	}
	in.finish()
}

// cancel tells the actor that the caller waits no longer.
func (in *incoming) cancel() {
	if in.signal.Method == model.MethodInvite {
		// If this is lost, the call's ring timeout ends it.
		_ = in.from.Receive(&model.Signal{Dialog: in.signal.Dialog, Method: model.MethodCancel, Sequence: in.signal.Sequence})
	}
}

// receiveCancel needs no login: it matches only an INVITE of this same socket.
func (s *socket) receiveCancel(request *sip.Request) {
	in := s.invites[branchOf(request)]
	if in == nil || in.signal.Dialog.CallId != request.CallID().Value() {
		s.reply(request, model.StatusNoSuchCall)
		return
	}
	request.To().Params.Add("tag", in.signal.Dialog.LocalTag)
	s.reply(request, model.StatusOK)
	if in.final == nil || in.final.IsSuccess() {
		in.cancel()
	}
}

func (s *socket) receiveAck(request *sip.Request) {
	signal, _ := signalOf(request)
	in := s.serving[keyOf(signal, model.MethodInvite)]
	switch {
	case in != nil && in.final != nil:
		in.finish()
		if in.final.IsSuccess() {
			_ = in.from.Receive(signal) // if this is lost, the call ends for want of it
		}
	case in == nil && s.loginOf(request.From().Address) != nil:
		// The INVITE may have come over an earlier connection.
		_ = s.loginOf(request.From().Address).Receive(signal)
	}
}
