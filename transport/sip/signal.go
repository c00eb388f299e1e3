package sip

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/emiago/sipgo/sip"

	"github.com/carewire/carewire/actors/model"
)

// shortestSession is the least session interval, in seconds, that RFC 4028 allows.
const shortestSession = 90

// signalOf reads a request for an actor.
func signalOf(request *sip.Request) (*model.Signal, *refusal) {
	signal := contentOf(request)
	signal.Dialog = dialogOf(request, request.To().Address, request.To().Params, request.From().Address, request.From().Params)
	switch request.Method {
	case sip.INVITE, sip.UPDATE:
		return signal, readSession(request, signal)
	case sip.REFER:
		return signal, readTransfer(request, signal)
	}
	return signal, nil
}

func readSession(request *sip.Request, signal *model.Signal) *refusal {
	switch {
	case len(signal.Body) > 0 && signal.ContentType != model.SessionDescription:
		return refuse(sip.StatusUnsupportedMediaType, sip.NewHeader("Accept", model.SessionDescription))
	case request.IsInvite() && signal.Dialog.Target == "":
		return refuse(sip.StatusBadRequest)
	case valueOf(request, "Replaces", "Join") != "":
		return refuse(sip.StatusForbidden) // only a party's own REFER changes who is in a call
	}
	seconds, refresher := sessionExpires(request)
	if seconds == 0 {
		return nil
	}
	if seconds < shortestSession {
		return refuse(422, sip.NewHeader("Min-SE", strconv.Itoa(shortestSession)))
	}
	signal.Session = &model.SessionTimer{Seconds: seconds, ServerRefreshes: refresher == "uas"}
	return nil
}

func readTransfer(request *sip.Request, signal *model.Signal) *refusal {
	target, ok := parseAddress(valueOf(request, "Refer-To", "r"))
	tag, attended := target.replacedTag()
	if !ok || !plain(tag) || attended && tag == "" || !attended && target.uri.User == "" {
		return refuse(sip.StatusBadRequest)
	}
	signal.Dialled, signal.Replaces = strings.ToLower(target.uri.User), tag
	return nil
}

// responseSignalOf reads a response for an actor.
func responseSignalOf(response *sip.Response) *model.Signal {
	signal := contentOf(response)
	signal.Response, signal.Status = true, uint32(response.StatusCode)
	signal.Dialog = dialogOf(response, response.From().Address, response.From().Params, response.To().Address, response.To().Params)
	if seconds, refresher := sessionExpires(response); seconds > 0 {
		signal.Session = &model.SessionTimer{Seconds: max(seconds, shortestSession), ServerRefreshes: refresher != "uas"}
	}
	return signal
}

func contentOf(m sip.Message) *model.Signal {
	signal := &model.Signal{Method: string(m.CSeq().MethodName), Sequence: m.CSeq().SeqNo, Body: m.Body()}
	signal.ContentType = strings.ToValidUTF8(valueOf(m, "Content-Type"), "")
	if name, _, _ := strings.Cut(signal.ContentType, ";"); strings.EqualFold(strings.TrimSpace(name), model.SessionDescription) {
		signal.ContentType = model.SessionDescription
	}
	if signal.Method == model.MethodInfo {
		signal.InfoPackage = strings.ToValidUTF8(valueOf(m, "Info-Package"), "")
	}
	return signal
}

func dialogOf(m sip.Message, local sip.Uri, localParams sip.HeaderParams, remote sip.Uri, remoteParams sip.HeaderParams) *model.Dialog {
	dialog := &model.Dialog{
		CallId:    m.CallID().Value(),
		LocalTag:  tagOf(localParams),
		RemoteTag: tagOf(remoteParams),
		LocalUri:  local.String(),
		RemoteUri: remote.String(),
	}
	if contact, ok := contactOf(m); ok {
		dialog.Target = contact.text
	}
	return dialog
}

func sessionExpires(m sip.Message) (seconds uint32, refresher string) {
	number, params, _ := strings.Cut(valueOf(m, "Session-Expires", "x"), ";")
	parsed, err := strconv.ParseUint(strings.TrimSpace(number), 10, 32)
	if err != nil {
		return 0, ""
	}
	return uint32(parsed), strings.ToLower(parseParams(params, ';')["refresher"])
}

// describe writes into a message what a signal says beyond its dialog.
func (s *socket) describe(m sip.Message, signal *model.Signal) {
	add := func(name, value string) { m.AppendHeader(sip.NewHeader(name, value)) }
	session := signal.Method == model.MethodInvite || signal.Method == model.MethodUpdate
	if signal.Status < 300 && (session || signal.Method == model.MethodNotify || signal.Method == model.MethodRefer) {
		m.AppendHeader(s.contact())
	}
	if session && (!signal.Response || signal.Success()) {
		add("Allow", allowed+", NOTIFY")
		add("Supported", supported)
	}
	if timer := signal.Session; timer != nil {
		refresher := "uac"
		if timer.ServerRefreshes == signal.Response {
			refresher = "uas"
		}
		add("Session-Expires", fmt.Sprintf("%d;refresher=%s", timer.Seconds, refresher))
		if signal.Response && !timer.ServerRefreshes {
			add("Require", "timer")
		}
	}
	if signal.SenderId != 0 {
		add("P-Asserted-Identity", "<"+signal.Device.URI(model.ExtOf(signal.SenderId))+">")
	}
	if signal.InfoPackage != "" {
		add("Info-Package", signal.InfoPackage)
	}
	if signal.Status == model.StatusOverloaded || signal.Status == model.StatusServerError {
		add("Retry-After", "1")
	}

	contentType, body := signal.ContentType, signal.Body
	if signal.Method == model.MethodNotify {
		state := "active;expires=180"
		if signal.ReferStatus >= model.StatusOK {
			state = "terminated;reason=noresource"
		}
		add("Event", fmt.Sprintf("refer;id=%d", signal.ReferSequence))
		add("Subscription-State", state)
		contentType = "message/sipfrag;version=2.0"
		body = fmt.Appendf(nil, "SIP/2.0 %d %s\r\n", signal.ReferStatus, reasonOf(int(signal.ReferStatus)))
	}
	if contentType != "" {
		add("Content-Type", contentType)
	}
	m.SetBody(body)
}
