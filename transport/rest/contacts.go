package rest

import (
	"github.com/carewire/carewire/actors/care"
	"github.com/carewire/carewire/transport/api"
	"github.com/carewire/carewire/transport/endpoint"
)

// MountContactPictures adds the route for the picture of a person's contact.
func MountContactPictures(router *endpoint.Router, service *care.Service) {
	router.Person("GET /api/v1/users/{userId}/contactpersons/{id}/picture", oneOf(careRoutes{service}, service.ContactPicture, api.FileOf))
}
