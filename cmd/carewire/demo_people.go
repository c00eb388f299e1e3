package main

import (
	"context"
	"fmt"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/cluster/fault"
)

const (
	demoPassword     = "demo-password"
	demoClient       = "demo"
	demoOrganization = "sunrise"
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
func seedPeople(ctx context.Context, d *demo) error {
	_, err := d.orgs.Add(ctx, &model.Organization{Id: demoOrganization, Name: "Sunrise Sample Care"})
	if err != nil && !fault.Has(err, fault.Conflict) {
		return err
	}
	_, err = d.clients.Add(ctx, &model.Client{Id: demoClient, Name: "Demo command line", Grants: []string{model.GrantPassword}}, true)
	if err != nil && !fault.Has(err, fault.Conflict) {
		return err
	}
	for _, person := range samplePeople {
		_, err := d.users.Named(ctx, person.username)
		if fault.Has(err, fault.NotFound) {
			err = person.add(ctx, d)
		}
		if err != nil {
			return err
		}
	}
	d.signIns = samplePeople

	token, _, err := d.users.Register(ctx, demoOrganization,
		&model.User{Id: "c-1002", Firstname: "Otto", Lastname: "Specimen", Type: model.RoleClient})
	d.notes = append(d.notes, fmt.Sprintf("Otto Specimen (c-1002) has a letter with the registration token %s.", token))
	return err
}

// add takes the way that a real person of that kind would.
func (p samplePerson) add(ctx context.Context, d *demo) error {
	if p.userID == "" {
		_, err := d.users.Add(ctx, &model.Person{
			Username:    p.username,
			Role:        p.role,
			Firstname:   p.firstname,
			Lastname:    p.lastname,
			Memberships: []*model.Membership{{OrganizationId: demoOrganization}},
		}, demoPassword)
		return err
	}
	token, _, err := d.users.Register(ctx, demoOrganization, &model.User{Id: p.userID, Firstname: p.firstname, Lastname: p.lastname, Type: p.role})
	if err != nil {
		return err
	}
	_, err = d.users.Redeem(ctx, token, p.username, demoPassword)
	return err
}
