package client

import (
	"context"

	"google.golang.org/protobuf/proto"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/cluster"
)

// Change replaces a client's settings. Tokens that it has already stay valid.
func (s *Service) Change(ctx context.Context, id string, change *model.ChangeClient) (*model.Client, error) {
	if err := checkChangeable(id); err != nil {
		return nil, err
	}
	return cluster.Ask[*model.Client](ctx, s.Node, model.ClientActor(id), change)
}

func (c *client) change(t *cluster.Turn, m *model.ChangeClient) (*model.Client, error) {
	if c.record == nil {
		return nil, errNoClient
	}
	record := proto.CloneOf(c.record)
	record.Name, record.Grants, record.RedirectUris = m.Name, m.Grants, m.RedirectUris
	record.IdOnly, record.AllowFrom = m.IdOnly, m.AllowFrom
	record.JsonErrors, record.RequireSecret, record.TokenSeconds = m.JsonErrors, m.RequireSecret, m.TokenSeconds
	if err := check(record); err != nil {
		return nil, err
	}
	for _, origin := range webOrigins(c.record) {
		t.Delete(originKey(origin, record.Id))
	}
	for _, origin := range webOrigins(record) {
		t.Put(originKey(origin, record.Id), &cluster.Done{})
	}
	c.save(t, record)
	return record, nil
}
