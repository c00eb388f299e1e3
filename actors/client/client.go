// Package client is the actor of an OAuth client: an application, not a
// person who receives care.
//
// It stores the Client row, and the tokens with which the client acts for itself.
package client

import (
	"strings"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/cluster/fault"
)

// Kind declares the client actor.
func Kind() *cluster.Kind {
	return cluster.NewKind(model.ClientKind, load,
		cluster.On((*client).create),
		cluster.On((*client).issueToken),
	)
}

type client struct {
	record *model.Client // nil until created
}

func load(t *cluster.Turn) (*client, error) {
	record, err := cluster.Get[*model.Client](t, model.ClientKey(t.Self().ID))
	return &client{record: record}, err
}

func (c *client) create(t *cluster.Turn, m *model.CreateClient) (*model.Client, error) {
	if c.record != nil {
		return nil, fault.New(fault.Conflict, "clientId: a client %q exists already; choose another id", c.record.Id)
	}
	record := proto.CloneOf(m.Client)
	record.Created = timestamppb.New(t.Now())
	t.Put(model.ClientKey(record.Id), record)
	t.Then(func() { c.record = record })
	return record, nil
}

func (c *client) issueToken(t *cluster.Turn, m *model.IssueClientToken) (*model.AccessToken, error) {
	if c.record == nil {
		return nil, fault.New(fault.NotFound, "client_id: there is no such client")
	}
	expires := t.Now().Add(model.AccessTokenLife)
	token := &model.AccessToken{ClientId: c.record.Id, Expires: timestamppb.New(expires)}
	t.PutUntil(model.AccessTokenKey(m.TokenHash), token, expires)
	return token, nil
}

// Describe implements [cluster.Describer].
func (c *client) Describe() map[string]string {
	return map[string]string{
		"name":         c.record.GetName(),
		"grants":       strings.Join(c.record.GetGrants(), " "),
		"organization": c.record.GetOrganizationId(),
	}
}
