package demo

import (
	"context"
	"fmt"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/internal/fault"
	"github.com/carewire/carewire/office/sample"
)

const (
	// Password is that of all sample people. It is public.
	Password = "demo-password"
	// Client is the id of an OAuth client through which they can sign in with it.
	Client = "demo"

	organization     = "sunrise"
	organizationName = "Sunrise Sample Care"
	// newcomer is the client who has a letter, and no account yet.
	newcomer = "c-1002"
)

type samplePerson struct {
	username, firstname, lastname, role string
	userID                              string // the organisation's id; empty for those an administrator adds
}

var samplePeople = []samplePerson{
	{"erika", "Erika", "Example", model.RoleClient, "c-1001"},
	{"max", "Max", "Sample", model.RoleInformalCarer, "r-2001"},
	{"carla", "Carla", "Placeholder", model.RoleEmployee, "e-3001"},
	{"eva", "Eva", "Fictional", model.RoleExpert, ""},
	{"admin", "Ada", "Madeup", model.RoleAdmin, ""},
}

// seedPeople adds the sample organisation and its people, as far as they are missing.
func (d *demo) seedPeople(ctx context.Context) error {
	_, err := d.node.Orgs.Add(ctx, model.LocalOperator, &model.Organization{Id: organization, Name: organizationName})
	if err != nil && !fault.Has(err, fault.Conflict) {
		return err
	}
	if _, err := d.node.Orgs.Set(ctx, model.LocalOperator, organization, &model.ChangeOrganization{Phone: new(sample.Phone)}); err != nil {
		return err
	}
	_, err = d.node.Clients.Add(ctx, model.LocalOperator, &model.Client{Id: Client, Name: "Demo command line", Grants: []string{model.GrantPassword}}, true)
	if err != nil && !fault.Has(err, fault.Conflict) {
		return err
	}
	for _, person := range samplePeople {
		_, err := d.node.Accounts.Named(ctx, person.username)
		if fault.Has(err, fault.NotFound) {
			err = person.add(ctx, d)
		}
		if err != nil {
			return err
		}
	}
	if d.hasOffice() {
		return nil // the letter is the office's to issue
	}
	token, _, err := d.node.Accounts.Register(ctx, organization,
		&model.User{Id: newcomer, Firstname: "Otto", Lastname: "Specimen", Type: model.RoleClient}, false)
	d.noteLetter(token)
	return err
}

func (d *demo) noteLetter(token string) {
	d.notes = append(d.notes, fmt.Sprintf("Otto Specimen (%s) has a letter with the registration code %s.", newcomer, token))
}

// add takes the way that a real person of that kind would.
func (p samplePerson) add(ctx context.Context, d *demo) error {
	if p.userID == "" {
		added, err := d.node.Accounts.Add(ctx, &model.Person{
			Username:    p.username,
			Role:        p.role,
			Firstname:   p.firstname,
			Lastname:    p.lastname,
			Memberships: []*model.Membership{{OrganizationId: organization}},
		}, Password)
		if err == nil && p.role == model.RoleExpert {
			_, err = d.node.Accounts.Set(ctx, added.Id, sampleExpertDetails())
		}
		return err
	}
	user := &model.User{Id: p.userID, Firstname: p.firstname, Lastname: p.lastname, Type: p.role}
	token, _, err := d.node.Accounts.Register(ctx, organization, user, false)
	if err != nil {
		return err
	}
	_, err = d.node.Accounts.Redeem(ctx, token, p.username, Password)
	return err
}

// sampleExpertDetails are what `carewire user set` would give an expert who is not in the organisation's system.
func sampleExpertDetails() *model.ChangeProfile {
	const portrait = 7 // a colour that nobody in the office has
	return &model.ChangeProfile{
		PhoneNumber:           new("+43 555 0401"),
		EmailAddress:          new("eva@sunrise.example"),
		HomeBase:              new("Care Expert Center, Exampleton"),
		AdditionalInfo:        new("Advises on wounds and diabetes"),
		ReplaceQualifications: true,
		Qualifications:        []*model.Qualification{{Id: "woundcare", Name: "Wound care"}, {Id: "diabetescare", Name: "Diabetes care"}},
		Photo:                 sample.Portrait(portrait),
	}
}
