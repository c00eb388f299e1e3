// Package broker is the Service Broker: who a person is, and how to reach them.
//
// What a person's organisation says comes first, and what an administrator set
// fills the rest. It has no actor, and stores nothing of its own.
package broker

import (
	"cmp"
	"context"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/carewire/carewire/actors/mission/records"
	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/actors/policy"
	"github.com/carewire/carewire/actors/user/account"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/internal/fault"
)

// patience is how long someone's details may wait for their organisation. A
// call may be ringing meanwhile.
const patience = time.Second

// Service answers for people's details.
type Service struct {
	Node     *cluster.Node
	Accounts *account.Service
	Records  *records.Service

	asked recent
}

// Details is all that the Broker knows of a person.
type Details struct {
	// Person has only the memberships that the viewer may know of.
	Person             *model.Person
	Username           string // empty on a work card
	Language, TimeZone string

	Type                      string // client, employee or informalCarer
	PhoneNumber, PhoneNumber2 string
	EmailAddress              string
	HomeBase                  string
	AdditionalInfo            string
	DetailsURL                string // an http or https address, or empty
	Qualifications            []*model.Qualification
	Photo                     *model.CareFile // nil if there is none
}

// Describe returns a person's details as far as an access goes.
//
// It asks an organisation at most once a minute, waits a second at most, and
// uses what it last heard if there is no answer. It fails only if the store does.
func (s *Service) Describe(ctx context.Context, access policy.Access) (Details, error) {
	return s.describe(ctx, access, false)
}

// DescribeAll is [Service.Describe] for a list, and takes no longer.
func (s *Service) DescribeAll(ctx context.Context, people []policy.Access) ([]Details, error) {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	all := make([]Details, len(people))
	var reading errgroup.Group
	reading.SetLimit(8)
	for i, person := range people {
		reading.Go(func() (err error) {
			all[i], err = s.Describe(ctx, person)
			return err
		})
	}
	return all, reading.Wait()
}

// Details returns a person's details to a caller who may have them, as their
// organisation gives them now.
func (s *Service) Details(ctx context.Context, caller model.Caller, personID uint64) (Details, error) {
	access, err := policy.Check(ctx, s.Node, caller, personID, policy.NeedContact)
	if err != nil {
		return Details{}, err
	}
	return s.describe(ctx, access, true)
}

// Photo returns a person's photo to a caller who may have it.
func (s *Service) Photo(ctx context.Context, caller model.Caller, personID uint64) (*model.CareFile, error) {
	access, err := policy.Check(ctx, s.Node, caller, personID, policy.NeedContact)
	if err != nil {
		return nil, err
	}
	photo, _, err := s.Records.PictureFor(ctx, access)
	return photo, err
}

// SetLocale changes the caller's own language and time zone, as far as they are given.
func (s *Service) SetLocale(ctx context.Context, caller model.Caller, personID uint64, tag, zone *string) error {
	if _, err := policy.Check(ctx, s.Node, caller, personID, policy.NeedSelf); err != nil {
		return err
	}
	_, err := s.Accounts.Set(ctx, personID, &model.ChangeProfile{Language: tag, TimeZone: zone})
	return err
}

// Experts returns the experts of the caller's organisations.
func (s *Service) Experts(ctx context.Context, caller model.Caller) ([]Details, error) {
	experts, err := policy.Experts(ctx, s.Node, caller)
	if err != nil {
		return nil, err
	}
	return s.DescribeAll(ctx, experts)
}

// describe with anew asks the organisations even if they were asked within the last minute.
func (s *Service) describe(ctx context.Context, access policy.Access, anew bool) (Details, error) {
	person, permits := access.Person(), access.Permits()
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	records, pictures := make([]*model.CareAnswer, len(permits)), make([]*model.CareAnswer, len(permits))
	var reading errgroup.Group
	for i, permit := range permits {
		reading.Go(func() (err error) {
			records[i], err = s.read(ctx, person, permit, model.TopicUser, anew)
			return err
		})
		reading.Go(func() (err error) {
			pictures[i], err = s.read(ctx, person, permit, model.TopicPicture, anew)
			return err
		})
	}
	profile, profileErr := account.ProfileOf(s.Node, person)
	photo, photoErr := cluster.Get[*model.CareFile](s.Node, model.PhotoKey(person.Id))
	if err := cmp.Or(reading.Wait(), profileErr, photoErr); err != nil {
		return Details{}, err
	}

	d := Details{Person: person, Language: profile.Language, TimeZone: profile.TimeZone, HomeBase: profile.HomeBase}
	if !access.WorkCard() {
		d.Username = person.Username
	}
	for i, permit := range permits {
		record := person.Membership(permit.Link().OrganizationId).GetRecord()
		if users := records[i].GetUsers(); len(users) > 0 {
			record = users[0]
		}
		d.fill(record, permit.WorkCard())
		d.Photo = cmp.Or(d.Photo, pictures[i].GetFile().AsPicture())
	}
	d.Photo = cmp.Or(d.Photo, photo)
	d.fill(&model.User{
		Type:           typeOf(person.MainRole()),
		PhoneNumber:    profile.PhoneNumber,
		EmailAddress:   profile.EmailAddress,
		AdditionalInfo: profile.AdditionalInfo,
		DetailsUrl:     profile.DetailsUrl,
		Qualifications: profile.Qualifications,
	}, access.WorkCard())
	return d, nil
}

// read returns nil if the organisation has nothing, or cannot be heard.
func (s *Service) read(ctx context.Context, person *model.Person, permit policy.Permit, topic string, anew bool) (*model.CareAnswer, error) {
	key := permit.Link().Key(topic)
	if ctx.Err() != nil || !anew && s.asked.has(key, s.Node.Now()) {
		return s.Records.Copy(permit, topic)
	}
	part, err := s.Records.Fetch(ctx, permit, topic)
	if part.CareAnswer == nil || records.Fits(part.CareAnswer) {
		s.asked.add(key, s.Node.Now())
	}
	if fault.Has(err, fault.Internal) {
		return nil, err
	}
	if users := part.GetUsers(); len(users) > 0 && part.AsOf.IsZero() {
		_ = s.Accounts.FollowName(ctx, person, permit.Link(), users[0]) // the next read tries again
	}
	return part.CareAnswer, nil
}

// fill takes from a record what is still missing. A work card has no second way to reach someone, which may be private.
func (d *Details) fill(record *model.User, workCard bool) {
	d.Type = cmp.Or(d.Type, record.GetType())
	d.PhoneNumber = cmp.Or(d.PhoneNumber, record.GetPhoneNumber())
	if !workCard {
		d.PhoneNumber2 = cmp.Or(d.PhoneNumber2, record.GetPhoneNumber2())
		d.EmailAddress = cmp.Or(d.EmailAddress, record.GetEmailAddress())
	}
	d.HomeBase = cmp.Or(d.HomeBase, record.GetAddress().GetCity())
	d.AdditionalInfo = cmp.Or(d.AdditionalInfo, record.GetAdditionalInfo())
	if model.IsWebURL(record.GetDetailsUrl()) { // pages make a link of it
		d.DetailsURL = cmp.Or(d.DetailsURL, record.DetailsUrl)
	}
	if len(d.Qualifications) == 0 {
		d.Qualifications = record.GetQualifications()
	}
}

func typeOf(role string) string {
	if role == model.RoleExpert || role == model.RoleAdmin {
		return model.RoleEmployee
	}
	return role
}
