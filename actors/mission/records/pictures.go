package records

import (
	"cmp"
	"context"
	"slices"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/actors/org"
	"github.com/carewire/carewire/actors/policy"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/internal/fault"
)

var (
	errNoContactPicture   = fault.New(fault.NotFound, "id: the person has no such contact, or the contact has no picture")
	errNoCareGiverPicture = fault.New(fault.NotFound, "id: it is not known who is coming, or they have no picture")
)

// ContactPicture returns the picture of someone whom an organisation lists as a
// person's contact. No copy is kept: a contact may have no account to erase it with.
func (s *Service) ContactPicture(ctx context.Context, ask Ask, id string) (*model.CareFile, Freshness, error) {
	contacts, _, err := s.Contacts(ctx, ask)
	if err != nil {
		return nil, Freshness{}, err
	}
	i := slices.IndexFunc(contacts, func(contact Item[*model.User]) bool { return contact.Value.Id == id })
	if i < 0 {
		return nil, Freshness{}, errNoContactPicture
	}
	return s.pictureOf(ctx, &model.Link{OrganizationId: contacts[i].OrganizationID, UserId: id}, errNoContactPicture)
}

// CareGiverPicture returns the picture of who is to make one of a person's visits.
func (s *Service) CareGiverPicture(ctx context.Context, ask Ask, id string) (*model.CareFile, Freshness, error) {
	access, err := s.access(ctx, ask, model.RightViewMissions)
	if err != nil {
		return nil, Freshness{}, err
	}
	found, err := s.locate(ctx, access, id)
	carer := found.state.GetMission().GetCareGiverId()
	for _, assignment := range found.state.GetCarers() {
		if assignment.Until == nil {
			carer = cmp.Or(carer, assignment.UserId)
		}
	}
	if carer == "" {
		return nil, Freshness{}, cmp.Or[error](err, errNoCareGiverPicture)
	}
	return s.pictureOf(ctx, &model.Link{OrganizationId: found.link.OrganizationId, UserId: carer}, errNoCareGiverPicture)
}

func (s *Service) pictureOf(ctx context.Context, link *model.Link, none error) (*model.CareFile, Freshness, error) {
	answer, err := org.Read(ctx, s.Node, s.Hooks, &model.CareQuery{Link: link, Topic: model.TopicPicture})
	picture := answer.GetFile().AsPicture()
	switch {
	case err != nil && !fault.Has(err, fault.NotFound):
		return nil, Freshness{}, fault.From(err).Named("")
	case picture == nil:
		return nil, Freshness{}, none
	}
	return picture, Freshness{}, nil
}

// Picture returns a person's picture to them or to one of their helpers.
func (s *Service) Picture(ctx context.Context, ask Ask) (*model.CareFile, Freshness, error) {
	access, err := s.access(ctx, ask, policy.NeedAnyRight)
	if err != nil {
		return nil, Freshness{}, err
	}
	return s.PictureFor(ctx, access)
}

// PictureFor returns the picture that a person's organisation has, or else the
// one that an administrator set.
func (s *Service) PictureFor(ctx context.Context, access policy.Access) (*model.CareFile, Freshness, error) {
	parts, _, failure := s.gather(ctx, access, model.TopicPicture, nil, "")
	for _, part := range parts {
		if picture := part.File.AsPicture(); picture != nil {
			return picture, Freshness{AsOf: part.AsOf}, nil
		}
	}
	photo, err := cluster.Get[*model.CareFile](s.Node, model.PhotoKey(access.Person().Id))
	if photo == nil {
		err = cmp.Or[error](err, failure, fault.New(fault.NotFound, "userId: the person has no picture"))
	}
	return photo, Freshness{}, err
}
