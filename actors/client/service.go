package client

import (
	"cmp"
	"context"
	"math"
	"net/netip"
	"net/url"
	"slices"

	"github.com/google/uuid"
	"google.golang.org/protobuf/proto"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/actors/sequence"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/cluster/fault"
)

// Service is how the rest of the program reaches OAuth clients.
type Service struct {
	Node *cluster.Node
}

// Credentials are shown once, when they are made. A public client has no secret.
type Credentials struct {
	ID     string
	Secret string
}

// Add creates a client. It gets a random id unless wanted has one.
func (s *Service) Add(ctx context.Context, wanted *model.Client, public bool) (Credentials, error) {
	record := proto.CloneOf(wanted)
	credentials := Credentials{ID: cmp.Or(record.Id, uuid.NewString())}
	record.Id = credentials.ID
	if !public {
		credentials.Secret = model.NewSecret()
		record.SecretHash = model.HashSecret(credentials.Secret)
	}
	if err := check(record); err != nil {
		return Credentials{}, err
	}
	if record.OrganizationId != "" {
		if _, err := model.FindOrganization(ctx, s.Node, "organizationId", record.OrganizationId); err != nil {
			return Credentials{}, err
		}
	}

	var err error
	if record.AppId, err = sequence.Next(ctx, s.Node, "application"); err != nil {
		return Credentials{}, err
	}
	return credentials, s.Node.Do(ctx, model.ClientActor(record.Id), &model.CreateClient{Client: record})
}

func check(c *model.Client) error {
	if err := cmp.Or(model.CheckHandle("clientId", c.Id), model.CheckName("name", c.Name)); err != nil {
		return err
	}
	has := func(grant string) bool { return slices.Contains(c.Grants, grant) }
	switch {
	case len(c.Grants) == 0:
		return fault.New(fault.Invalid, "grants: name at least one")
	case (has(model.GrantAuthorizationCode) || has(model.GrantImplicit)) && len(c.RedirectUris) == 0:
		return fault.New(fault.Invalid, "redirectUris: the authorization_code and implicit grants need at least one")
	case c.IdOnly && (!has(model.GrantClientCredentials) || len(c.AllowFrom) == 0):
		return fault.New(fault.Invalid, "idOnly: needs the client_credentials grant, and the networks in allowFrom")
	case !c.IdOnly && len(c.AllowFrom) > 0:
		return fault.New(fault.Invalid, "allowFrom: applies only together with idOnly")
	case has(model.GrantClientCredentials) && c.SecretHash == "" && !c.IdOnly:
		return fault.New(fault.Invalid, "public: the client_credentials grant needs a secret, or idOnly")
	}
	for _, uri := range c.RedirectUris {
		if u, err := url.Parse(uri); err != nil || !u.IsAbs() || u.Fragment != "" {
			return fault.New(fault.Invalid, "redirectUris: %q is not an absolute address without a fragment", uri)
		}
	}
	for _, network := range c.AllowFrom {
		if _, err := netip.ParsePrefix(network); err != nil {
			return fault.New(fault.Invalid, "allowFrom: %q is not a network such as 192.0.2.0/24", network)
		}
	}
	return nil
}

// List returns all clients, ordered by id.
func (s *Service) List(ctx context.Context) ([]*model.Client, error) {
	if err := s.Node.CatchUp(ctx); err != nil {
		return nil, err
	}
	return cluster.List[*model.Client](s.Node, cluster.Range{Prefix: model.ClientKey("")}, math.MaxInt)
}
