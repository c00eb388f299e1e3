package user

import (
	"context"

	"github.com/carewire/carewire/actors/audit"
	"github.com/carewire/carewire/actors/model"
)

// AddAs is [Service.Add], with a record of the administrator who asked.
func (s *Service) AddAs(ctx context.Context, admin model.Caller, wanted *model.Person, plainPassword string) (*model.Person, error) {
	person, err := s.Add(ctx, wanted, plainPassword)
	if err == nil {
		audit.Note(ctx, s.Node, audit.Event{By: admin, Person: person.Id, Action: audit.Change, Topic: audit.TopicAccount})
	}
	return person, err
}

// SetAs is [Service.Set], with a record of the administrator who asked.
func (s *Service) SetAs(ctx context.Context, admin model.Caller, id uint64, wanted *model.ChangeProfile) (*model.Person, error) {
	person, err := s.Set(ctx, id, wanted)
	if err == nil {
		audit.Note(ctx, s.Node, audit.Event{By: admin, Person: id, Action: audit.Change, Topic: audit.TopicProfile})
	}
	return person, err
}

func (s *Service) noteOrganization(ctx context.Context, organizationID string, personID uint64, action, topic string) {
	audit.Note(ctx, s.Node, audit.Event{By: model.Caller{OrganizationID: organizationID}, Person: personID, Action: action, Topic: topic})
}
