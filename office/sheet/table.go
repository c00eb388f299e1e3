package sheet

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/carewire/carewire/office/words"
)

// addSheets reads a workbook, which may also have sheets with a legend or notes.
func (f *finder) addSheets(grids []grid) error {
	const headerLike = 3 // known headings
	grids = slices.DeleteFunc(grids, func(g grid) bool { return len(g.rows) == 0 })
	var strange []grid
	for _, g := range grids {
		switch best, _ := f.bestHeader(g.top()); {
		case g.hidden:
			f.Notes = append(f.Notes, words.New("the sheet %q is hidden, and was left out", g.name))
		case !best.complete() && len(best.columns) < headerLike:
			strange = append(strange, g)
		default:
			if err := f.addTables(g); err != nil {
				return words.New("sheet %q, %s", g.name, err)
			}
		}
	}
	if len(f.Sheets) == 0 {
		return f.addTables(append(strange, grid{})[0])
	}
	for _, g := range strange {
		f.Notes = append(f.Notes, words.New("the sheet %q has no header that the office knows, and was left out", g.name))
	}
	return nil
}

// addTables finds the first header in a grid, and any other further down.
func (f *finder) addTables(g grid) error {
	if len(g.rows) == 0 {
		return words.New("is empty; export it again")
	}
	first, rival := f.bestHeader(g.top())
	if len(first.columns) < 2 {
		first.header = widestOf(g.top())
	}
	if err := f.check(first, rival); err != nil {
		return err
	}
	s, caption := f.begin(g, first), ""
	for _, row := range g.rows {
		if row.number <= first.header.number {
			s.noteAbove(row)
			caption = captionOf(row, caption)
			continue
		}
		if row.malformed {
			return words.New("row %d: a quotation mark is not closed, or stands inside a value; save the file again from the spreadsheet", row.number)
		}
		if slices.Equal(row.cells, s.header.cells) { // printed lists repeat it on each page
			caption = cmp.Or(caption, " ")
			continue
		}
		if next, rival := f.bestHeader([]record{row}); next.complete() {
			if err := f.check(next, rival); err != nil {
				return err
			}
			s = f.begin(g, next)
		} else if s.leavesOut(row) {
			caption = captionOf(row, " ")
		} else {
			row.caption, caption = caption, ""
			s.rows = append(s.rows, row)
		}
	}
	for _, s := range f.Sheets {
		if err := s.checkWidths(); err != nil && g.name == "" {
			return err
		}
	}
	f.noteUnread(g)
	return nil
}

// captionOf is the text of a row that has just one.
func captionOf(row record, otherwise string) string {
	if cells := row.filled(); len(cells) == 1 {
		return cells[0]
	}
	return otherwise
}

func (f *finder) begin(g grid, c candidate) *Sheet {
	s := &Sheet{Layout: c.layout, Name: g.name, options: f.options, header: c.header, columns: c.columns, whens: map[string]When{}}
	for i, heading := range c.header.cells {
		if !c.has(i) && slices.Contains(f.Unknown, heading) {
			s.remark("heading "+heading, words.New("the column %q is not known, and was left out", heading))
		}
	}
	f.Sheets = append(f.Sheets, s)
	return s
}

// noteAbove tells a title from a row that sorting has put above the header.
func (s *Sheet) noteAbove(row record) {
	const titleCells = 2
	if row.number < s.header.number && len(row.filled()) >= min(titleCells+1, len(s.columns)) {
		s.remark("above", words.New("row %d stands above the header, and was left out: %q", row.number, row.excerpt()))
	}
}

var (
	footers  = NewWords("total, totals, sum, subtotal, grand total, Summe, Zwischensumme, gesamt, Gesamtsumme, Ergebnis, somme, totaal, Stand, Seite, page, erstellt, erstellt am, gedruckt, gedruckt am, printed")
	longWord = regexp.MustCompile(`\pL{5}`) // longer than a currency or a unit
)

// isFooter looks at the rest of the row too, because Sum is also a surname.
func isFooter(label string, rest []string) bool {
	return footers.Meaning(label) != "" && !slices.ContainsFunc(rest, longWord.MatchString)
}

// leavesOut reports whether a row is a caption, a footer or a number that waits for its row.
func (s *Sheet) leavesOut(row record) bool {
	const maxListed = 20
	first, others := slices.IndexFunc(row.cells, filled), 0
	for _, cell := range row.cells[first+1:] {
		if filled(cell) {
			others++
		}
	}
	label := row.cells[first]
	switch {
	case others == 0 && strings.Count(label, ";")+strings.Count(label, "\t")+strings.Count(label, ",") >= max(len(s.columns)/2, 3):
		return false // a whole row with another separator, which its first column will refuse
	case others == 0 && strings.Trim(label, "0123456789") == "":
		s.remark("number", words.New("row %d has only a number, and was left out", row.number))
	case others == 0, len(s.rows) > 0 && isFooter(label, row.cells[first+1:]):
		kind := "no row"
		if len(s.remarks) < maxListed {
			kind = row.excerpt()
		}
		s.remark(kind, words.New("row %d is not a whole row, and was left out: %q", row.number, row.excerpt()))
	default:
		return false
	}
	return true
}

// checkWidths catches a separator inside a value without quotes, which moves
// the rest of its row to the right. One that ends every row is harmless.
func (s *Sheet) checkWidths() error {
	width := len(s.header.cells)
	uniform := len(s.rows) > 1 && !slices.ContainsFunc(s.rows, func(row record) bool { return len(row.cells) != len(s.rows[0].cells) })
	for _, row := range s.rows {
		if len(row.cells) > width && (!uniform || slices.ContainsFunc(row.cells[width:], filled)) {
			return words.New("row %d: has %d cells, but the header has %d; put quotation marks around a value that holds the separator",
				row.number, len(row.cells), width)
		}
	}
	return nil
}

// noteUnread names what a grid's rows say beyond their columns.
func (f *finder) noteUnread(g grid) {
	for _, s := range f.Sheets {
		if s.Name != g.name {
			continue
		}
		if len(s.rows) == 0 {
			s.remark("empty", words.New("has no rows below its header"))
		}
		for _, row := range s.rows {
			for i, cell := range row.cells {
				if cell != "" && s.header.cell(i) == "" {
					s.remark("unnamed "+letterOf(i), words.New("column %s has no heading, and was left out; row %d says %q there", letterOf(i), row.number, cell))
				}
			}
			if row.hidden {
				s.remark("hidden", words.New("row %d is hidden, and was imported like the others", row.number))
			}
			if row.struck {
				s.remark("struck", words.New("row %d is struck through, and was imported like the others; to cancel a visit, set its status", row.number))
			}
			if row.calculated {
				s.remark("calculated", words.New("row %d has a formula without a saved value, which was calculated here", row.number))
			}
		}
	}
}

// letterOf names a column as a spreadsheet does.
func letterOf(i int) string {
	const letters = 26
	if i >= letters {
		return letterOf(i/letters-1) + letterOf(i%letters)
	}
	return string(rune('A' + i))
}
