package webpush

import (
	"context"
	"crypto/ecdh"
	"crypto/rand"
	"encoding/base64"
	"fmt"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/cluster"
)

// A browser binds its subscription to the key, so there is one for the cluster, for good.
var (
	keyActor = cluster.Address{Kind: "pushkey", ID: "cluster"}
	keyRow   = keyActor.Key("key")
)

type keyMaker struct{}

func keyKind() *cluster.Kind {
	load := func(*cluster.Turn) (keyMaker, error) { return keyMaker{}, nil }
	return cluster.NewKind(keyActor.Kind, load, cluster.On(keyMaker.makeKey))
}

func (keyMaker) makeKey(t *cluster.Turn, _ *model.MakePushKey) (*model.PushKey, error) {
	if stored, err := cluster.Get[*model.PushKey](t, keyRow); stored != nil || err != nil {
		return stored, err
	}
	private, err := ecdh.P256().GenerateKey(rand.Reader)
	if err != nil {
		return nil, fmt.Errorf("make the push key: %w", err)
	}
	made := &model.PushKey{
		PublicKey:  base64.RawURLEncoding.EncodeToString(private.PublicKey().Bytes()),
		PrivateKey: base64.RawURLEncoding.EncodeToString(private.Bytes()),
	}
	t.Put(keyRow, made)
	return made, nil
}

func key(ctx context.Context, node *cluster.Node) (*model.PushKey, error) {
	if stored, err := cluster.Get[*model.PushKey](node, keyRow); stored != nil || err != nil {
		return stored, err
	}
	return cluster.Ask[*model.PushKey](ctx, node, keyActor, &model.MakePushKey{})
}
