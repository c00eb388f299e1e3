// Package rest is the Care Service, the Broker, the App API and Remote Care Assist over
// HTTP. A handler reads its request, makes one call into the actors, and writes the reply.
package rest

import (
	"context"
	"net/http"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/transport/endpoint"
)

// cxcBases are the two spellings under which Remote Care Assist is served.
var cxcBases = []string{"/cxc/API", "/cxc/api"}

// act is the handler of a route that does something to one of a person's things, and says no more.
func act(do func(ctx context.Context, caller model.Caller, personID uint64, id string) error) endpoint.Func {
	return func(w http.ResponseWriter, r *endpoint.Request) error {
		personID, err := r.Account()
		if err != nil {
			return err
		}
		return endpoint.Empty(w, http.StatusNoContent, do(r.Context(), r.Caller, personID, r.PathValue("id")))
	}
}

// linkIn names the person in the path, as the calling organisation knows them.
func linkIn(r *endpoint.Request) *model.Link {
	return &model.Link{OrganizationId: r.Caller.OrganizationID, UserId: r.PathValue("userId")}
}
