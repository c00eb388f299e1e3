package rest

import (
	"context"
	"net/http"

	"github.com/carewire/carewire/actors/mission/records"
	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/actors/user/rights"
	"github.com/carewire/carewire/transport/api"
	"github.com/carewire/carewire/transport/convert"
	"github.com/carewire/carewire/transport/endpoint"
)

// MountInvitations adds the routes with which a client takes on a helper, and says what they may do.
func MountInvitations(router *endpoint.Router, service *rights.Service, care *records.Service) {
	h := invitations{careRoutes{care}, service}
	router.Person("GET /api/v1/users/{userId}/invitations", listInvited(service.Invitations))
	router.Person("GET /api/v1/users/{userId}/acceptances", listInvited(service.Acceptances))
	router.Person("POST /api/v1/users/{userId}/invitations", h.invite)
	router.Person("DELETE /api/v1/users/{userId}/invitations/{id}", act(h.rights.CancelInvitation))
	router.Person("POST /api/v1/users/{userId}/invitations/{id}/approve", act(h.rights.ApproveInvitation))
	router.Person("PUT /api/v1/users/{userId}/rights/{id}", h.changeRights)
	router.Public("POST /api/v1/invitations/preview", h.preview)
	router.Public("POST /api/v1/invitations/accept", h.accept)
}

type invitations struct {
	careRoutes
	rights *rights.Service
}

func listInvited(list func(context.Context, model.Caller, uint64) ([]rights.Invited, error)) endpoint.Func {
	return func(w http.ResponseWriter, r *endpoint.Request) error {
		personID, err := r.Account()
		if err != nil {
			return err
		}
		all, err := list(r.Context(), r.Caller, personID)
		if err != nil {
			return err
		}
		return endpoint.JSON(w, http.StatusOK, api.Each(all, invitationOf))
	}
}

func (h invitations) changeRights(w http.ResponseWriter, r *endpoint.Request) error {
	ask, zone, err := h.ask(r)
	if err != nil {
		return err
	}
	var body api.RightsChange
	if err := r.DecodeIn(zone, &body); err != nil {
		return err
	}
	terms := rights.Terms{Rights: body.Rights, ValidTo: convert.Stamp(body.ValidTo.Time)}
	return endpoint.Empty(w, http.StatusNoContent, h.rights.Change(r.Context(), r.Caller, ask.PersonID, r.PathValue("id"), terms))
}

func (h invitations) invite(w http.ResponseWriter, r *endpoint.Request) error {
	ask, zone, err := h.ask(r)
	if err != nil {
		return err
	}
	var body api.InvitationRequest
	if err := r.DecodeIn(zone, &body); err != nil {
		return err
	}
	invited, code, err := h.rights.Invite(r.Context(), r.Caller, &model.Invitation{
		Client:         ask.PersonID,
		Rights:         body.Rights,
		ValidTo:        convert.Stamp(body.ValidTo.Time),
		OrganizationId: body.OrganizationID,
	})
	if err != nil {
		return err
	}
	reply := invitationOf(invited)
	reply.Code = code
	return endpoint.JSON(w, http.StatusCreated, reply)
}

func (h invitations) preview(w http.ResponseWriter, r *endpoint.Request) error {
	var body api.InvitationAcceptance
	if err := r.Decode(&body); err != nil {
		return err
	}
	invited, err := h.rights.PreviewInvitation(r.Context(), body.Code)
	if err != nil {
		return err
	}
	return endpoint.JSON(w, http.StatusOK, invitationOf(invited))
}

func (h invitations) accept(w http.ResponseWriter, r *endpoint.Request) error {
	if err := r.AuthenticateIfBearer(); err != nil {
		return err
	}
	var body api.InvitationAcceptance
	if err := r.Decode(&body); err != nil {
		return err
	}
	newcomer := &model.Person{Username: body.Username, Firstname: body.Firstname, Lastname: body.Lastname}
	invited, err := h.rights.AcceptInvitation(r.Context(), r.Caller, body.Code, newcomer, body.Password)
	if err != nil {
		return err
	}
	return endpoint.JSON(w, http.StatusOK, invitationOf(invited))
}

func invitationOf(invited rights.Invited) api.Invitation {
	i, state := invited.Invitation, api.InvitationStateOpen
	if i.Helper != 0 {
		state = api.InvitationStateAccepted
	}
	return api.Invitation{
		ID:             i.Id,
		State:          state,
		ClientName:     invited.Client.FullName(),
		HelperUserID:   api.OptionalID(i.Helper),
		HelperName:     invited.Helper.FullName(),
		HelperUsername: invited.Helper.GetUsername(),
		OrganizationID: i.OrganizationId,
		Rights:         api.Each(api.Each(i.Rights, model.KnownRight), rightOf),
		ValidTo:        convert.TimeOf(i.ValidTo),
		Expires:        convert.TimeOf(i.Expires),
	}
}
