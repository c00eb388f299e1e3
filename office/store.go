package office

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"go.etcd.io/bbolt"
)

// tx is one transaction. The first failure of the store stays in err and undoes
// it all, so rules need not check each step.
type tx struct {
	bolt  *bbolt.Tx
	vault *vault
	now   time.Time
	err   error

	// staged holds writes by bucket and key, nil for a deletion. bbolt splits
	// its pages only on commit, so many inserts in any order but the keys' own
	// would take quadratic time.
	staged  map[string]map[string][]byte
	journal *journal // nil unless a coordinator is at work
	news    news
	posted  []Message

	// What has been looked up.
	zones  map[string]*time.Location
	called map[string][]employee
	away   map[string][]request
}

func view[T any](o *Office, read func(*tx) (T, error)) (result T, err error) {
	err = o.db.View(func(bolt *bbolt.Tx) (err error) {
		x := &tx{bolt: bolt, vault: o.vault, now: o.now()}
		result, err = read(x)
		return cmp.Or(x.err, err)
	})
	return result, err
}

// errDryRun undoes a transaction that has found out what it would do.
var errDryRun = errors.New("a dry run is undone")

func (o *Office) update(change func(*tx) error) error {
	x := &tx{vault: o.vault, staged: map[string]map[string][]byte{}}
	err := o.db.Update(func(bolt *bbolt.Tx) error {
		x.bolt, x.now = bolt, o.now()
		if err := change(x); err != nil {
			return cmp.Or(x.err, err)
		}
		x.postNews()
		for bucket := range x.staged {
			x.flush(bucket)
		}
		return x.err
	})
	if errors.Is(err, errDryRun) {
		return nil
	}
	if err == nil && len(x.posted) > 0 {
		select {
		case o.posted <- struct{}{}:
		default:
		}
	}
	return err
}

func (x *tx) check(doing string, err error) {
	if x.err == nil && err != nil {
		x.err = fmt.Errorf("%s: %w", doing, err)
	}
}

// read returns bytes that are valid until the transaction ends, or nil.
func (x *tx) read(bucket, key string) []byte {
	if value, staged := x.staged[bucket][key]; staged {
		return value
	}
	if b := x.bolt.Bucket([]byte(bucket)); b != nil {
		return x.unseal(bucket, key, b.Get([]byte(key)))
	}
	return nil
}

func (x *tx) unseal(bucket, key string, stored []byte) []byte {
	value, err := x.vault.open(bucket, key, stored)
	x.check("read from "+bucket, err)
	return value
}

func (x *tx) write(bucket, key string, value []byte) {
	if x.staged[bucket] == nil {
		x.staged[bucket] = map[string][]byte{}
	}
	x.staged[bucket][key] = value
}

func (x *tx) flush(bucket string) {
	writes := x.staged[bucket]
	if len(writes) == 0 {
		return
	}
	delete(x.staged, bucket)
	b, err := x.bolt.CreateBucketIfNotExists([]byte(bucket))
	for _, key := range slices.Sorted(maps.Keys(writes)) {
		switch {
		case err != nil:
		case writes[key] == nil:
			err = b.Delete([]byte(key))
		default:
			err = b.Put([]byte(key), x.vault.seal(bucket, key, writes[key]))
		}
	}
	x.check("write "+bucket, err)
}

func (x *tx) drop(bucket string) {
	delete(x.staged, bucket)
	if x.bolt.Bucket([]byte(bucket)) != nil {
		x.check("empty "+bucket, x.bolt.DeleteBucket([]byte(bucket)))
	}
}

// put sets a key in one of the maps that a transaction makes only when it needs them.
func put[K comparable, V any](m *map[K]V, key K, value V) {
	if *m == nil {
		*m = map[K]V{}
	}
	(*m)[key] = value
}
