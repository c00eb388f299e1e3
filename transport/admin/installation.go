package admin

import (
	"context"
	"net/http"

	"github.com/carewire/carewire/actors/installation"
	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/actors/privacy/audit"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/transport/api"
	"github.com/carewire/carewire/transport/endpoint"
)

// MountSetup adds the route that makes the first administrator.
func MountSetup(router *endpoint.Router, setup installation.Setup) {
	router.Public("POST /api/v1/setup", func(w http.ResponseWriter, r *endpoint.Request) error {
		var body api.FirstAdministrator
		if err := r.Decode(&body); err != nil {
			return err
		}
		wanted := &model.Person{Username: body.Username, Firstname: body.Firstname, Lastname: body.Lastname}
		return endpoint.Empty(w, http.StatusNoContent, setup.Finish(r.Context(), body.Code, wanted, body.Password))
	})
}

// Office is the Care Office that one of the nodes runs.
type Office interface {
	Status(context.Context) (api.HostedOffice, error)
	SetCoordinator(ctx context.Context, username, password string) error
}

// MountOffice adds the routes that look after the hosted Care Office.
func MountOffice(router *endpoint.Router, node *cluster.Node, office Office) {
	router.Admin("GET /api/v1/admin/office", func(w http.ResponseWriter, r *endpoint.Request) error {
		status, err := office.Status(r.Context())
		if err != nil {
			return err
		}
		return endpoint.JSON(w, http.StatusOK, status)
	})
	router.Admin("POST /api/v1/admin/office/coordinators", func(w http.ResponseWriter, r *endpoint.Request) error {
		var body api.Coordinator
		if err := r.Decode(&body); err != nil {
			return err
		}
		err := office.SetCoordinator(r.Context(), body.Username, body.Password)
		if err == nil {
			audit.Note(r.Context(), node, audit.Event{
				By:     r.Caller,
				Action: audit.Change,
				Topic:  audit.TopicOrganization,
				Detail: "set a coordinator's password for Care Office",
			})
		}
		return endpoint.Empty(w, http.StatusNoContent, err)
	})
}
