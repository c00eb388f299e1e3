package rest

import (
	"context"
	"net/http"

	"github.com/carewire/carewire/actors/call"
	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/transport/api"
	"github.com/carewire/carewire/transport/endpoint"
)

// askers is the handler of a route that lists who waits for an expert, on the line or to be called back.
func askers(list func(context.Context, model.Caller) ([]call.Asker, error)) endpoint.Func {
	return func(w http.ResponseWriter, r *endpoint.Request) error {
		waiting, err := list(r.Context(), r.Caller)
		if err != nil {
			return err
		}
		return endpoint.JSON(w, http.StatusOK, api.Each(waiting, func(a call.Asker) api.Asker {
			return api.Asker{ID: a.CallID, Ext: a.Person.Ext(), At: a.Since, FirstName: a.Person.Firstname, LastName: a.Person.Lastname}
		}))
	}
}

func (h Calls) claim(w http.ResponseWriter, r *endpoint.Request) error {
	return endpoint.Empty(w, http.StatusNoContent, h.Calls.Claim(r.Context(), r.Caller, r.PathValue("id")))
}

func (h Calls) withdraw(w http.ResponseWriter, r *endpoint.Request) error {
	return endpoint.Empty(w, http.StatusNoContent, h.Calls.Withdraw(r.Context(), r.Caller))
}
