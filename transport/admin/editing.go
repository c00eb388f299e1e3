package admin

import (
	"cmp"
	"net/http"

	"github.com/carewire/carewire/actors/client"
	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/actors/user"
	"github.com/carewire/carewire/transport/api"
	"github.com/carewire/carewire/transport/endpoint"
)

// MountEditing adds the routes that find and change a person, and change a client.
func MountEditing(router *endpoint.Router, users *user.Service, service *client.Service) {
	router.Admin("POST /api/v1/admin/user-search", accounts{users: users}.search)
	router.Admin("PATCH /api/v1/admin/users/{userId}", accounts{users: users}.change)
	router.Admin("PUT /api/v1/admin/clients/{clientId}", clients{service}.change)
}

// search takes a body, because a name in an address would end up in a proxy's log.
func (h accounts) search(w http.ResponseWriter, r *endpoint.Request) error {
	after, limit, err := r.Page()
	if err != nil {
		return err
	}
	var body api.UserSearch
	if err := r.Decode(&body); err != nil {
		return err
	}
	people, err := h.users.Search(r.Context(), body.Text, after, limit)
	if err != nil {
		return err
	}
	return endpoint.JSON(w, http.StatusOK, api.Each(people, accountOf))
}

// change goes by account id alone. Someone may have chosen that id as their
// username, and must not get the role that was meant for its owner.
func (h accounts) change(w http.ResponseWriter, r *endpoint.Request) error {
	var body api.AccountChange
	id, err := r.Account()
	if err := cmp.Or(err, r.Decode(&body)); err != nil {
		return err
	}
	change := &model.ChangeProfile{Firstname: body.Firstname, Lastname: body.Lastname, Role: body.Role}
	person, err := h.users.SetAs(r.Context(), r.Caller, id, change)
	if err != nil {
		return err
	}
	return endpoint.JSON(w, http.StatusOK, accountOf(person))
}

func (h clients) change(w http.ResponseWriter, r *endpoint.Request) error {
	var body api.ClientChange
	if err := r.Decode(&body); err != nil {
		return err
	}
	changed, err := h.service.Change(r.Context(), r.PathValue("clientId"), &model.ChangeClient{
		Name:          body.Name,
		Grants:        api.Each(body.Grants, func(grant api.Grant) string { return string(grant) }),
		RedirectUris:  body.RedirectUris,
		JsonErrors:    body.JSONErrors,
		IdOnly:        body.IDOnly,
		AllowFrom:     body.AllowFrom,
		RequireSecret: body.RequireSecret,
		TokenSeconds:  body.TokenSeconds,
	})
	if err != nil {
		return err
	}
	return endpoint.JSON(w, http.StatusOK, clientOf(changed))
}
