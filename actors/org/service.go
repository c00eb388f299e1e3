package org

import (
	"cmp"
	"context"
	"math"
	"net/url"
	"strconv"
	"strings"

	"google.golang.org/protobuf/proto"

	"github.com/carewire/carewire/actors/auth/app"
	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/actors/privacy/audit"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/internal/fault"
)

// Service is how the rest of the program reaches organisations.
type Service struct {
	Node    *cluster.Node
	Clients *app.Service
}

// Add creates an organisation, and the client with which its system signs in.
func (s *Service) Add(ctx context.Context, by model.Caller, wanted *model.Organization) (app.Credentials, error) {
	record := proto.CloneOf(wanted)
	record.TimeZone = cmp.Or(record.TimeZone, model.DefaultTimeZone)
	record.Url = strings.TrimRight(record.Url, "/")
	if err := cmp.Or(checkSettings(record), s.mayStore(record.User+record.Authority != "" || record.Live())); err != nil {
		return app.Credentials{}, err
	}
	if err := s.Node.Do(ctx, model.OrganizationActor(record.Id), &model.CreateOrganization{Organization: record}); err != nil {
		return app.Credentials{}, err
	}
	s.note(ctx, by, record.Id, "added")
	credentials, err := s.Clients.Add(ctx, by, &model.Client{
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

// Set changes an organisation's settings.
func (s *Service) Set(ctx context.Context, by model.Caller, id string, change *model.ChangeOrganization) (*model.Organization, error) {
	_, err := model.FindOrganization(ctx, s.Node, "id", id)
	if err := cmp.Or(err, s.mayStore(change.GetUser()+change.GetAuthority() != "" || change.GetLiveVisits())); err != nil {
		return nil, err
	}
	record, err := cluster.Ask[*model.Organization](ctx, s.Node, model.OrganizationActor(id), change)
	if err != nil {
		return nil, err
	}
	// Whoever answers the webhooks is told who is asked about, and is believed.
	if change.Url != nil {
		address, _ := url.Parse(record.Url) // it has been checked; its path may hold a secret
		s.note(ctx, by, id, "webhooks at "+cmp.Or(address.Host, "no address"))
	}
	if change.Token != nil {
		s.note(ctx, by, id, "new webhook token")
	}
	if change.LiveVisits != nil {
		s.note(ctx, by, id, "live visits: "+strconv.FormatBool(*change.LiveVisits))
	}
	if change.Authority != nil {
		s.note(ctx, by, id, "other certificates trusted for its webhooks")
	}
	return record, nil
}

// mayStore refuses the settings that a node of format 1 would ignore.
func (s *Service) mayStore(newer bool) error {
	if !newer {
		return nil
	}
	return s.Node.Needs(model.MembershipFormat)
}

func (s *Service) note(ctx context.Context, by model.Caller, id, detail string) {
	audit.NoteAccess(ctx, s.Node, audit.Event{By: by, Action: audit.Change, Topic: audit.TopicOrganization, Organizations: []string{id}, Detail: detail})
}

// Show returns an organisation, and what has gone wrong with its webhooks.
func (s *Service) Show(ctx context.Context, id string) (*model.Organization, *model.WebhookHealth, error) {
	if err := s.Node.CatchUp(ctx); err != nil {
		return nil, nil, err
	}
	record, err := model.FindOrganization(ctx, s.Node, "id", id)
	if err != nil {
		return nil, nil, err
	}
	health, err := cluster.Ask[*model.WebhookHealth](ctx, s.Node, model.OrganizationActor(id), &model.ReadWebhookHealth{})
	return record, health, err
}

// List returns all organisations, ordered by id.
func (s *Service) List(ctx context.Context) ([]*model.Organization, error) {
	if err := s.Node.CatchUp(ctx); err != nil {
		return nil, err
	}
	return cluster.List[*model.Organization](s.Node, cluster.Range{Prefix: model.OrganizationKey("")}, math.MaxInt)
}
