package rest

import (
	"encoding/json"
	"net/http"

	"github.com/carewire/carewire/transport/api"
	"github.com/carewire/carewire/transport/endpoint"
)

// MountHealth adds the probes and the OpenAPI document. ready returns nil when
// the node can commit.
func MountHealth(router *endpoint.Router, ready func() error) {
	router.Public("GET /healthz", Healthy)
	router.Public("GET /readyz", func(w http.ResponseWriter, r *endpoint.Request) error {
		if err := ready(); err != nil {
			return err
		}
		return Healthy(w, r)
	})
	router.Public("GET /api/v1/openapi.json", func(w http.ResponseWriter, _ *endpoint.Request) error {
		document, err := api.Document()
		if err != nil {
			return err
		}
		return endpoint.JSON(w, http.StatusOK, json.RawMessage(document))
	})
}

// Healthy answers a probe that found nothing wrong.
func Healthy(w http.ResponseWriter, _ *endpoint.Request) error {
	return endpoint.JSON(w, http.StatusOK, api.Health{Status: "ok"})
}
