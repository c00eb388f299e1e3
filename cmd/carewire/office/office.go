// Package office is Care Office's commands, and the wiring of its server, which
// the demo starts too. The rules are in the top-level package of the same name.
package office

import (
	"github.com/urfave/cli/v2"

	"github.com/carewire/carewire/actors/auth/password"
	"github.com/carewire/carewire/cmd/carewire/internal/cmdline"
	"github.com/carewire/carewire/cmd/carewire/internal/output"
	"github.com/carewire/carewire/office"
	"github.com/carewire/carewire/persistence"
	"github.com/carewire/carewire/transport/api"
)

// Command returns `carewire office`.
func Command() *cli.Command {
	return &cli.Command{
		Name:  "office",
		Usage: "run Care Office, a planning system for agencies that plan in spreadsheets",
		Subcommands: []*cli.Command{
			serveCommand(), importCommand(), undoCommand(), exportCommand(), historyCommand(), columnsCommand(),
			backupCommand(), restoreCommand(), statusCommand(), letterCommand(), userCommand(),
		},
	}
}

func statusCommand() *cli.Command {
	return &cli.Command{
		Name:        "status",
		Usage:       "show what is waiting, and who can sign in at the desk",
		Description: "Example:\n   carewire office status --data DIR",
		Flags:       folderFlags(),
		Action:      withOffice(showStatus),
	}
}

func letterCommand() *cli.Command {
	return &cli.Command{
		Name:      "letter",
		Usage:     "print a person's registration code, for a letter of your own",
		ArgsUsage: "ID",
		Description: "It is the token of the desk's letter, and from now on no import replaces it.\n\nExample:\n" +
			"   carewire office letter c-1001 --data DIR",
		Flags:  folderFlags(),
		Action: withOffice(printLetter),
	}
}

func userCommand() *cli.Command {
	return &cli.Command{
		Name:  "user",
		Usage: "manage who can sign in at the desk",
		Subcommands: []*cli.Command{{
			Name:        "set",
			Usage:       "add a coordinator, or give one a new password",
			ArgsUsage:   "USERNAME",
			Description: "Example:\n   carewire office user set cora --data DIR",
			Flags:       folderFlags(cmdline.PasswordFlag()),
			Action:      setUser,
		}, {
			Name:        "remove",
			Usage:       "remove a coordinator, and sign them out",
			ArgsUsage:   "USERNAME",
			Description: "Example:\n   carewire office user remove cora --data DIR",
			Flags:       folderFlags(),
			Action: withOffice(func(c *cli.Context) error {
				return printAccounts(c, office.Order{RemoveAccount: c.Args().First()})
			}),
		}},
	}
}

func dataFlag() cli.Flag {
	return &cli.StringFlag{Name: "data", Usage: "the `DIR` that holds everything the office stores, or that of the node which runs it"}
}

func folderFlags(own ...cli.Flag) []cli.Flag {
	return append(own, dataFlag(), keyFlag(), output.JSONFlag())
}

func keyFlag() cli.Flag {
	return cmdline.KeyFileFlag("`FILE` with the key of the office's data; an office that is not encrypted becomes so")
}

// Key returns a nil interface, and not one that holds nil, if there is no key.
func Key(key *persistence.Key) office.Key {
	if key == nil {
		return nil
	}
	return key
}

func readKey(c *cli.Context, flag string) (office.Key, error) {
	key, err := cmdline.ReadKey(c, flag)
	return Key(key), err
}

func showStatus(c *cli.Context) error {
	outcome, err := execute(c, office.Order{}, nil)
	if err != nil {
		return err
	}
	status := outcome.Status
	return output.Record(c, status, "TIME ZONE", status.TimeZone, "LANGUAGE", status.Language, "PEOPLE", status.People, "OPEN TASKS", status.OpenTasks,
		"WAITING MESSAGES", status.WaitingMessages, "REFUSED MESSAGES", status.RefusedMessages, "ACCOUNTS", status.Accounts)
}

func printLetter(c *cli.Context) error {
	outcome, err := execute(c, office.Order{PrintLetter: c.Args().First()}, nil)
	if err != nil {
		return err
	}
	letter := outcome.Letter
	return output.Record(c, api.RegistrationResult{UserID: letter.UserID, Token: letter.Token, ValidThrough: letter.ValidThrough},
		"ID", letter.UserID, "TOKEN", letter.Token, "VALID THROUGH", letter.ValidThrough)
}

func setUser(c *cli.Context) error {
	if _, err := ownFolder(c); err != nil {
		return err
	}
	plain, err := cmdline.ReadPassword(c)
	if err != nil {
		return err
	}
	hash, err := password.Hash(c.Context, "password", plain)
	if err != nil {
		return err
	}
	return printAccounts(c, office.Order{SetAccount: &office.Account{Username: c.Args().First(), PasswordHash: hash}})
}

func printAccounts(c *cli.Context, order office.Order) error {
	outcome, err := execute(c, order, nil)
	if err != nil {
		return err
	}
	return output.List(c, outcome.Status.Accounts, "USERNAME", func(name string) []any { return []any{name} })
}
