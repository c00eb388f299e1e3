package rest

import (
	"net/http"

	"github.com/carewire/carewire/transport/api"
	"github.com/carewire/carewire/transport/convert"
	"github.com/carewire/carewire/transport/endpoint"
)

func (h Calls) visit(w http.ResponseWriter, r *endpoint.Request) error {
	about, err := h.Calls.AboutNow(r.Context(), r.Caller, r.PathValue("id"))
	if err != nil {
		return err
	}
	stop, err := h.Visits.Consult(r.Context(), r.Caller, about.Visit, about.At)
	if err != nil {
		return err
	}
	return endpoint.JSON(w, http.StatusOK, roundVisitOf(stop))
}

func (h Calls) saveConsultation(w http.ResponseWriter, r *endpoint.Request) error {
	about, err := h.Calls.AboutRecent(r.Context(), r.Caller, r.PathValue("id"))
	if err != nil {
		return err
	}
	var body api.Consultation
	if err := r.Decode(&body); err != nil {
		return err
	}
	event, err := convert.EventToModel(api.VisitEvent{
		ID:     body.ID,
		Type:   api.VisitEventTypeConsultation,
		At:     about.At,
		Note:   body.Note,
		Photos: body.Photos,
	})
	if err != nil {
		return err
	}
	return endpoint.Empty(w, http.StatusCreated, h.Visits.SaveConsultation(r.Context(), r.Caller, about.Visit, event))
}
