package office

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/carewire/carewire/cmd/carewire/internal/output"
	"github.com/carewire/carewire/office"
	"github.com/carewire/carewire/office/intake"
	"github.com/carewire/carewire/office/words"
	"github.com/carewire/carewire/persistence"
	"github.com/carewire/carewire/transport/api"
)

func undoCommand() *cli.Command {
	return &cli.Command{
		Name:        "undo",
		Usage:       "put back what the last import has changed",
		Description: "It works once, for a week. What has been changed since stays.\n\nExample:\n   carewire office undo --dry-run --data DIR",
		Flags:       folderFlags(&cli.BoolFlag{Name: "dry-run", Usage: "say what it would do, and change nothing"}),
		Action: withOffice(func(c *cli.Context) error {
			outcome, err := execute(c, office.Order{Undo: &office.Terms{DryRun: c.Bool("dry-run")}}, nil)
			if err != nil {
				return err
			}
			printOutcome(c, outcome.Imported)
			if outcome.Count > len(outcome.Changes) {
				fmt.Fprintf(os.Stderr, "note: these are the first %d of %d changes\n", len(outcome.Changes), outcome.Count)
			}
			return output.List(c, outcome.Changes, "PERSON\tCHANGE", func(change office.Change) []any { return []any{change.PersonID, describe(change)} })
		}),
	}
}

func describe(c office.Change) string {
	what := strings.TrimSpace(c.Kind + " " + c.Title)
	switch {
	case c.Kind == "":
		return c.PersonID
	case c.Added:
		return what + ": added"
	case c.Deleted:
		return what + ": deleted"
	}
	fields := api.Each(c.Fields, func(f office.Field) string { return fmt.Sprintf("%s %q to %q", f.Column, f.Before, f.After) })
	return what + ": " + strings.Join(fields, ", ")
}

func historyCommand() *cli.Command {
	return &cli.Command{
		Name:        "history",
		Usage:       "list who has changed what, newest first",
		Description: "Example:\n   carewire office history --person c-1001 --data DIR",
		Flags: folderFlags(
			&cli.StringFlag{Name: "person", Usage: "only what concerns the person with this `ID`, with every change"},
			&cli.IntFlag{Name: "limit", Value: 50, Usage: "at most `N` entries"},
		),
		Action: withOffice(func(c *cli.Context) error {
			outcome, err := execute(c, office.Order{History: &office.HistoryOrder{PersonID: c.String("person"), Limit: c.Int("limit")}}, nil)
			if err != nil {
				return err
			}
			return output.List(c, outcome.History, "AT\tBY\tACTION\tRECORDS\tWHAT", func(d office.Deed) []any {
				changes := strings.Join(api.Each(d.Changes, describe), "; ")
				return []any{d.At, d.By, d.Action, d.Count, strings.TrimSpace(d.Detail + " " + changes)}
			})
		}),
	}
}

func exportCommand() *cli.Command {
	return &cli.Command{
		Name:        "export",
		Usage:       "write a week's visits as a workbook that can be imported again",
		ArgsUsage:   "FILE",
		Description: "Example:\n   carewire office export week.xlsx --week 2027-03-01 --data DIR",
		Flags:       folderFlags(&cli.StringFlag{Name: "week", Usage: "a `DAY` of the week, as 2027-03-01", DefaultText: "today"}),
		Action:      withOffice(exportWeek),
	}
}

func exportWeek(c *cli.Context) error {
	path, day := c.Args().First(), time.Now()
	if !strings.HasSuffix(strings.ToLower(path), ".xlsx") {
		return errors.New("FILE must end in .xlsx")
	}
	if _, err := os.Lstat(path); err == nil {
		return fmt.Errorf("%s exists; name a new file", path)
	}
	outcome, err := execute(c, office.Order{}, nil)
	if err != nil {
		return err
	}
	zone, err := office.LoadZone(outcome.Status.TimeZone)
	if err == nil && c.IsSet("week") {
		if day, err = time.ParseInLocation(time.DateOnly, c.String("week"), zone); err != nil {
			err = errors.New("--week must be a day such as 2027-03-01")
		}
	}
	if err == nil {
		outcome, err = execute(c, office.Order{Export: day}, nil)
	}
	var workbook bytes.Buffer
	if err == nil {
		err = intake.Export(&workbook, outcome.Week, words.Language(outcome.Status.Language), time.Now().In(zone))
	}
	if err == nil {
		err = persistence.WriteFile(path, workbook.Bytes(), 0o600)
	}
	if err != nil {
		return err
	}
	return output.Record(c, map[string]any{"file": path, "visits": len(outcome.Week)}, "FILE", path, "VISITS", len(outcome.Week))
}
