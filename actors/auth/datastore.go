package auth

import (
	"cmp"
	"context"
	"fmt"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/internal/fault"
)

// Datastore is what one application sees of a person's datastore: the shared
// entries and then its own, each ordered by key.
type Datastore struct {
	PersonID uint64
	AppID    uint64
	Entries  []*model.DatastoreEntry
}

// Datastore reads the caller's datastore, with every write that any node has acknowledged.
func (s *Service) Datastore(ctx context.Context, caller model.Caller) (Datastore, error) {
	if err := cmp.Or(caller.RequirePerson(), s.Node.CatchUp(ctx)); err != nil {
		return Datastore{}, err
	}
	return s.readDatastore(caller.PersonID, caller.AppID)
}

// readDatastore makes one scan, so that it sees all of a write or none of it.
func (s *Service) readDatastore(personID, appID uint64) (Datastore, error) {
	view := Datastore{PersonID: personID, AppID: appID}
	for entry, err := range cluster.Rows[*model.DatastoreEntry](s.Node, cluster.Range{Prefix: model.DatastorePrefix(personID)}) {
		if err != nil {
			return Datastore{}, err
		}
		if reaches(appID, entry) {
			view.Entries = append(view.Entries, entry)
		}
	}
	return view, nil
}

// WriteDatastore creates or updates all of the entries, or none.
func (s *Service) WriteDatastore(ctx context.Context, caller model.Caller, entries []*model.DatastoreEntry) error {
	if err := checkEntries(caller, entries); err != nil {
		return err
	}
	return s.Node.Do(ctx, model.UserActor(caller.PersonID), &model.WriteDatastore{Entries: entries})
}

// DeleteFromDatastore removes the caller's own entry for each key, or else the shared one.
func (s *Service) DeleteFromDatastore(ctx context.Context, caller model.Caller, entries []*model.DatastoreEntry) error {
	if err := checkEntries(caller, entries); err != nil {
		return err
	}
	return s.Node.Do(ctx, model.UserActor(caller.PersonID), &model.DeleteFromDatastore{AppId: caller.AppID, Entries: entries})
}

func checkEntries(caller model.Caller, entries []*model.DatastoreEntry) error {
	for i, entry := range entries {
		if err := model.CheckID(fmt.Sprintf("[%d].Key", i), entry.Key); err != nil {
			return err
		}
		if !reaches(caller.AppID, entry) {
			return fault.New(fault.Forbidden, "[%d].AppId: is another application's; use %d, or null for a shared entry", i, caller.AppID)
		}
	}
	return caller.RequirePerson()
}

func reaches(appID uint64, entry *model.DatastoreEntry) bool {
	return entry.AppId == 0 || entry.AppId == appID
}
