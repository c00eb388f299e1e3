package admin

import (
	"net/http"

	"github.com/carewire/carewire/actors/client"
	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/transport/api"
	"github.com/carewire/carewire/transport/endpoint"
)

// MountClients adds the routes that manage OAuth clients.
func MountClients(router *endpoint.Router, service *client.Service) {
	h := clients{service}
	router.Admin("GET /api/v1/admin/clients", h.list)
	router.Admin("POST /api/v1/admin/clients", h.add)
}

type clients struct {
	service *client.Service
}

func (h clients) list(w http.ResponseWriter, r *endpoint.Request) error {
	all, err := h.service.List(r.Context())
	if err != nil {
		return err
	}
	return endpoint.JSON(w, http.StatusOK, api.Each(all, clientOf))
}

func clientOf(c *model.Client) api.OAuthClient {
	return api.OAuthClient{
		ClientID:       c.Id,
		AppID:          c.AppId,
		Name:           c.Name,
		Grants:         api.Each(c.Grants, func(grant string) api.Grant { return api.Grant(grant) }),
		RedirectUris:   c.RedirectUris,
		Public:         c.SecretHash == "",
		JSONErrors:     c.JsonErrors,
		OrganizationID: c.OrganizationId,
		IDOnly:         c.IdOnly,
		AllowFrom:      c.AllowFrom,
	}
}

func (h clients) add(w http.ResponseWriter, r *endpoint.Request) error {
	var body api.OAuthClient
	if err := r.Decode(&body); err != nil {
		return err
	}
	credentials, err := h.service.Add(r.Context(), &model.Client{
		Id:             body.ClientID,
		Name:           body.Name,
		Grants:         api.Each(body.Grants, func(grant api.Grant) string { return string(grant) }),
		RedirectUris:   body.RedirectUris,
		JsonErrors:     body.JSONErrors,
		OrganizationId: body.OrganizationID,
		IdOnly:         body.IDOnly,
		AllowFrom:      body.AllowFrom,
	}, body.Public)
	if err != nil {
		return err
	}
	return endpoint.JSON(w, http.StatusCreated, api.ClientCredentials{ClientID: credentials.ID, ClientSecret: credentials.Secret})
}
