package sip

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"github.com/emiago/sipgo/sip"

	"github.com/carewire/carewire/actors/device"
	"github.com/carewire/carewire/actors/model"
)

// outgoing is an actor's request that the device has yet to answer.
type outgoing struct {
	socket *socket
	to     *device.Attachment
	signal *model.Signal
	tx     *sip.ClientTx

	// An INVITE that is proceeding has no timer in its transaction.
	deadline   time.Time
	proceeding bool
	cancelled  *model.Signal
}

// send writes an actor's signal.
func (s *socket) send(signal *model.Signal) {
	switch {
	case signal.Response:
		if in := s.serving[keyOf(signal, signal.Method)]; in != nil {
			in.respond(signal)
		}
	case signal.Method == model.MethodCancel:
		if out := s.asking[keyOf(signal, model.MethodInvite)]; out != nil {
			out.cancel(signal)
		}
	case signal.Method == model.MethodAck:
		_ = s.WriteMsg(s.requestOf(signal, sip.GenerateBranch()))
	case len(s.asking) >= maxTransactions:
		device.Bounce(s.server.cfg.Node, signal)
	case s.asking[keyOf(signal, signal.Method)] == nil:
		s.ask(signal)
	}
}

func (s *socket) ask(signal *model.Signal) {
	branch := sip.GenerateBranch()
	tx := sip.NewClientTx(branch, s.requestOf(signal, branch), s, silent)
	out := &outgoing{socket: s, to: s.logins[signal.Device.PersonId], signal: signal, tx: tx}
	out.deadline = time.Now().Add(s.server.cfg.RingTimeout + sip.Timer_B)
	s.asking[keyOf(signal, signal.Method)] = out
	tx.OnTerminate(func(_ string, err error) {
		if errors.Is(err, sip.ErrTransactionTimeout) {
			s.post(func() { out.fail(model.StatusTimeout) })
		}
	})
	if signal.Method == model.MethodInvite {
		// The transaction blocks until its responses are taken. The actor gets
		// them from receiveResponse instead, in the order of the wire.
		s.tasks.Go(func() {
			for {
				select {
				case <-tx.Responses():
				case <-tx.Done():
					return
				}
			}
		})
	}
	_ = tx.Init() // it fails only if a write does
}

func (s *socket) requestOf(signal *model.Signal, branch string) *sip.Request {
	dialog := signal.Dialog
	from := &sip.FromHeader{DisplayName: displayName(dialog.LocalName), Address: uriOf(dialog.LocalUri)}
	from.Params.Add("tag", dialog.LocalTag)
	to := &sip.ToHeader{Address: uriOf(dialog.RemoteUri)}
	if dialog.RemoteTag != "" {
		to.Params.Add("tag", dialog.RemoteTag)
	}
	own := uriOf("sip:" + s.address)
	via := &sip.ViaHeader{ProtocolName: "SIP", ProtocolVersion: "2.0", Transport: s.transport(), Host: own.Host, Port: own.Port}
	via.Params.Add("branch", branch)

	request := sip.NewRequest(sip.RequestMethod(signal.Method), uriOf(cmp.Or(dialog.Target, dialog.RemoteUri)))
	request.SetTransport(s.transport())
	request.AppendHeader(via)
	request.AppendHeader(new(sip.MaxForwardsHeader(70)))
	request.AppendHeader(from)
	request.AppendHeader(to)
	request.AppendHeader(new(sip.CallIDHeader(dialog.CallId)))
	request.AppendHeader(&sip.CSeqHeader{SeqNo: signal.Sequence, MethodName: request.Method})
	s.describe(request, signal)
	return request
}

// uriOf reads an address that was checked when it came in.
func uriOf(text string) (uri sip.Uri) {
	_ = sip.ParseUri(text, &uri)
	return uri
}

// cancel withdraws an INVITE, as soon as the device has shown that it has it.
func (out *outgoing) cancel(signal *model.Signal) {
	if out.cancelled == nil {
		out.cancelled, out.deadline = signal, time.Now().Add(sip.Timer_B)
		out.sendCancel()
	}
}

func (out *outgoing) sendCancel() {
	if !out.proceeding || out.cancelled == nil {
		return
	}
	cancel := &model.Signal{Dialog: out.signal.Dialog, Method: model.MethodCancel, Sequence: out.signal.Sequence}
	request := out.socket.requestOf(cancel, out.tx.Key())
	switch cause := int(out.cancelled.Status); cause {
	case 0:
	case model.StatusOK:
		request.AppendHeader(sip.NewHeader("Reason", `SIP;cause=200;text="Call completed elsewhere"`))
	default:
		request.AppendHeader(sip.NewHeader("Reason", fmt.Sprintf("SIP;cause=%d;text=%q", cause, reasonOf(cause))))
	}
	_ = out.socket.WriteMsg(request)
}

func (out *outgoing) tick(now time.Time) {
	switch {
	case now.Before(out.deadline):
	case out.cancelled == nil:
		out.cancel(&model.Signal{})
	default:
		out.fail(model.StatusTimeout)
	}
}

// fail answers the actor in the device's place.
func (out *outgoing) fail(status uint32) {
	if out.finish() {
		_ = out.to.Receive(out.signal.Reply(status)) // else the actor's deadline passes
	}
}

func (out *outgoing) finish() (wasOpen bool) {
	key := keyOf(out.signal, out.signal.Method)
	if out.socket.asking[key] != out {
		return false
	}
	delete(out.socket.asking, key)
	out.tx.Terminate()
	return true
}

func (s *socket) receiveResponse(response *sip.Response) {
	if response.StatusCode < 100 || response.StatusCode > 699 {
		return
	}
	signal := responseSignalOf(response)
	invite := signal.Method == model.MethodInvite
	out := s.asking[keyOf(signal, signal.Method)]
	if out == nil || out.tx.Key() != branchOf(response) {
		// A 2xx outlives its transaction, and needs its ACK each time it comes.
		if from := s.loginOf(response.To().Address); from != nil && invite && signal.Success() {
			_ = from.Receive(signal)
		}
		return
	}
	if invite && !signal.Success() {
		out.tx.Receive(response) // stops its timer, or acknowledges a failure
	}
	if !signal.Provisional() {
		out.finish()
	} else if !out.proceeding {
		out.proceeding = true
		out.sendCancel()
	}
	if signal.Status != model.StatusTrying {
		_ = out.to.Receive(signal) // else the actor's deadline passes
	}
}
