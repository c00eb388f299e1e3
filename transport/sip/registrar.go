package sip

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/emiago/sipgo/sip"

	"github.com/carewire/carewire/actors/call/device"
	"github.com/carewire/carewire/actors/model"
)

// register binds the contact of a REGISTER to this socket, or unbinds it.
func (s *socket) register(request *sip.Request, attachment *device.Attachment) {
	before := attachment.Device()
	if id, _ := model.ParseExt(request.To().Address.User); id != before.PersonId {
		s.reply(request, sip.StatusForbidden)
		return
	}
	value := valueOf(request, "Contact", "m")
	contact, readable := parseAddress(value)
	params := parseParams(contact.params, ';')
	instance := strings.Trim(params["+sip.instance"], "<>")
	seconds, err := strconv.ParseUint(cmp.Or(params["expires"], valueOf(request, "Expires"), "3600"), 10, 32)

	switch {
	case value == "": // it only asks
	case err == nil && value == "*" && seconds == 0:
		attachment.UnregisterAll()
	case err != nil || !readable || !plain(instance):
		s.reply(request, sip.StatusBadRequest)
		return
	case seconds == 0:
		attachment.Unregister()
	default:
		attachment.Register(contact.text, instance, time.Duration(seconds)*time.Second)
		if before.Contact == "" {
			defer s.server.cfg.Registered(before.PersonId)
		}
	}

	var bindings []sip.Header
	for _, binding := range attachment.Bindings() {
		left := binding.RegisteredUntil.AsTime().Sub(s.server.cfg.Node.Now()).Round(time.Second)
		bindings = append(bindings, sip.NewHeader("Contact", fmt.Sprintf("<%s>;expires=%d", binding.Contact, max(left/time.Second, 1))))
	}
	s.reply(request, sip.StatusOK, bindings...)
}
