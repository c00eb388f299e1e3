package rest

import (
	"net/http"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/actors/privacy/usage"
	"github.com/carewire/carewire/transport/api"
	"github.com/carewire/carewire/transport/endpoint"
)

// MountResearch adds the routes of usage recording and surveys.
func MountResearch(router *endpoint.Router, service *usage.Service) {
	h := participation{service}
	router.Person("GET /api/v1/users/{userId}/research", h.show)
	router.Person("PUT /api/v1/users/{userId}/research", h.change)
	router.Person("POST /api/v1/usage", h.record)
	router.Person("POST /api/v1/surveys/offer", h.offer)
}

type participation struct {
	service *usage.Service
}

func (h participation) show(w http.ResponseWriter, r *endpoint.Request) error {
	personID, err := r.Account()
	if err != nil {
		return err
	}
	status, err := h.service.Status(r.Context(), r.Caller, personID)
	if err != nil {
		return err
	}
	return endpoint.JSON(w, http.StatusOK, researchOf(status))
}

func (h participation) change(w http.ResponseWriter, r *endpoint.Request) error {
	personID, err := r.Account()
	if err != nil {
		return err
	}
	var body api.ResearchChange
	if err := r.Decode(&body); err != nil {
		return err
	}
	change := &model.ChangeResearchChoices{SurveysDeclined: body.SurveysDeclined}
	if body.UsageConsent != "" {
		change.UsageConsent = new(string(body.UsageConsent))
	}
	status, err := h.service.Change(r.Context(), r.Caller, personID, change)
	if err != nil {
		return err
	}
	return endpoint.JSON(w, http.StatusOK, researchOf(status))
}

func researchOf(status usage.Status) api.Research {
	return api.Research{
		UsageAvailable:  status.UsageAvailable,
		UsageConsent:    api.UsageConsent(status.UsageConsent),
		SurveyAvailable: status.SurveyAvailable,
		SurveysDeclined: status.SurveysDeclined,
	}
}

func (h participation) record(w http.ResponseWriter, r *endpoint.Request) error {
	var body api.UsageReport
	if err := r.Decode(&body); err != nil {
		return err
	}
	events := api.Each(body.Events, func(event api.UsageEvent) usage.Event {
		return usage.Event{Category: event.Category, Action: event.Action, At: event.At}
	})
	return endpoint.Empty(w, http.StatusNoContent, h.service.Record(r.Context(), r.Caller, string(body.Application), events))
}

func (h participation) offer(w http.ResponseWriter, r *endpoint.Request) error {
	var body api.SurveyRequest
	if err := r.Decode(&body); err != nil {
		return err
	}
	link, err := h.service.Offer(r.Context(), r.Caller, string(body.Occasion))
	if link == "" {
		return endpoint.Empty(w, http.StatusNoContent, err)
	}
	return endpoint.JSON(w, http.StatusOK, api.SurveyOffer{URL: link})
}
