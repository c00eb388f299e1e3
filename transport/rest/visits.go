package rest

import (
	"cmp"
	"net/http"
	"time"

	"github.com/carewire/carewire/actors/mission/records"
	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/transport/api"
	"github.com/carewire/carewire/transport/convert"
	"github.com/carewire/carewire/transport/endpoint"
)

// MountLiveVisits adds a carer's round, and the routes with which an organisation says what happens at visits.
func MountLiveVisits(router *endpoint.Router, service *records.Service) {
	h := careRoutes{service}
	router.Person("GET /api/v1/users/{userId}/round", endpoint.Compressed(listOf(h, service.Round, roundVisitOf)))
	router.Person("POST /api/v1/users/{userId}/round/{id}/events", h.recordEvent)
	router.Organization("POST /care/users/{userId}/caremissions/{id}/events", h.reportEvent)
	router.Organization("POST /care/users/{userId}/caremissions/refresh", func(w http.ResponseWriter, r *endpoint.Request) error {
		return endpoint.Empty(w, http.StatusAccepted, service.Refresh(r.Context(), linkIn(r)))
	})
}

func readEvent(r *endpoint.Request, zone *time.Location) (body api.VisitEvent, event *model.VisitEvent, err error) {
	if err = r.DecodeIn(zone, &body); err == nil {
		event, err = convert.EventToModel(body)
	}
	return body, event, err
}

func (h careRoutes) recordEvent(w http.ResponseWriter, r *endpoint.Request) error {
	ask, zone, err := h.ask(r)
	if err != nil {
		return err
	}
	_, event, err := readEvent(r, zone)
	if err != nil {
		return err
	}
	progress, err := h.service.Record(r.Context(), ask, r.PathValue("id"), r.URL.Query().Get("clientKey"), event)
	if err != nil {
		return err
	}
	return endpoint.JSON(w, http.StatusCreated, convert.ProgressToAPI(progress))
}

func (h careRoutes) reportEvent(w http.ResponseWriter, r *endpoint.Request) error {
	link := linkIn(r)
	organization, err := model.FindOrganization(r.Context(), h.service.Node, "token", link.OrganizationId)
	if err != nil {
		return err
	}
	body, event, err := readEvent(r, organization.Zone())
	if err := cmp.Or(err, convert.SameUser(body.UserID, link.UserId)); err != nil {
		return err
	}
	return endpoint.Empty(w, http.StatusCreated, h.service.Report(r.Context(), link, r.PathValue("id"), event))
}

func roundVisitOf(item records.Item[records.Stop]) api.RoundVisit {
	stop := item.Value
	shown := api.RoundVisit{
		ID:             stop.Id,
		OrganizationID: item.OrganizationID,
		UserID:         api.OptionalID(item.PersonID),
		ClientKey:      stop.ClientKey,
		Subject:        stop.Subject,
		Description:    stop.Description,
		PlannedFrom:    convert.TimeOf(stop.PlannedFrom),
		PlannedTo:      convert.EndOf(stop.PlannedTo),
		NameCareGiver:  stop.NameCareGiver,
		Status:         api.CareMissionStatus(stop.Status),
		Progress:       convert.ProgressToAPI(stop.Progress),
	}
	if client := stop.Client; client != nil {
		shown.Client = api.RoundClient{
			Firstname:      client.Firstname,
			Lastname:       client.Lastname,
			PhoneNumber:    client.PhoneNumber,
			PhoneNumber2:   client.PhoneNumber2,
			AdditionalInfo: client.AdditionalInfo,
			Address:        convert.AddressToAPI(client.Address),
		}
	}
	if stop.Detailed {
		shown.PlannedServices = api.Each(stop.PlannedServices, convert.ServiceToAPI)
	}
	return shown
}
