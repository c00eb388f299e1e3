// Package office is Care Office's commands, and the wiring of its server, which
// the demo starts too. The rules are in the top-level package of the same name.
package office

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net"
	"net/http"
	"path/filepath"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/carewire/carewire/actors/auth/password"
	"github.com/carewire/carewire/cmd/carewire/internal/cmdline"
	"github.com/carewire/carewire/cmd/carewire/internal/folder"
	"github.com/carewire/carewire/cmd/carewire/internal/output"
	"github.com/carewire/carewire/cmd/carewire/internal/remote"
	"github.com/carewire/carewire/internal/routine"
	"github.com/carewire/carewire/office"
	"github.com/carewire/carewire/persistence"
	"github.com/carewire/carewire/transport/api"
	"github.com/carewire/carewire/transport/edge"
)

// patience is how long a command waits for another to let go of the office's folder.
const patience = time.Minute

// Command returns `carewire office`.
func Command() *cli.Command {
	return &cli.Command{
		Name:  "office",
		Usage: "run Care Office, a planning system for agencies that plan in spreadsheets",
		Subcommands: []*cli.Command{serveCommand(), importCommand(), undoCommand(), exportCommand(), historyCommand(), columnsCommand(), backupCommand(), restoreCommand(), {
			Name:        "status",
			Usage:       "show what is waiting, and who can sign in at the desk",
			Description: "Example:\n   carewire office status --data DIR",
			Flags:       folderFlags(),
			Action:      withOffice(showStatus),
		}, {
			Name:      "letter",
			Usage:     "print a person's registration code, for a letter of your own",
			ArgsUsage: "ID",
			Description: "It is the token of the desk's letter, and from now on no import replaces it.\n\nExample:\n" +
				"   carewire office letter c-1001 --data DIR",
			Flags:  folderFlags(),
			Action: withOffice(printLetter),
		}, {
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

// ownFolder takes a node's folder, which CAREWIRE_DATA may well name, only for the office that it runs.
func ownFolder(c *cli.Context) (string, error) {
	if err := cmdline.Need(c, "data"); err != nil {
		return "", err
	}
	dir := c.String("data")
	if folder.IsDemo(dir) {
		return "", fmt.Errorf("%s is the demo's folder; its office is --data %s", dir, filepath.Join(dir, folder.Office))
	}
	if within := filepath.Join(dir, folder.Office); folder.IsNode(dir) && office.Exists(within) {
		return within, c.Set("data", within)
	}
	if folder.IsNode(dir) {
		return "", fmt.Errorf("%s holds the data of `carewire serve`; give the office a folder of its own with --data. "+
			"If this node is to run it, that is %s; `carewire doctor` says if another node does", dir, filepath.Join(dir, folder.Office))
	}
	return dir, nil
}

// withOffice keeps a mistyped --data from starting an empty office.
func withOffice(action cli.ActionFunc) cli.ActionFunc {
	return func(c *cli.Context) error {
		dir, err := ownFolder(c)
		if err != nil {
			return err
		}
		if !office.Exists(dir) {
			return fmt.Errorf("%s holds no office; check --data, or start one with `carewire office import`", dir)
		}
		return action(c)
	}
}

// reach opens the office, or returns nil if another process serves from its folder.
func reach(c *cli.Context) (*office.Office, error) {
	dir, err := ownFolder(c)
	if err != nil {
		return nil, err
	}
	key, err := readKey(c, cmdline.KeyFlag)
	if err != nil {
		return nil, err
	}
	o, err := hold(c.Context, dir, key)
	switch {
	case !errors.Is(err, office.ErrBusy):
		return o, err
	case isServing(c.Context, dir):
		return nil, nil
	}
	return nil, fmt.Errorf("%w; try again when that has finished", err)
}

// hold opens the office. It waits for a command that has the folder, but not for a server.
func hold(ctx context.Context, dir string, key office.Key) (*office.Office, error) {
	for giveUp := time.Now().Add(patience); ; {
		o, err := office.Open(dir, key, time.Now)
		if !errors.Is(err, office.ErrBusy) {
			return o, err
		}
		if isServing(ctx, dir) || time.Now().After(giveUp) || !routine.Sleep(ctx, 100*time.Millisecond) {
			return nil, err
		}
	}
}

// execute has an order executed by the office that serves from the folder,
// or by this process if none does.
func execute(c *cli.Context, order office.Order, progress func(rows int)) (outcome office.Outcome, err error) {
	dir, err := ownFolder(c)
	if err != nil {
		return outcome, err
	}
	if !office.Exists(dir) {
		fmt.Fprintf(c.App.ErrWriter, "note: %s holds no office, so a new one is started there; if you meant one that exists, check --data\n", dir)
	}
	o, err := reach(c)
	if err != nil {
		return outcome, err
	}
	if o == nil {
		return sendOrder(c, order, progress)
	}
	outcome, err = o.Execute(c.Context, order, progress)
	return outcome, errors.Join(err, o.Close())
}

func isServing(ctx context.Context, dir string) bool {
	conn, err := edge.DialLocal(ctx, dir)
	return err == nil && conn.Close() == nil
}

func serving(c *cli.Context) *remote.Node {
	dial := func(ctx context.Context, _, _ string) (net.Conn, error) { return edge.DialLocal(ctx, c.String("data")) }
	return &remote.Node{
		Context: c.Context,
		Base:    "http://office",
		HTTP:    &http.Client{Transport: &http.Transport{DialContext: dial, DisableKeepAlives: true}},
		Hint:    "the office has done all or nothing, so run the command again",
	}
}

func sendOrder(c *cli.Context, order office.Order, progress func(rows int)) (office.Outcome, error) {
	body, err := json.Marshal(order)
	if err != nil {
		return office.Outcome{}, err
	}
	answer, err := serving(c).Open(http.MethodPost, "/", "application/json", body)
	if err != nil {
		return office.Outcome{}, err
	}
	defer answer.Close()
	return office.AwaitOutcome(answer, progress)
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
	if strings.TrimSpace(c.Args().First()) == "" {
		return cmdline.UsageError(c, errors.New("ID is empty"))
	}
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
