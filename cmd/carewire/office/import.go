package office

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/carewire/carewire/cmd/carewire/internal/output"
	"github.com/carewire/carewire/office"
	"github.com/carewire/carewire/office/intake"
	"github.com/carewire/carewire/office/sheet"
	"github.com/carewire/carewire/office/words"
)

func importCommand() *cli.Command {
	return &cli.Command{
		Name:      "import",
		Usage:     "import people, visits, care plans, invoices and vital data from CSV files and workbooks",
		ArgsUsage: "FILE...",
		Description: "A file's header says what it holds, and a folder stands for the spreadsheets in it. All of\n" +
			"them are imported, or nothing is. The office may be serving or stopped.\n\nExamples:\n" +
			"   carewire office import people.csv plan.xlsx --data DIR\n" +
			"   carewire office import exports/ --date-order dmy --decimal comma --data DIR",
		Flags: folderFlags(
			&cli.StringFlag{Name: "kind", Usage: "the `KIND` of all the files, if their headers leave it open"},
			&cli.StringFlag{Name: "date-order", Usage: "`ORDER` in a date like 01/02/2027: dmy or mdy"},
			&cli.StringFlag{Name: "decimal", Usage: "the decimal `MARK` in a number like 1.234: comma or point"},
			&cli.StringFlag{Name: "encoding", Usage: "the `NAME` of the code page of files that are not Unicode, such as windows-1250"},
			&cli.StringFlag{Name: "time-zone", Usage: "the `ZONE` of times that name none; by default the office's"},
			&cli.BoolFlag{Name: "dry-run", Usage: "say what the import would do, and change nothing"},
			&cli.BoolFlag{Name: "confirm", Usage: "also import what looks like a mix-up of people or visits"},
			&cli.BoolFlag{Name: "cancel-missing", Usage: "cancel the visits, and end the series and rights, that the files no longer have"},
			&cli.GenericFlag{Name: "column", Value: meanings{}, Usage: "`HEADING=COLUMN` says what a heading means, which is remembered; =- leaves it out, and = forgets it"},
		),
		Action: importSheets,
	}
}

// meanings is a flag whose values may hold commas.
type meanings map[string]string

func (m meanings) String() string { return "" }

func (m meanings) Set(text string) error {
	at := strings.LastIndex(text, "=")
	if at <= 0 {
		return errors.New("must be HEADING=COLUMN, such as 'Wer kommt=caregiver'")
	}
	m[text[:at]] = strings.ToLower(strings.TrimSpace(text[at+1:]))
	return nil
}

func importSheets(c *cli.Context) error {
	files, err := findSheets(c.Args().Slice())
	if err != nil {
		return err
	}
	reader, err := newReader(c)
	if err != nil {
		return err
	}
	meter := &progressMeter{w: os.Stderr}
	reader.Progress = func(file string, done, total int) { meter.show("Reading", file, done, total) }
	batch, err := reader.Read(c.Context, files)
	printNotes(reader.Notes)
	if err != nil {
		return err
	}
	batch.DryRun, batch.Confirm, batch.CancelMissing = c.Bool("dry-run"), c.Bool("confirm"), c.Bool("cancel-missing")
	outcome, err := execute(c, office.Order{Import: batch}, func(rows int) { meter.show("Storing", "all files", rows, batch.Len()) })
	if err != nil {
		return err
	}
	printOutcome(c, outcome.Imported)
	return output.List(c, outcome.Tallies, "KIND\tADDED\tCHANGED\tUNCHANGED\tDELETED", func(t office.Tally) []any {
		return []any{t.Kind, t.Added, t.Changed, t.Unchanged, t.Deleted}
	})
}

func printNotes(notes []words.Text) {
	for _, note := range notes {
		fmt.Fprintln(os.Stderr, "note:", output.Printable(note.Error()))
	}
}

func printOutcome(c *cli.Context, result office.Imported) {
	printNotes(slices.Concat(result.Suspicions, result.Notes, result.Missing))
	var told office.List
	for _, m := range result.Messages {
		switch {
		case m.Ending != "":
			told.Add(words.Verbatim("the membership of " + m.UserID + " ends"))
		case m.Notification != nil && c.Bool("dry-run"):
			told.Add(words.Verbatim(m.UserID + " would be notified: " + m.Notification.Subject))
		}
	}
	printNotes(told.Texts())
	if c.Bool("dry-run") {
		fmt.Fprintln(os.Stderr, "note: this was a dry run, and nothing has changed")
	}
}

