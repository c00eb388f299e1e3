package oauth

import (
	"context"
	"net/http"

	"github.com/carewire/carewire/actors/auth"
	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/transport/api"
	"github.com/carewire/carewire/transport/endpoint"
)

func (h handler) readDatastore(w http.ResponseWriter, r *endpoint.Request) error {
	view, err := h.Auth.Datastore(r.Context(), r.Caller)
	if err != nil {
		return err
	}
	return endpoint.JSON(w, http.StatusOK, datastoreOf(view))
}

func datastoreOf(view auth.Datastore) api.Datastore {
	return api.Datastore{UserID: view.PersonID, ApplicationID: view.AppID, Datastore: api.Each(view.Entries, entryOf)}
}

func entryOf(stored *model.DatastoreEntry) api.DatastoreEntry {
	entry := api.DatastoreEntry{Key: stored.Key, Value: stored.Value}
	if stored.AppId != 0 {
		entry.AppID = &stored.AppId
	}
	return entry
}

func changeDatastore(change func(context.Context, model.Caller, []*model.DatastoreEntry) error) endpoint.Func {
	return func(w http.ResponseWriter, r *endpoint.Request) error {
		var body []api.DatastoreChange
		if err := r.Decode(&body); err != nil {
			return err
		}
		entries := api.Each(body, func(c api.DatastoreChange) *model.DatastoreEntry {
			return &model.DatastoreEntry{Key: c.Key, Value: c.Value, AppId: c.AppID}
		})
		return endpoint.Empty(w, http.StatusOK, change(r.Context(), r.Caller, entries))
	}
}
