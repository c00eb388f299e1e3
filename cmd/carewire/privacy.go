package main

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/carewire/carewire/actors/privacy"
	"github.com/carewire/carewire/actors/privacy/audit"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/transport/admin"
	"github.com/carewire/carewire/transport/api"
	"github.com/carewire/carewire/transport/lenient"
	"github.com/carewire/carewire/transport/rest"
)

// privacyFeature is the audit trail, export and erasure.
var privacyFeature = feature{
	commands: func() []*cli.Command {
		return []*cli.Command{auditCommand(), {Name: "user", Subcommands: dataRequestCommands()}}
	},
	flags: func() []cli.Flag {
		return []cli.Flag{&cli.DurationFlag{
			Name: "audit-retention", Category: limitsCategory, Value: audit.DefaultRetention, Usage: "how long audit records are kept",
		}}
	},
	kinds: func(s *server) ([]*cluster.Kind, error) {
		retention := s.flags.Duration("audit-retention")
		if retention <= 0 {
			return nil, errors.New("--audit-retention must be a time such as 8760h")
		}
		return []*cluster.Kind{audit.Kind(retention), privacy.Kind()}, nil
	},
	start: func(s *server) error {
		trail := &audit.Service{Node: s.node}
		rest.MountAudit(s.router, trail)
		admin.MountAudit(s.router, trail, s.users)
		admin.MountPrivacy(s.router, &privacy.Service{Node: s.node}, s.users)
		return nil
	},
}

func auditCommand() *cli.Command {
	return &cli.Command{
		Name:  "audit",
		Usage: "list who read or changed whose data, newest first",
		Description: "A PERSON is an account id or a username; write @42 for the username 42.\n\nExamples:\n" +
			"   carewire audit --user erika --since 2027-03-01 --data DIR\n" +
			"   carewire audit --action reveal --json --data DIR",
		Flags: remoteFlags(
			&cli.StringFlag{Name: "user", Usage: "only this `PERSON`'s data"},
			&cli.StringFlag{Name: "by", Usage: "only what this `PERSON` did"},
			&cli.StringFlag{Name: "by-org", Usage: "only what the organisation with this `ID` did"},
			&cli.StringFlag{Name: "action", Usage: "only this `ACTION`: " + strings.Join(audit.Actions, ", ")},
			&cli.StringFlag{Name: "since", Usage: "from this local `TIME` or date"},
			&cli.StringFlag{Name: "until", Usage: "through this local `TIME` or date"},
			&cli.IntFlag{Name: "limit", Value: 50, Usage: "at most `N` records, up to 1000"},
			&cli.StringFlag{Name: "before", Usage: "the next page: only records older than the one with this `ID`"},
		),
		Action: withRemote(listAudit),
	}
}

func listAudit(c *cli.Context, node *remote) error {
	query := url.Values{
		"user":         {personParameter(c.String("user"))},
		"by":           {personParameter(c.String("by"))},
		"organization": {c.String("by-org")},
		"action":       {c.String("action")},
		"since":        {c.String("since")},
		"until":        {c.String("until")},
		"limit":        {strconv.Itoa(c.Int("limit"))},
		"before":       {c.String("before")},
	}
	// The table shows local times. What is no time at all, the node refuses.
	if since, err := lenient.ParseTime(c.String("since"), time.Local); err == nil && c.String("since") != "" {
		query.Set("since", since.Format(time.RFC3339Nano))
	}
	if until, err := lenient.ParseEnd(c.String("until"), time.Local); err == nil && c.String("until") != "" {
		query.Set("until", until.Format(time.RFC3339Nano))
	}
	var records []api.AuditRecord
	if _, err := node.get(adminPath("audit"), query, &records); err != nil {
		return err
	}
	return printList(c, records, "TIME\tUSER\tACTION\tTOPIC\tBY\tROLE\tNAME\tID", func(r api.AuditRecord) []any {
		return []any{r.At, r.UserID, r.Action, r.Topic, r.By.UserID + r.By.OrganizationID, r.By.Role, r.By.Name, r.ID}
	})
}

func dataRequestCommands() []*cli.Command {
	const naming = "PERSON is an account id or a username; write @42 for the username 42.\n\nExample:\n"
	return []*cli.Command{{
		Name:      "export",
		Usage:     "print all that is stored of a person, as JSON",
		ArgsUsage: "PERSON",
		Description: "It holds no secrets, and is recorded in the audit trail.\n" + naming +
			"   carewire user export erika --data DIR > erika.json",
		Flags:  remoteFlags(),
		Action: withRemote(exportUser),
	}, {
		Name:      "erase",
		Usage:     "remove a person and all their data, for good",
		ArgsUsage: "PERSON",
		Description: "Backups, and the systems of the person's organisations, keep what they have.\n" + naming +
			"   carewire user erase erika --data DIR",
		Flags:  remoteFlags(&cli.BoolFlag{Name: "yes", Usage: "do not ask for confirmation"}),
		Action: withRemote(eraseUser),
	}}
}

func exportUser(c *cli.Context, node *remote) error {
	var document json.RawMessage
	if err := node.call(http.MethodGet, adminPath("users", personParameter(c.Args().First()), "export"), nil, &document); err != nil {
		return err
	}
	return printJSON(c, document)
}

func eraseUser(c *cli.Context, node *remote) error {
	var erasure api.Erasure
	if err := node.call(http.MethodGet, adminPath("users", personParameter(c.Args().First()), "erasure"), nil, &erasure); err != nil {
		return err
	}
	if !c.Bool("yes") && !confirmErasure(erasure.Account) {
		return errors.New("nothing was erased; answer with the word erase, or give --yes")
	}
	// By id, so that it is the account that was shown.
	if err := node.call(http.MethodPost, adminPath("users", erasure.Account.ID, "erasure"), nil, &erasure); err != nil {
		return err
	}
	state := "erased; each node now clears its disk. Backups keep what they have."
	if erasure.State != api.ErasureStateDone {
		state = "signed out; the rest follows by itself, and `carewire audit --action erase` shows when it is done."
	}
	return printRecord(c, erasure, "ID", erasure.Account.ID, "USERNAME", erasure.Account.Username, "STATE", state)
}

func confirmErasure(a api.Account) bool {
	fmt.Fprintf(os.Stderr, "This erases %s (account %s, %s, organisations: %s) and cannot be undone.\nType erase to go on: ",
		cell(a.Firstname+" "+a.Lastname), cell(a.ID), cell(a.Role), cell(api.Each(a.Organizations, formatMembership)))
	answer, _ := bufio.NewReader(io.LimitReader(os.Stdin, 64)).ReadString('\n') // no answer is a no
	return strings.EqualFold(strings.TrimSpace(answer), "erase")
}
