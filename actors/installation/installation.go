// Package installation is what the nodes of a cluster agree on about themselves, and
// the making of its first administrator. One actor handles PutSetting and DeleteSetting, and stores:
//
//	installation/cluster/setting/NAME   a certificate or its key, where Care Office runs, or a claim
package installation

import (
	"bytes"
	"context"
	"strings"
	"time"

	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/cluster"
)

var actor = cluster.Address{Kind: "installation", ID: "cluster"}

func keyOf(name string) string { return actor.Key("setting", name) }

type keeper struct{}

// Kind declares the installation's actor.
func Kind() *cluster.Kind {
	load := func(*cluster.Turn) (keeper, error) { return keeper{}, nil }
	return cluster.NewKind(actor.Kind, load, cluster.On(keeper.put), cluster.On(keeper.remove))
}

func (keeper) put(t *cluster.Turn, m *model.PutSetting) (*model.Setting, error) {
	next := &model.Setting{Name: m.Name, Value: m.Value, Changed: timestamppb.New(t.Now())}
	if m.LifeMs > 0 {
		held, err := cluster.Get[*model.Setting](t, keyOf(m.Name))
		inForce := held != nil && (held.Expires == nil || held.Expires.AsTime().After(t.Now()))
		if err != nil || inForce && !bytes.Equal(held.Value, m.Value) {
			return held, err
		}
		next.Expires = timestamppb.New(t.Now().Add(time.Duration(m.LifeMs) * time.Millisecond))
	}
	t.Put(keyOf(m.Name), next)
	return next, nil
}

func (keeper) remove(t *cluster.Turn, m *model.DeleteSetting) (*cluster.Done, error) {
	held, err := cluster.Get[*model.Setting](t, keyOf(m.Name))
	if held != nil && (m.Value == nil || bytes.Equal(held.Value, m.Value)) {
		t.Delete(keyOf(m.Name))
	}
	return nil, err
}

// Settings reads and changes the installation's settings.
type Settings struct {
	Node *cluster.Node
}

// Get returns a setting as every node has it, or nil.
func (s Settings) Get(ctx context.Context, name string) (*model.Setting, error) {
	if err := s.Node.CatchUp(ctx); err != nil {
		return nil, err
	}
	return s.Peek(name)
}

// Peek returns a setting as this node has it, or nil.
func (s Settings) Peek(name string) (*model.Setting, error) {
	return cluster.Get[*model.Setting](s.Node, keyOf(name))
}

// Names returns those that start with a prefix.
func (s Settings) Names(ctx context.Context, prefix string) (names []string, err error) {
	if err := s.Node.CatchUp(ctx); err != nil {
		return nil, err
	}
	for setting, err := range cluster.Rows[*model.Setting](s.Node, cluster.Range{Prefix: keyOf("")}) {
		if err != nil {
			return nil, err
		}
		if strings.HasPrefix(setting.Name, prefix) {
			names = append(names, setting.Name)
		}
	}
	return names, nil
}

// Put stores a setting for good.
func (s Settings) Put(ctx context.Context, name string, value []byte) error {
	_, err := s.ask(ctx, &model.PutSetting{Name: name, Value: value})
	return err
}

// Claim gives a name to a holder for a time, or for longer if they have it. It reports whether they do.
func (s Settings) Claim(ctx context.Context, name, holder string, life time.Duration) (bool, error) {
	held, err := s.ask(ctx, &model.PutSetting{Name: name, Value: []byte(holder), LifeMs: uint32(life.Milliseconds())})
	return string(held.GetValue()) == holder, err
}

func (s Settings) ask(ctx context.Context, m *model.PutSetting) (*model.Setting, error) {
	if err := s.Node.Needs(model.MembershipFormat); err != nil {
		return nil, err
	}
	return cluster.Ask[*model.Setting](ctx, s.Node, actor, m)
}

// Release ends a holder's claim.
func (s Settings) Release(ctx context.Context, name, holder string) error {
	return s.Node.Do(ctx, actor, &model.DeleteSetting{Name: name, Value: []byte(holder)})
}

// Delete removes a setting.
func (s Settings) Delete(ctx context.Context, name string) error {
	return s.Node.Do(ctx, actor, &model.DeleteSetting{Name: name})
}
