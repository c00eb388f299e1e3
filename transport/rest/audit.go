package rest

import (
	"net/http"

	"github.com/carewire/carewire/actors/privacy/audit"
	"github.com/carewire/carewire/transport/api"
	"github.com/carewire/carewire/transport/convert"
	"github.com/carewire/carewire/transport/endpoint"
)

// MountAudit adds the route at which people see who has used their data.
func MountAudit(router *endpoint.Router, trail *audit.Service) {
	router.Person("GET /api/v1/users/{userId}/audit", func(w http.ResponseWriter, r *endpoint.Request) error {
		personID, err := r.Account()
		if err != nil {
			return err
		}
		_, limit, err := r.Page()
		if err != nil {
			return err
		}
		entries, err := trail.Own(r.Context(), r.Caller, personID, r.URL.Query().Get("before"), limit)
		if err != nil {
			return err
		}
		return endpoint.JSON(w, http.StatusOK, api.Each(entries, convert.AuditRecordToAPI))
	})
}
