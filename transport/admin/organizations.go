package admin

import (
	"net/http"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/actors/org"
	"github.com/carewire/carewire/transport/api"
	"github.com/carewire/carewire/transport/convert"
	"github.com/carewire/carewire/transport/endpoint"
)

// MountOrganizations adds the routes that manage organisations.
func MountOrganizations(router *endpoint.Router, service *org.Service) {
	h := organizations{service}
	router.Admin("GET /api/v1/admin/organizations", h.list)
	router.Admin("POST /api/v1/admin/organizations", h.add)
	router.Admin("GET /api/v1/admin/organizations/{id}", h.show)
	router.Admin("PATCH /api/v1/admin/organizations/{id}", h.set)
}

type organizations struct {
	service *org.Service
}

func (h organizations) list(w http.ResponseWriter, r *endpoint.Request) error {
	all, err := h.service.List(r.Context())
	if err != nil {
		return err
	}
	return endpoint.JSON(w, http.StatusOK, api.Each(all, settingsOf))
}

func settingsOf(o *model.Organization) api.OrganizationSettings {
	return api.OrganizationSettings{ID: o.Id, Name: o.Name, URL: o.Url, TimeZone: o.TimeZone}
}

func (h organizations) add(w http.ResponseWriter, r *endpoint.Request) error {
	var body api.NewOrganization
	if err := r.Decode(&body); err != nil {
		return err
	}
	wanted := &model.Organization{
		Id:            body.ID,
		Name:          body.Name,
		Url:           body.URL,
		Token:         body.Token,
		User:          body.User,
		Authority:     body.Authority,
		TimeZone:      body.TimeZone,
		Phone:         body.Phone,
		LateAfterMs:   body.LateAfterMs,
		MissedAfterMs: body.MissedAfterMs,
	}
	if body.LiveVisits {
		wanted.LiveSince = convert.Stamp(h.service.Node.Now())
	}
	credentials, err := h.service.Add(r.Context(), r.Caller, wanted)
	if err != nil {
		return err
	}
	return endpoint.JSON(w, http.StatusCreated, api.AddedOrganization{ID: body.ID, ClientID: credentials.ID, ClientSecret: credentials.Secret})
}

func (h organizations) show(w http.ResponseWriter, r *endpoint.Request) error {
	o, health, err := h.service.Show(r.Context(), r.PathValue("id"))
	if err != nil {
		return err
	}
	return endpoint.JSON(w, http.StatusOK, api.OrganizationStatus{
		ID:            o.Id,
		Name:          o.Name,
		URL:           o.Url,
		TimeZone:      o.TimeZone,
		DeadlineMs:    o.Deadline().Milliseconds(),
		Concurrency:   o.CallLimit(),
		Phone:         o.Phone,
		LiveVisits:    o.Live(),
		LateAfterMs:   o.LateAfter().Milliseconds(),
		MissedAfterMs: o.MissedAfter().Milliseconds(),
		User:          o.User,
		OwnAuthority:  o.Authority != "",
		FailedCalls:   tallyOf(health.FailedCalls),
		SkippedItems:  tallyOf(health.SkippedItems),
	})
}

func tallyOf(t *model.WebhookHealth_Tally) api.Tally {
	return api.Tally{Count: t.GetCount(), Last: t.GetLast(), LastAt: convert.TimeOf(t.GetAt())}
}

func (h organizations) set(w http.ResponseWriter, r *endpoint.Request) error {
	var body api.OrganizationChange
	if err := r.Decode(&body); err != nil {
		return err
	}
	change := &model.ChangeOrganization{
		Name:          body.Name,
		Url:           body.URL,
		Token:         body.Token,
		User:          body.User,
		Authority:     body.Authority,
		TimeZone:      body.TimeZone,
		DeadlineMs:    body.DeadlineMs,
		Concurrency:   body.Concurrency,
		Phone:         body.Phone,
		LiveVisits:    body.LiveVisits,
		LateAfterMs:   body.LateAfterMs,
		MissedAfterMs: body.MissedAfterMs,
	}
	clearable := map[string]func(){
		"url":       emptying(&change.Url),
		"token":     emptying(&change.Token),
		"user":      emptying(&change.User),
		"authority": emptying(&change.Authority),
		"phone":     emptying(&change.Phone),
	}
	if err := clearFields(body.Clear, clearable); err != nil {
		return err
	}
	if _, err := h.service.Set(r.Context(), r.Caller, r.PathValue("id"), change); err != nil {
		return err
	}
	return h.show(w, r)
}

// MountWebhookCheck adds the route that compares an organisation's webhooks with the interface.
func MountWebhookCheck(router *endpoint.Router, service *org.Service, hooks org.Webhooks) {
	router.Admin("POST /api/v1/admin/organizations/{id}/check", func(w http.ResponseWriter, r *endpoint.Request) error {
		var body api.WebhookCheck
		if err := r.Decode(&body); err != nil {
			return err
		}
		findings, err := service.Check(r.Context(), hooks, r.PathValue("id"), body.UserID, body.Write)
		if err != nil {
			return err
		}
		return endpoint.JSON(w, http.StatusOK, api.Each(findings, func(f org.Finding) api.WebhookFinding {
			return api.WebhookFinding{Webhook: f.Webhook, Verdict: api.WebhookVerdict(f.Verdict), Notes: append([]string{}, f.Notes...)}
		}))
	})
}
