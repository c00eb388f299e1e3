package user

import (
	"strings"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/internal/fault"
)

func (u *user) datastoreKey(appID uint64, key string) string {
	return model.DatastorePrefix(u.id) + cluster.Key(cluster.Num(appID), key)
}

func (u *user) writeDatastore(t *cluster.Turn, m *model.WriteDatastore) (*cluster.Done, error) {
	if err := u.present(); err != nil {
		return nil, err
	}
	keys := map[string]bool{}
	err := t.Scan(cluster.Range{Prefix: model.DatastorePrefix(u.id)}, func(key string, _ []byte) bool {
		keys[key] = true
		return true
	})
	if err != nil {
		return nil, err
	}
	// A datastore that is over a lowered limit can still be updated.
	allowed := max(u.limits.DatastoreKeys, len(keys))

	for i, entry := range m.Entries {
		if len(entry.Value) > u.limits.DatastoreValue {
			return nil, fault.New(fault.TooLarge, "[%d].Value: is larger than the limit of %d bytes", i, u.limits.DatastoreValue)
		}
		key := u.datastoreKey(entry.AppId, entry.Key)
		keys[key] = true
		t.Put(key, entry)
	}
	if len(keys) > allowed {
		if err := u.dropOrphanedEntries(t, keys); err != nil {
			return nil, err
		}
	}
	if len(keys) > allowed {
		return nil, fault.New(fault.TooLarge, "Key: the limit is %d keys in a person's datastore; delete some first", u.limits.DatastoreKeys)
	}
	return nil, nil
}

// dropOrphanedEntries makes room by deleting the entries of removed clients,
// which nobody else can reach. It takes them out of keys.
func (u *user) dropOrphanedEntries(t *cluster.Turn, keys map[string]bool) error {
	reachable := map[string]bool{cluster.Num(0): true, cluster.Num(model.PagesClient.AppId): true}
	for client, err := range cluster.Rows[*model.Client](t, cluster.Range{Prefix: model.ClientKey("")}) {
		if err != nil {
			return err
		}
		reachable[cluster.Num(client.AppId)] = true
	}
	for key := range keys {
		if app, _, _ := strings.Cut(strings.TrimPrefix(key, model.DatastorePrefix(u.id)), "/"); !reachable[app] {
			t.Delete(key)
			delete(keys, key)
		}
	}
	return nil
}

func (u *user) deleteFromDatastore(t *cluster.Turn, m *model.DeleteFromDatastore) (*cluster.Done, error) {
	for _, entry := range m.Entries {
		key := u.datastoreKey(m.AppId, entry.Key)
		// Not the turn's view: a key that is named twice must not take the shared entry too.
		_, own, err := t.Node().Get(key)
		if err != nil {
			return nil, err
		}
		if !own {
			key = u.datastoreKey(entry.AppId, entry.Key)
		}
		t.Delete(key)
	}
	return nil, nil
}
