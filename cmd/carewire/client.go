package main

import (
	"net/http"
	"net/netip"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/transport/api"
)

func clientCommand() *cli.Command {
	return &cli.Command{
		Name:  "client",
		Usage: "manage OAuth clients: the apps and systems that ask for tokens",
		Subcommands: []*cli.Command{{
			Name:      "add",
			Usage:     "add a client, and print its credentials",
			ArgsUsage: "NAME",
			Description: "The secret is shown only once.\n\nExample:\n" +
				"   carewire client add 'Family app' --grant password --public --data DIR",
			Flags: remoteFlags(
				&cli.StringSliceFlag{Name: "grant", Usage: "a `GRANT` it may use: " + strings.Join(model.Grants, ", ")},
				&cli.StringSliceFlag{Name: "redirect-uri", Usage: "a `URI` that sign-in may return to"},
				&cli.StringFlag{Name: "id", Usage: "its client `ID`, if not a random one"},
				&cli.BoolFlag{Name: "public", Usage: "it cannot keep a secret, and gets none"},
				&cli.BoolFlag{Name: "json-errors", Usage: "answer its failed token requests in JSON"},
				&cli.StringFlag{Name: "org", Usage: "the `ID` of the organisation that its client credentials act for"},
				&cli.BoolFlag{Name: "id-only", Usage: "accept its client credentials without a secret, from --allow-from"},
				&cli.StringSliceFlag{Name: "allow-from", Usage: "a network, as `CIDR`, for --id-only"},
			),
			Action: withRemote(addClient),
		}, {
			Name:        "list",
			Usage:       "list clients",
			Description: "Example:\n   carewire client list --data DIR",
			Flags:       remoteFlags(),
			Action:      withRemote(listClients),
		}},
	}
}

func addClient(c *cli.Context, node *remote) error {
	if err := need(c, "grant"); err != nil {
		return err
	}
	allowed, err := networks(c, "allow-from")
	if err != nil {
		return err
	}
	var added api.ClientCredentials
	err = node.call(http.MethodPost, adminPath("clients"), api.OAuthClient{
		ClientID:       c.String("id"),
		Name:           c.Args().First(),
		Grants:         api.Each(c.StringSlice("grant"), func(grant string) api.Grant { return api.Grant(grant) }),
		RedirectUris:   c.StringSlice("redirect-uri"),
		Public:         c.Bool("public"),
		JSONErrors:     c.Bool("json-errors"),
		OrganizationID: c.String("org"),
		IDOnly:         c.Bool("id-only"),
		AllowFrom:      api.Each(allowed, netip.Prefix.String),
	}, &added)
	if err != nil {
		return err
	}
	return printRecord(c, added, "CLIENT ID", added.ClientID, "CLIENT SECRET", added.ClientSecret)
}

func listClients(c *cli.Context, node *remote) error {
	var all []api.OAuthClient
	if err := node.call(http.MethodGet, adminPath("clients"), nil, &all); err != nil {
		return err
	}
	return printList(c, all, "CLIENT ID\tNAME\tGRANTS\tPUBLIC\tORGANISATION", func(client api.OAuthClient) []any {
		grants := api.Each(client.Grants, func(grant api.Grant) string { return string(grant) })
		return []any{client.ClientID, client.Name, grants, client.Public, client.OrganizationID}
	})
}
