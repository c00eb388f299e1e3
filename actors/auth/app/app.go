// Package app is the actor of an OAuth client: an application, not a
// person who receives care.
//
// It stores, with its own rows under client/ID/:
//
//	application/ID            the client
//	origin/ORIGIN/ID          the web origins of its redirect addresses
//	…/logo                    what the sign-in page shows
//	…/signin/ID, token/HASH   the sign-ins in which it acts for itself, until they expire
package app

import (
	"strings"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/actors/user/signin"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/internal/fault"
)

// Kind declares the client actor.
func Kind() *cluster.Kind {
	return cluster.NewKind(model.ClientKind, load,
		cluster.On((*client).create),
		cluster.On((*client).change),
		cluster.On((*client).setLogo),
		cluster.On((*client).rotateSecret),
		cluster.On((*client).remove),
		cluster.On((*client).startSignIn),
		cluster.On((*client).refreshSignIn),
		cluster.On((*client).endSignIn),
	)
}

type client struct {
	record *model.Client // nil until created, and once removed
}

var errNoClient = fault.New(fault.NotFound, "clientId: there is no such client; `carewire client list` shows them")

func load(t *cluster.Turn) (*client, error) {
	record, err := cluster.Get[*model.Client](t, model.ClientKey(t.Self().ID))
	return &client{record: record}, err
}

func (c *client) create(t *cluster.Turn, m *model.CreateClient) (*cluster.Done, error) {
	if c.record != nil {
		return nil, fault.New(fault.Conflict, "clientId: a client %q exists already; choose another id", c.record.Id)
	}
	record := proto.CloneOf(m.Client)
	record.Created = timestamppb.New(t.Now())
	if record.HasLogo = m.Logo != nil; record.HasLogo {
		t.Put(model.ClientLogoKey(record.Id), m.Logo)
	}
	indexOrigins(t, nil, record)
	c.save(t, record)
	return nil, nil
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
	indexOrigins(t, c.record, record)
	c.save(t, record)
	return record, nil
}

func (c *client) setLogo(t *cluster.Turn, m *model.ClientLogo) (*cluster.Done, error) {
	if c.record == nil {
		return nil, errNoClient
	}
	record := proto.CloneOf(c.record)
	record.HasLogo = true
	t.Put(model.ClientLogoKey(record.Id), m)
	c.save(t, record)
	return nil, nil
}

func (c *client) rotateSecret(t *cluster.Turn, m *model.RotateClientSecret) (*cluster.Done, error) {
	if c.record == nil {
		return nil, errNoClient
	}
	if c.record.SecretHash == "" {
		return nil, fault.New(fault.Conflict, "clientId: the client is public, and has no secret to replace")
	}
	record := proto.CloneOf(c.record)
	record.SecretHash = m.SecretHash
	c.save(t, record)
	return nil, nil
}

// remove leaves the client's sign-ins to expire. They do not work without it.
func (c *client) remove(t *cluster.Turn, _ *model.RemoveClient) (*cluster.Done, error) {
	if c.record == nil {
		return nil, errNoClient
	}
	indexOrigins(t, c.record, nil)
	t.Delete(model.ClientLogoKey(c.record.Id))
	t.Delete(model.ClientKey(c.record.Id))
	t.Then(func() { c.record = nil })
	return nil, nil
}

func (c *client) save(t *cluster.Turn, record *model.Client) {
	t.Put(model.ClientKey(record.Id), record)
	t.Then(func() { c.record = record })
}

func (c *client) startSignIn(t *cluster.Turn, m *model.StartSignIn) (*cluster.Done, error) {
	if c.record == nil {
		return nil, errNoClient
	}
	signin.Start(t, m)
	return nil, nil
}

func (*client) refreshSignIn(t *cluster.Turn, m *model.RefreshSignIn) (*model.Rotation, error) {
	return signin.Refresh(t, m)
}

func (*client) endSignIn(t *cluster.Turn, m *model.EndSignIn) (*cluster.Done, error) {
	signin.End(t, m.Id)
	return nil, nil
}

// Describe implements [cluster.Describer].
func (c *client) Describe() map[string]string {
	return map[string]string{
		"name":         c.record.GetName(),
		"grants":       strings.Join(c.record.GetGrants(), " "),
		"organization": c.record.GetOrganizationId(),
	}
}
