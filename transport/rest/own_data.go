package rest

import (
	"net/http"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/actors/privacy"
	"github.com/carewire/carewire/transport/api"
	"github.com/carewire/carewire/transport/convert"
	"github.com/carewire/carewire/transport/endpoint"
)

// MountOwnData adds the routes with which people export their data, and ask to be erased.
func MountOwnData(router *endpoint.Router, service *privacy.Service) {
	h := ownData{service}
	router.Person("GET /api/v1/account/export", h.export)
	router.Person("GET /api/v1/account/erasure-request", h.showRequest)
	router.Person("POST /api/v1/account/erasure-request", h.request)
	router.Person("DELETE /api/v1/account/erasure-request", h.withdraw)
}

type ownData struct {
	service *privacy.Service
}

func (h ownData) export(w http.ResponseWriter, r *endpoint.Request) error {
	dossier, err := h.service.ExportOwn(r.Context(), r.Caller)
	if err != nil {
		return err
	}
	document, err := convert.DossierToJSON(dossier, h.service.Node.Now())
	if err != nil {
		return err
	}
	return endpoint.JSON(w, http.StatusOK, document)
}

func (h ownData) showRequest(w http.ResponseWriter, r *endpoint.Request) error {
	request, err := h.service.OwnRequest(r.Context(), r.Caller)
	if err != nil {
		return err
	}
	return endpoint.JSON(w, http.StatusOK, erasureRequestOf(request))
}

func (h ownData) request(w http.ResponseWriter, r *endpoint.Request) error {
	request, err := h.service.RequestErasure(r.Context(), r.Caller)
	if err != nil {
		return err
	}
	return endpoint.JSON(w, http.StatusOK, erasureRequestOf(request))
}

func (h ownData) withdraw(w http.ResponseWriter, r *endpoint.Request) error {
	return endpoint.Empty(w, http.StatusNoContent, h.service.WithdrawRequest(r.Context(), r.Caller))
}

func erasureRequestOf(r *model.ErasureRequest) api.ErasureRequest {
	switch {
	case r == nil:
		return api.ErasureRequest{State: api.ErasureRequestStateNone}
	case r.Declined == nil:
		return api.ErasureRequest{State: api.ErasureRequestStateOpen, RequestedAt: r.Requested.AsTime()}
	}
	return api.ErasureRequest{
		State:       api.ErasureRequestStateDeclined,
		RequestedAt: r.Requested.AsTime(),
		DeclinedAt:  r.Declined.AsTime(),
		Reason:      r.Reason,
	}
}
