package org

import (
	"cmp"
	"context"
	"math"
	"net/url"
	"strings"
	"unicode"

	"google.golang.org/protobuf/proto"

	"github.com/carewire/carewire/actors/client"
	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/cluster/fault"
)

// Service is how the rest of the program reaches organisations.
type Service struct {
	Node    *cluster.Node
	Clients *client.Service
}

// Add creates an organisation, and the client with which its system signs in.
func (s *Service) Add(ctx context.Context, wanted *model.Organization) (client.Credentials, error) {
	record := proto.CloneOf(wanted)
	record.TimeZone = cmp.Or(record.TimeZone, model.DefaultTimeZone)
	record.Url = strings.TrimRight(record.Url, "/")
	if err := check(record); err != nil {
		return client.Credentials{}, err
	}
	if err := s.Node.Do(ctx, model.OrganizationActor(record.Id), &model.CreateOrganization{Organization: record}); err != nil {
		return client.Credentials{}, err
	}
	credentials, err := s.Clients.Add(ctx, &model.Client{
		Name:           record.Name,
		Grants:         []string{model.GrantClientCredentials},
		OrganizationId: record.Id,
	}, false)
	if err != nil {
		return credentials, fault.New(fault.From(err).Code,
			"the organisation was added, but its client was not (%s); add one with `carewire client add NAME --grant client_credentials --org %s`",
			fault.From(err), record.Id)
	}
	return credentials, nil
}

func check(o *model.Organization) error {
	if err := cmp.Or(model.CheckHandle("id", o.Id), model.CheckName("name", o.Name)); err != nil {
		return err
	}
	if _, err := model.LoadZone(o.TimeZone); err != nil || o.TimeZone == "Local" {
		return fault.New(fault.Invalid, "timeZone: %q is not an IANA time zone such as Europe/Vienna", o.TimeZone)
	}
	if strings.ContainsFunc(o.Token, unicode.IsControl) {
		return fault.New(fault.Invalid, "token: must not contain control characters")
	}
	if o.Url == "" {
		return nil
	}
	if u, _ := url.Parse(o.Url); !model.IsWebURL(o.Url) || u.User != nil || u.RawQuery != "" || u.Fragment != "" {
		return fault.New(fault.Invalid, "url: must be an http or https address with no credentials, query or fragment")
	}
	return nil
}

// List returns all organisations, ordered by id.
func (s *Service) List(ctx context.Context) ([]*model.Organization, error) {
	if err := s.Node.CatchUp(ctx); err != nil {
		return nil, err
	}
	return cluster.List[*model.Organization](s.Node, cluster.Range{Prefix: model.OrganizationKey("")}, math.MaxInt)
}
