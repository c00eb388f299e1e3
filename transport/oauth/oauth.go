// Package oauth is the Authentication Service over HTTP.
package oauth

import (
	"net/http"

	"github.com/carewire/carewire/actors/auth"
	"github.com/carewire/carewire/transport/endpoint"
)

// Mount adds the service's routes, under both of its base paths.
func Mount(router *endpoint.Router, service *auth.Service) {
	h := handler{router: router, auth: service}
	for _, base := range []string{"/oauth", "/WebServiceMobis/oauth"} {
		router.Public("POST "+base+"/token", h.token)
		router.AnyToken("GET "+base+"/validate", validate)
	}
}

type handler struct {
	router *endpoint.Router
	auth   *auth.Service
}

// validate has nothing left to do once the router has let it run.
func validate(w http.ResponseWriter, _ *endpoint.Request) error {
	return endpoint.Empty(w, http.StatusOK, nil)
}
