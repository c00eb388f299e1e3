package account

import (
	"cmp"
	"context"
	"strconv"
	"strings"

	"golang.org/x/text/language"
	"google.golang.org/protobuf/proto"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/actors/privacy/audit"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/internal/fault"
)

const (
	defaultLanguage = "en"
	maxProfileBytes = 16 << 10
	maxPhotoBytes   = 512 << 10
)

// ProfileOf returns a person's profile. It always has a language and a time
// zone: English, and their first organisation's zone, unless others were set.
func ProfileOf(r cluster.Reader, person *model.Person) (*model.Profile, error) {
	stored, err := cluster.Get[*model.Profile](r, model.ProfileKey(person.Id))
	if err != nil {
		return nil, err
	}
	profile := &model.Profile{Language: defaultLanguage, TimeZone: model.DefaultTimeZone}
	if len(person.Memberships) > 0 {
		organization, err := cluster.Get[*model.Organization](r, model.OrganizationKey(person.Memberships[0].OrganizationId))
		if err != nil {
			return nil, err
		}
		profile.TimeZone = cmp.Or(organization.GetTimeZone(), profile.TimeZone)
	}
	proto.Merge(profile, stored)
	return profile, nil
}

// LanguageOf returns a person's language without its region: de for de-AT.
func LanguageOf(r cluster.Reader, id uint64) (string, error) {
	profile, err := cluster.Get[*model.Profile](r, model.ProfileKey(id))
	base, _, _ := strings.Cut(profile.GetLanguage(), "-")
	return cmp.Or(base, defaultLanguage), err
}

// Set changes an account and its profile. It does not check who asks.
func (s *Service) Set(ctx context.Context, id uint64, wanted *model.ChangeProfile) (*model.Person, error) {
	change, err := cleanChange(wanted)
	if err != nil {
		return nil, err
	}
	return cluster.Ask[*model.Person](ctx, s.Node, model.UserActor(id), change)
}

// SetAs is [Service.Set], with a record of the administrator who asked.
func (s *Service) SetAs(ctx context.Context, admin model.Caller, id uint64, wanted *model.ChangeProfile) (*model.Person, error) {
	person, err := s.Set(ctx, id, wanted)
	if err == nil {
		event := audit.Event{By: admin, Person: id, Action: audit.Change, Topic: audit.TopicProfile}
		if wanted.Role != nil {
			event.Detail = "role " + person.MainRole()
		}
		audit.NoteAccess(ctx, s.Node, event)
	}
	return person, err
}

func cleanChange(wanted *model.ChangeProfile) (*model.ChangeProfile, error) {
	change := proto.CloneOf(wanted)
	var problems []error
	if change.GetLanguage() != "" {
		tag, err := language.Parse(change.GetLanguage())
		change.Language = new(tag.String())
		if err != nil {
			problems = append(problems, fault.New(fault.Invalid, "language: must be a language tag such as de-AT"))
		}
	}
	if change.GetTimeZone() != "" {
		problems = append(problems, model.CheckZone("timeZone", change.GetTimeZone()))
	}
	if change.GetDetailsUrl() != "" && !model.IsWebURL(change.GetDetailsUrl()) {
		problems = append(problems, fault.New(fault.Invalid, "detailsUrl: must be an http or https address"))
	}
	if change.Role != nil {
		role, err := model.OneOf("role", change.GetRole(), model.Roles)
		change.Role, problems = &role, append(problems, err)
	}
	if change.Firstname != nil {
		problems = append(problems, model.CheckName("firstname", change.GetFirstname()))
	}
	if change.Lastname != nil {
		problems = append(problems, model.CheckName("lastname", change.GetLastname()))
	}
	if len(change.Photo) > maxPhotoBytes || len(change.Photo) > 0 && model.ImageType(change.Photo) == "" {
		problems = append(problems, fault.New(fault.Invalid, "photo: must be a PNG or JPEG image of at most %d KiB", maxPhotoBytes>>10))
	}
	return change, cmp.Or(problems...)
}

func (a *Account) changeProfile(t *cluster.Turn, m *model.ChangeProfile) (*model.Person, error) {
	profile, err := cluster.Get[*model.Profile](t, model.ProfileKey(a.ID))
	if err := cmp.Or(a.Present(), err); err != nil {
		return nil, err
	}
	profile = cmp.Or(profile, &model.Profile{})
	model.SetIfGiven(&profile.Language, m.Language)
	model.SetIfGiven(&profile.TimeZone, m.TimeZone)
	model.SetIfGiven(&profile.PhoneNumber, m.PhoneNumber)
	model.SetIfGiven(&profile.EmailAddress, m.EmailAddress)
	model.SetIfGiven(&profile.HomeBase, m.HomeBase)
	model.SetIfGiven(&profile.AdditionalInfo, m.AdditionalInfo)
	model.SetIfGiven(&profile.DetailsUrl, m.DetailsUrl)
	if m.ReplaceQualifications {
		profile.Qualifications = m.Qualifications
	}
	if proto.Size(profile) > maxProfileBytes {
		return nil, fault.New(fault.TooLarge, "profile: is larger than the limit of %d bytes", maxProfileBytes)
	}
	t.Put(model.ProfileKey(a.ID), profile)

	if len(m.Photo) > 0 {
		t.Put(model.PhotoKey(a.ID), &model.CareFile{Id: strconv.FormatUint(a.ID, 10), Data: m.Photo, ContentType: model.ImageType(m.Photo)})
	} else if m.Photo != nil {
		t.Delete(model.PhotoKey(a.ID))
	}
	var refusal error
	person := a.Update(t, func(p *model.Person) {
		if m.Role != nil {
			setMainRole(p, m.GetRole())
			refusal = storable(t, p)
		}
		model.SetIfGiven(&p.Firstname, m.Firstname)
		model.SetIfGiven(&p.Lastname, m.Lastname)
	})
	return person, refusal
}
