package presence

import (
	"context"
	"slices"

	"github.com/carewire/carewire/actors/call/device"
	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/actors/org/broker"
	"github.com/carewire/carewire/actors/user/account"
	"github.com/carewire/carewire/actors/user/rights"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/internal/fault"
)

// Service is the Person and Experts APIs, and presence.
type Service struct {
	Node    *cluster.Node
	Limits  model.Limits
	Devices *device.Directory
	Broker  *broker.Service

	feeds account.SocketCount
}

// Card is what someone who may call a person is shown of them.
type Card struct {
	broker.Details
	Status
}

// Own returns the caller's card, and the password of their devices.
func (s *Service) Own(ctx context.Context, caller model.Caller) (card Card, password string, err error) {
	if err := s.Node.CatchUp(ctx); err != nil {
		return Card{}, "", err
	}
	login, err := s.Devices.Login(ctx, caller.PersonID)
	if err != nil {
		return Card{}, "", err
	}
	card, err = s.card(ctx, login.Person, login.Person)
	return card, login.Password, err
}

// At returns the card of the person with an extension. It has only their name if
// the Broker would not tell the caller more, as between two clients.
func (s *Service) At(ctx context.Context, caller model.Caller, ext string) (Card, error) {
	viewer, err := s.viewer(ctx, caller)
	if err != nil {
		return Card{}, err
	}
	person, err := atExtension(s.Node, viewer, ext)
	if err != nil {
		return Card{}, err
	}
	switch _, err := rights.Check(ctx, s.Node, caller, person.Id, rights.NeedContact); {
	case fault.Has(err, fault.Forbidden):
		status, err := s.status(person.Id)
		return Card{broker.Details{Person: person}, status}, err
	case err != nil:
		return Card{}, err
	}
	return s.card(ctx, viewer, person)
}

// Experts returns the experts whom the caller would ring now, or all of them.
func (s *Service) Experts(ctx context.Context, caller model.Caller, all bool) ([]Card, error) {
	viewer, err := s.viewer(ctx, caller)
	if err != nil {
		return nil, err
	}
	experts, err := account.Experts(s.Node, viewer)
	if err != nil {
		return nil, err
	}
	statuses := map[uint64]Status{}
	for _, expert := range experts {
		if statuses[expert.Id], err = s.status(expert.Id); err != nil {
			return nil, err
		}
	}
	experts = slices.DeleteFunc(experts, func(expert *model.Person) bool {
		return !all && statuses[expert.Id].Presence != model.PresenceAvailable
	})
	details, err := s.Broker.DescribeAll(ctx, viewer, experts)
	if err != nil {
		return nil, err
	}
	cards := make([]Card, len(experts))
	for i, expert := range experts {
		cards[i] = Card{details[i], statuses[expert.Id]}
	}
	return cards, nil
}

// SetAway takes the caller out of their group's calls, or puts them back.
func (s *Service) SetAway(ctx context.Context, caller model.Caller, away bool) error {
	err := s.Node.Do(ctx, model.PresenceActor(caller.PersonID), &model.Availability{Away: away})
	if err == nil {
		s.Devices.Changed(caller.PersonID)
	}
	return err
}

func (s *Service) viewer(ctx context.Context, caller model.Caller) (*model.Person, error) {
	if err := s.Node.CatchUp(ctx); err != nil {
		return nil, err
	}
	person, err := cluster.Get[*model.Person](s.Node, model.PersonKey(caller.PersonID))
	if person == nil && err == nil {
		err = device.ErrUnknown
	}
	return person, err
}

func (s *Service) card(ctx context.Context, viewer, person *model.Person) (card Card, err error) {
	if card.Details, err = s.Broker.Describe(ctx, viewer, person); err != nil {
		return Card{}, err
	}
	card.Status, err = s.status(person.Id)
	return card, err
}

func (s *Service) status(id uint64) (Status, error) {
	return statusOf(s.Node, s.Devices, s.Node.Now(), id)
}
