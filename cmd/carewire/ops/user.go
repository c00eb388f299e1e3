package ops

import (
	"cmp"
	"encoding/base64"
	"fmt"
	"net/http"
	"net/url"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/cmd/carewire/internal/cmdline"
	"github.com/carewire/carewire/cmd/carewire/internal/output"
	"github.com/carewire/carewire/cmd/carewire/internal/remote"
	"github.com/carewire/carewire/transport/api"
)

// User returns `carewire user`.
func User() *cli.Command {
	return &cli.Command{
		Name:  "user",
		Usage: "manage people's accounts",
		Subcommands: slices.Concat([]*cli.Command{{
			Name:      "add",
			Usage:     "add an account that can sign in at once",
			ArgsUsage: "USERNAME",
			Description: "Organisations register their own clients and relatives; this is for staff.\n\nExample:\n" +
				"   carewire user add eva --role expert --org sunrise --firstname Eva --lastname Exempel --data DIR",
			Flags: remote.Flags(
				&cli.StringFlag{Name: "role", Usage: "`ROLE`: " + strings.Join(model.Roles, ", ")},
				&cli.StringSliceFlag{Name: "org", Usage: "an organisation's `ID`, or ID=USERID with its own id for the person"},
				&cli.StringFlag{Name: "firstname", Usage: "first `NAME`"},
				&cli.StringFlag{Name: "lastname", Usage: "last `NAME`"},
				cmdline.PasswordFlag(),
			),
			Action: remote.Action(addUser),
		}, {
			Name:      "set",
			Usage:     "change an account's role, name or details",
			ArgsUsage: "USER",
			Description: "What is not named stays as it is, and an empty value removes a detail. What a person's\n" +
				"organisation says of them comes before these details. --role changes the role in their first organisation,\n" +
				"and wherever else they have that one; `user link` changes it in one.\n" + userNaming +
				"   carewire user set carla --role expert --home-base Graz --qualification 'Wound care' --data DIR",
			Flags: remote.Flags(
				&cli.StringFlag{Name: "role", Usage: "`ROLE`: " + strings.Join(model.Roles, ", ")},
				&cli.StringFlag{Name: "firstname", Usage: "first `NAME`"},
				&cli.StringFlag{Name: "lastname", Usage: "last `NAME`"},
				&cli.StringFlag{Name: "language", Usage: "a language `TAG` such as de-AT"},
				&cli.StringFlag{Name: "time-zone", Usage: "a `ZONE` such as Europe/Vienna"},
				&cli.StringFlag{Name: "phone", Usage: "phone `NUMBER`"},
				&cli.StringFlag{Name: "email", Usage: "email `ADDRESS`"},
				&cli.StringFlag{Name: "home-base", Usage: "the `PLACE` of work"},
				&cli.StringFlag{Name: "additional-info", Usage: "`TEXT` that callers see; nothing sensitive"},
				&cli.StringFlag{Name: "details-url", Usage: "the `URL` of the person in the organisation's software"},
				&cli.StringSliceFlag{Name: "qualification", Usage: "a qualification's `NAME`, or ID=NAME; they replace the old ones"},
				&cli.StringFlag{Name: "photo", Usage: "a PNG or JPEG `FILE` of at most 512 KiB"},
			),
			Action: remote.Action(setUser),
		}, {
			Name:        "list",
			Usage:       "list accounts",
			Description: "A person without a username has not redeemed their registration code yet.\n\nExample:\n   carewire user list --data DIR",
			Flags:       remote.Flags(),
			Action:      remote.Action(listUsers),
		}}, membershipCommands(), credentialCommands(), dataRequestCommands()),
	}
}

func addUser(c *cli.Context, node *remote.Node) error {
	if err := cmdline.Need(c, "role", "firstname", "lastname"); err != nil {
		return err
	}
	password, err := cmdline.ReadPassword(c)
	if err != nil {
		return err
	}
	var added api.Account
	err = node.Call(http.MethodPost, remote.AdminPath("users"), api.NewAccount{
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
	return output.Record(c, added, "ID", added.ID, "USERNAME", added.Username, "EXT", added.Ext)
}

func setUser(c *cli.Context, node *remote.Node) error {
	given := &changes{flags: c}
	change := api.ProfileChange{
		Role:           given.text("role", "role"),
		Firstname:      given.text("firstname", "firstname"),
		Lastname:       given.text("lastname", "lastname"),
		Language:       given.text("language", "language"),
		TimeZone:       given.text("time-zone", "timeZone"),
		PhoneNumber:    given.text("phone", "phoneNumber"),
		EmailAddress:   given.text("email", "emailAddress"),
		HomeBase:       given.text("home-base", "homeBase"),
		AdditionalInfo: given.text("additional-info", "additionalInfo"),
		DetailsURL:     given.text("details-url", "detailsUrl"),
	}
	if c.IsSet("qualification") {
		names := slices.DeleteFunc(c.StringSlice("qualification"), func(name string) bool { return name == "" })
		change.Qualifications = api.Each(names, parseQualification)
		if len(names) == 0 {
			given.cleared = append(given.cleared, "qualifications")
		}
	}
	if file := given.text("photo", "photo"); file != nil && *file != "" {
		image, err := os.ReadFile(*file)
		if err != nil {
			return fmt.Errorf("--photo cannot be read: %w", err)
		}
		change.Photo = base64.StdEncoding.EncodeToString(image)
	}
	change.Clear = given.cleared

	var account api.Account
	if err := node.Call(http.MethodPatch, remote.AdminPath("users", personParameter(c.Args().First()), "profile"), change, &account); err != nil {
		return err
	}
	return output.Record(c, account, "ID", account.ID, "USERNAME", account.Username, "NAME", account.Firstname+" "+account.Lastname, "ROLE", account.Role)
}

const userNaming = "USER is an account id or a username; write @42 for the username 42.\n\nExample:\n"

// personParameter marks a username as the admin API wants it. Digits alone are an account id.
func personParameter(person string) string {
	if strings.Trim(person, "0123456789") == "" || strings.HasPrefix(person, "@") {
		return person
	}
	return "@" + person
}

func parseQualification(text string) api.Qualification {
	id, name, _ := strings.Cut(text, "=")
	return api.Qualification{ID: id, Name: cmp.Or(name, id)}
}

func parseMembership(text string) api.Membership {
	organizationID, userID, _ := strings.Cut(text, "=")
	return api.Membership{OrganizationID: organizationID, UserID: userID}
}

// formatMemberships names a role only where it is not the one that the account is shown with.
func formatMemberships(a api.Account) []string {
	return api.Each(a.Organizations, func(m api.Membership) string {
		text := m.OrganizationID
		if m.UserID != "" {
			text += "=" + m.UserID
		}
		if m.Role != "" && m.Role != string(a.Role) {
			text += " (" + m.Role + ")"
		}
		return text
	})
}

func listUsers(c *cli.Context, node *remote.Node) error {
	const pageSize = 1000
	var all []api.Account
	for after := "0"; ; after = all[len(all)-1].ID {
		var page []api.Account
		query := url.Values{"after": {after}, "limit": {strconv.Itoa(pageSize)}}
		if _, err := node.Get(remote.AdminPath("users"), query, &page); err != nil {
			return err
		}
		all = append(all, page...)
		if len(page) < pageSize {
			break
		}
	}
	return output.List(c, all, "ID\tUSERNAME\tNAME\tROLE\tEXT\tDISABLED\tORGANISATIONS", func(a api.Account) []any {
		return []any{a.ID, a.Username, a.Firstname + " " + a.Lastname, a.Role, a.Ext, a.Disabled, formatMemberships(a)}
	})
}
