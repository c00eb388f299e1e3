package main

import (
	"net/http"

	"github.com/urfave/cli/v2"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/transport/api"
)

func orgCommand() *cli.Command {
	return &cli.Command{
		Name:  "org",
		Usage: "manage care organisations",
		Subcommands: []*cli.Command{{
			Name:      "add",
			Usage:     "add an organisation, and print the credentials of its system",
			ArgsUsage: "ID",
			Description: "The secret is shown only once.\n\nExample:\n" +
				"   carewire org add sunrise --name 'Sunrise Home Care' --url https://planning.example/carewire --data DIR",
			Flags: remoteFlags(
				&cli.StringFlag{Name: "name", Usage: "the `NAME` that people see"},
				&cli.StringFlag{Name: "url", Usage: "the base `URL` of its webhooks"},
				&cli.StringFlag{Name: "org-token", Usage: "the bearer `TOKEN` that its webhooks expect"},
				&cli.StringFlag{Name: "time-zone", Value: model.DefaultTimeZone, Usage: "the `ZONE` of its times that name none"},
			),
			Action: withRemote(addOrg),
		}, {
			Name:        "list",
			Usage:       "list organisations",
			Description: "Example:\n   carewire org list --data DIR",
			Flags:       remoteFlags(),
			Action:      withRemote(listOrgs),
		}},
	}
}

func addOrg(c *cli.Context, node *remote) error {
	if err := need(c, "name"); err != nil {
		return err
	}
	var added api.AddedOrganization
	err := node.call(http.MethodPost, adminPath("organizations"), api.NewOrganization{
		ID:       c.Args().First(),
		Name:     c.String("name"),
		URL:      c.String("url"),
		Token:    c.String("org-token"),
		TimeZone: c.String("time-zone"),
	}, &added)
	if err != nil {
		return err
	}
	return printRecord(c, added, "ID", added.ID, "CLIENT ID", added.ClientID, "CLIENT SECRET", added.ClientSecret)
}

func listOrgs(c *cli.Context, node *remote) error {
	var all []api.OrganizationSettings
	if err := node.call(http.MethodGet, adminPath("organizations"), nil, &all); err != nil {
		return err
	}
	return printList(c, all, "ID\tNAME\tTIME ZONE\tURL", func(o api.OrganizationSettings) []any {
		return []any{o.ID, o.Name, o.TimeZone, o.URL}
	})
}
