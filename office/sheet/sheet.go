// Package sheet reads CSV files as spreadsheets save them: in any common
// encoding, with any separator, with titles above the table and gaps in it, and
// with dates and numbers as people spell them. It knows nothing of care.
//
// What could mean two things is never guessed. It is an error that names the
// row, the column, and the option that settles it.
package sheet

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"iter"
	"regexp"
	"slices"
	"strings"
	"time"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// Options settle what a file leaves open. Only Zone is needed.
type Options struct {
	Zone      *time.Location // of times that name none
	Encoding  string         // of a file that is not Unicode
	DateOrder string         // DayFirst or MonthFirst
	Decimal   string         // DecimalComma or DecimalPoint
}

// Sheet is a table whose header has been found.
type Sheet struct {
	Layout *Layout
	// Notes say what was left out, so that nothing is dropped in silence.
	Notes []string

	options Options
	header  record
	columns map[string]int // by a column's name in the layout
	rows    []record
	whens   map[string]When // a plan repeats few dates and times, and reading them is most of the work
}

// record is a row that is not empty, with the number that a spreadsheet shows for it.
type record struct {
	number int
	cells  []string
}

// Read finds the table in data, and which of the layouts it has.
func Read(data []byte, layouts []*Layout, options Options) (*Sheet, error) {
	text, err := decode(data, options.Encoding)
	if err != nil {
		return nil, err
	}
	found, err := findHeader(text, layouts)
	if err != nil {
		return nil, err
	}
	s := &Sheet{Layout: found.layout, options: options, header: found.header, whens: map[string]When{}}
	if err := s.mapColumns(); err != nil {
		return nil, err
	}
	for row, err := range records(text, found.separator) {
		switch {
		case row.number <= s.header.number:
		case err != nil:
			return nil, fmt.Errorf("row %d: a quotation mark is not closed, or stands inside a value; save the file again from the spreadsheet", row.number)
		case !slices.Equal(row.cells, s.header.cells): // printed lists repeat it on each page
			s.rows = append(s.rows, row)
		}
	}
	s.dropTotals()
	return s, s.checkWidths()
}

// Len is the number of rows below the header.
func (s *Sheet) Len() int { return len(s.rows) }

// Row returns one of the rows below the header, counted from 0.
func (s *Sheet) Row(i int) *Row {
	return &Row{Number: s.rows[i].number, sheet: s, cells: s.rows[i].cells}
}

// heading returns a column's name as the file spells it.
func (s *Sheet) heading(column string) string {
	if i, ok := s.columns[column]; ok {
		return s.header.cells[i]
	}
	return column
}

// records yields the rows that are not empty. It goes on after a malformed one.
func records(text string, separator rune) iter.Seq2[record, error] {
	return func(yield func(record, error) bool) {
		reader := csv.NewReader(strings.NewReader(text))
		reader.Comma, reader.FieldsPerRecord, reader.TrimLeadingSpace = separator, -1, separator != '\t'
		breaksInCells := 0
		for {
			cells, err := reader.Read()
			if malformed, ok := errors.AsType[*csv.ParseError](err); ok {
				if !yield(record{number: malformed.StartLine - breaksInCells}, err) {
					return
				}
				continue
			}
			if errors.Is(err, io.EOF) {
				return
			}
			line, _ := reader.FieldPos(0)
			row := record{number: line - breaksInCells, cells: cells}
			for i, cell := range cells {
				breaksInCells += strings.Count(cell, "\n")
				cells[i] = strings.TrimSpace(cell)
			}
			if slices.ContainsFunc(cells, filled) && !yield(row, nil) {
				return
			}
		}
	}
}

func filled(cell string) bool { return cell != "" }

var (
	totalLabels = []string{"total", "totals", "sum", "grandtotal", "summe", "gesamt", "gesamtsumme", "ergebnis"}
	longWord    = regexp.MustCompile(`\pL{5}`) // longer than a currency or a unit
)

func (s *Sheet) dropTotals() {
	if len(s.rows) < 2 {
		return
	}
	last := s.rows[len(s.rows)-1]
	label := slices.IndexFunc(last.cells, filled)
	named := slices.ContainsFunc(last.cells[label+1:], longWord.MatchString) // Sum is a surname, too
	if !named && slices.Contains(totalLabels, Fold(last.cells[label])) {
		s.rows = s.rows[:len(s.rows)-1]
		s.Notes = append(s.Notes, fmt.Sprintf("row %d holds totals, and was left out", last.number))
	}
}

// checkWidths catches a separator inside a value without quotes, which moves
// the rest of its row to the right. One that ends every row is harmless.
func (s *Sheet) checkWidths() error {
	width := len(s.header.cells)
	uniform := len(s.rows) > 1 && !slices.ContainsFunc(s.rows, func(row record) bool { return len(row.cells) != len(s.rows[0].cells) })
	for _, row := range s.rows {
		if len(row.cells) > width && (!uniform || slices.ContainsFunc(row.cells[width:], filled)) {
			return fmt.Errorf("row %d: has %d cells, but the header has %d; put quotation marks around a value that holds the separator",
				row.number, len(row.cells), width)
		}
	}
	return nil
}

var umlauts = strings.NewReplacer("ä", "ae", "ö", "oe", "ü", "ue", "ß", "ss")

// Fold maps the ways of writing a heading or a keyword to one text: letter case,
// spaces, punctuation and the spelling of umlauts do not matter.
func Fold(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return r
		}
		return -1
	}, umlauts.Replace(strings.ToLower(norm.NFKC.String(text))))
}
