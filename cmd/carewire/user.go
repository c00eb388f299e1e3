package main

import (
	"fmt"
	"net/http"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/transport/api"
)

func userCommand() *cli.Command {
	return &cli.Command{
		Name:  "user",
		Usage: "manage people's accounts",
		Subcommands: []*cli.Command{{
			Name:      "add",
			Usage:     "add an account that can sign in at once",
			ArgsUsage: "USERNAME",
			Description: "Organisations register their own clients and relatives; this is for staff.\n\nExample:\n" +
				"   carewire user add eva --role expert --org sunrise --firstname Eva --lastname Exempel --data DIR",
			Flags: remoteFlags(
				&cli.StringFlag{Name: "role", Usage: "`ROLE`: " + strings.Join(model.Roles, ", ")},
				&cli.StringSliceFlag{Name: "org", Usage: "an organisation's `ID`, or ID=USERID with its own id for the person"},
				&cli.StringFlag{Name: "firstname", Usage: "first `NAME`"},
				&cli.StringFlag{Name: "lastname", Usage: "last `NAME`"},
				passwordFlag(),
			),
			Action: withRemote(addUser),
		}, {
			Name:        "list",
			Usage:       "list accounts",
			Description: "A person without a username has not redeemed their registration token yet.\n\nExample:\n   carewire user list --data DIR",
			Flags:       remoteFlags(),
			Action:      withRemote(listUsers),
		}},
	}
}

func addUser(c *cli.Context, node *remote) error {
	if err := need(c, "role", "firstname", "lastname"); err != nil {
		return err
	}
	password, err := readPassword(c)
	if err != nil {
		return err
	}
	var added api.Account
	err = node.call(http.MethodPost, adminPath("users"), api.NewAccount{
		Username:      c.Args().First(),
		Password:      password,
		Role:          api.Role(c.String("role")),
		Firstname:     c.String("firstname"),
		Lastname:      c.String("lastname"),
		Organizations: api.Each(c.StringSlice("org"), parseMembership),
	}, &added)
	if err != nil {
		return err
	}
	return printRecord(c, added, "ID", added.ID, "USERNAME", added.Username, "EXT", added.Ext)
}

func parseMembership(text string) api.Membership {
	organizationID, userID, _ := strings.Cut(text, "=")
	return api.Membership{OrganizationID: organizationID, UserID: userID}
}

func formatMembership(m api.Membership) string {
	if m.UserID == "" {
		return m.OrganizationID
	}
	return m.OrganizationID + "=" + m.UserID
}

func listUsers(c *cli.Context, node *remote) error {
	const pageSize = 1000
	var all []api.Account
	for after := "0"; ; after = all[len(all)-1].ID {
		var page []api.Account
		if err := node.call(http.MethodGet, adminPath("users")+fmt.Sprintf("?after=%s&limit=%d", after, pageSize), nil, &page); err != nil {
			return err
		}
		if all = append(all, page...); len(page) < pageSize {
			break
		}
	}
	return printList(c, all, "ID\tUSERNAME\tNAME\tROLE\tEXT\tDISABLED\tORGANISATIONS", func(a api.Account) []any {
		return []any{a.ID, a.Username, a.Firstname + " " + a.Lastname, a.Role, a.Ext, a.Disabled, api.Each(a.Organizations, formatMembership)}
	})
}
