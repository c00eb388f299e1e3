// Package datastore is the part of the user actor that keeps what applications
// store for a person. Package auth reads it, and checks which app may write what.
//
// It handles WriteDatastore and DeleteFromDatastore, and stores:
//
//	user/ID/datastore/APP/KEY   an entry; app 0 holds the shared ones
package datastore

import (
	"strings"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/actors/user/account"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/internal/fault"
)

// Handlers are the datastore's entries in the user actor's table.
var Handlers = []cluster.Handler[*Store]{
	cluster.On((*Store).write),
	cluster.On((*Store).delete),
}

// Store is a person's datastore. It keeps nothing in memory.
type Store struct {
	Account *account.Account
	Limits  *model.Limits
}

func (s *Store) key(appID uint64, key string) string {
	return model.DatastorePrefix(s.Account.ID) + cluster.Key(cluster.Num(appID), key)
}

func (s *Store) write(t *cluster.Turn, m *model.WriteDatastore) (*cluster.Done, error) {
	if err := s.Account.Present(); err != nil {
		return nil, err
	}
	keys := map[string]bool{}
	err := t.Scan(cluster.Range{Prefix: model.DatastorePrefix(s.Account.ID)}, func(key string, _ []byte) bool {
		keys[key] = true
		return true
	})
	if err != nil {
		return nil, err
	}
	// A datastore that is over a lowered limit can still be updated.
	allowed := max(s.Limits.DatastoreKeys, len(keys))

	for i, entry := range m.Entries {
		if len(entry.Value) > s.Limits.DatastoreValue {
			return nil, fault.New(fault.TooLarge, "[%d].Value: is larger than the limit of %d bytes", i, s.Limits.DatastoreValue)
		}
		key := s.key(entry.AppId, entry.Key)
		keys[key] = true
		t.Put(key, entry)
	}
	if len(keys) > allowed {
		if err := s.dropOrphanedEntries(t, keys); err != nil {
			return nil, err
		}
	}
	if len(keys) > allowed {
		return nil, fault.New(fault.TooLarge, "Key: the limit is %d keys in a person's datastore; delete some first", s.Limits.DatastoreKeys)
	}
	return nil, nil
}

// dropOrphanedEntries makes room by deleting the entries of removed clients,
// which nobody else can reach. It takes them out of keys.
func (s *Store) dropOrphanedEntries(t *cluster.Turn, keys map[string]bool) error {
	reachable := map[string]bool{cluster.Num(0): true, cluster.Num(model.PagesClient.AppId): true}
	for client, err := range cluster.Rows[*model.Client](t, cluster.Range{Prefix: model.ClientKey("")}) {
		if err != nil {
			return err
		}
		reachable[cluster.Num(client.AppId)] = true
	}
	for key := range keys {
		if app, _, _ := strings.Cut(strings.TrimPrefix(key, model.DatastorePrefix(s.Account.ID)), "/"); !reachable[app] {
			t.Delete(key)
			delete(keys, key)
		}
	}
	return nil
}

func (s *Store) delete(t *cluster.Turn, m *model.DeleteFromDatastore) (*cluster.Done, error) {
	for _, entry := range m.Entries {
		key := s.key(m.AppId, entry.Key)
		// Not the turn's view: a key that is named twice must not take the shared entry too.
		_, own, err := t.Node().Get(key)
		if err != nil {
			return nil, err
		}
		if !own {
			key = s.key(entry.AppId, entry.Key)
		}
		t.Delete(key)
	}
	return nil, nil
}