func newReader(c *cli.Context) (*intake.Reader, error) {
	r := &intake.Reader{Kind: c.String("kind"), Mapped: c.Generic("column").(meanings), Options: sheet.Options{
		Encoding:  c.String("encoding"),
		DateOrder: strings.ToLower(c.String("date-order")),
		Decimal:   strings.ToLower(c.String("decimal")),
	}}
	if !slices.Contains([]string{"", sheet.DayFirst, sheet.MonthFirst}, r.DateOrder) {
		return nil, errors.New("--date-order must be dmy or mdy")
	}
	if !slices.Contains([]string{"", sheet.DecimalComma, sheet.DecimalPoint}, r.Decimal) {
		return nil, errors.New("--decimal must be comma or point")
	}
	outcome, err := execute(c, office.Order{}, nil)
	if err == nil {
		r.Remembered = outcome.Headings
		r.Zone, err = office.LoadZone(cmp.Or(c.String("time-zone"), outcome.Status.TimeZone))
	}
	return r, err
}

func findSheets(paths []string) (files []intake.File, err error) {
	for _, path := range paths {
		entries, err := os.ReadDir(path)
		if err != nil { // not a folder; reading it will tell what else it is
			files = append(files, sheetAt(path))
			continue
		}
		before := len(files)
		for _, entry := range entries {
			name := strings.ToLower(entry.Name())
			scratch := strings.HasPrefix(name, ".") || strings.HasPrefix(name, "~") // of a spreadsheet that is open
			if !entry.IsDir() && !scratch && intake.IsSheet(name) {
				files = append(files, sheetAt(filepath.Join(path, entry.Name())))
			}
		}
		if len(files) == before {
			return nil, fmt.Errorf("the folder %s holds no .csv, .xlsx or .ods file; name the files themselves", path)
		}
	}
	return files, nil
}

func sheetAt(path string) intake.File {
	return intake.File{
		Name: path,
		Open: func() (io.ReadCloser, error) { return os.Open(path) },
		// No link leads out of the spreadsheet's folder.
		Attachment: func(name string) (io.ReadCloser, error) { return os.OpenInRoot(filepath.Dir(path), name) },
	}
}

// progressMeter writes a line for each tenth of a long piece of work.
type progressMeter struct {
	w     io.Writer
	of    [2]string
	tenth int
}

func (m *progressMeter) show(doing, what string, done, total int) {
	const long = 5000 // rows
	if of := [2]string{doing, what}; of != m.of {
		m.of, m.tenth = of, 0
	}
	if total == 0 && done%(2*long) == 0 {
		fmt.Fprintf(m.w, "Unpacking %s: %d rows\n", output.Printable(what), done)
	}
	if total >= long && done*10/total > m.tenth {
		m.tenth = done * 10 / total
		fmt.Fprintf(m.w, "%s %s: %d of %d rows (%d%%)\n", doing, output.Printable(what), done, total, done*100/total)
	}
}

func columnsCommand() *cli.Command {
	type column struct {
		Kind     string   `json:"kind"`
		Name     string   `json:"name"`
		Required bool     `json:"required"`
		Aliases  []string `json:"aliases"`
	}
	return &cli.Command{
		Name:        "columns",
		Usage:       "list the columns of each kind of spreadsheet",
		Description: "Letter case, spaces and punctuation in a header do not matter.\n\nExample:\n   carewire office columns",
		Flags:       []cli.Flag{output.JSONFlag()},
		Action: func(c *cli.Context) error {
			var all []column
			for _, layout := range intake.Layouts() {
				for _, each := range layout.Columns {
					all = append(all, column{layout.Name, each.Name, each.Required, append([]string{}, each.Aliases...)})
				}
			}
			return output.List(c, all, "KIND\tCOLUMN\tREQUIRED\tALSO", func(c column) []any { return []any{c.Kind, c.Name, c.Required, c.Aliases} })
		},
	}
}
