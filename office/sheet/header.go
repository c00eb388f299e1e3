package sheet

import (
	"slices"

	"github.com/carewire/carewire/office/words"
)

// maxTitleRows is how far down a header is looked for.
const maxTitleRows = 50

// finder fills a book.
type finder struct {
	*Book
	layouts []*Layout
	options Options

	keys     map[string]string // of the cells that have been tried as headings
	headings map[string]bool   // the keys that mean something in some layout
}

func (f *finder) key(cell string) string {
	const maxRemembered, longestHeading = 10_000, 100
	key, known := f.keys[cell]
	if !known && len(cell) <= longestHeading {
		key = Key(cell)
		if len(f.keys) < maxRemembered {
			f.keys[cell] = key
		}
	}
	return key
}

// candidate is a row, read as the header of a layout.
type candidate struct {
	header  record
	layout  *Layout
	columns map[string]int
	missing []Column // the required ones that it lacks
	twice   error
}

func (c candidate) complete() bool { return c.layout != nil && len(c.missing) == 0 }

func (c candidate) beats(other candidate) bool {
	if c.complete() != other.complete() {
		return c.complete()
	}
	return len(c.columns) > len(other.columns)
}

// mayBeHeader spares the rows of a long table the comparison with each layout.
func (f *finder) mayBeHeader(row record) bool {
	if f.headings == nil {
		f.headings = map[string]bool{}
		for key := range f.options.Headings {
			f.headings[key] = true
		}
		for _, layout := range f.layouts {
			for _, column := range layout.Columns {
				for _, key := range slices.Concat(column.own, column.borrowed) {
					f.headings[key] = true
				}
			}
		}
	}
	known := 0
	for _, cell := range row.cells {
		if cell != "" && (cell[0] < '0' || cell[0] > '9') && f.headings[f.key(cell)] {
			known++
		}
	}
	return known >= 2
}

// bestHeader also returns another layout that fits as well.
func (f *finder) bestHeader(rows []record) (best candidate, rival *Layout) {
	for _, row := range rows {
		if !f.mayBeHeader(row) {
			continue
		}
		for _, layout := range f.layouts {
			if c := f.candidate(row, layout); c.beats(best) {
				best, rival = c, nil
			} else if !best.beats(c) && c.layout != best.layout {
				rival = c.layout
			}
		}
		if best.complete() {
			break
		}
	}
	return best, rival
}

func (f *finder) candidate(row record, layout *Layout) candidate {
	c := candidate{header: row, layout: layout, columns: map[string]int{}}
	taken := make([]bool, len(row.cells))
	take := func(means func(Column, string) bool, alone bool) {
		for _, column := range layout.Columns {
			for i, cell := range row.cells {
				switch first, found := c.columns[column.Name]; {
				case taken[i] || !means(column, f.key(cell)):
				case !found:
					c.columns[column.Name], taken[i] = i, true
				case alone:
					c.twice = words.New("row %d: the columns %q and %q both mean %q; rename or remove one", row.number, row.cells[first], cell, words.Term(column.Name))
				}
			}
		}
	}
	take(func(column Column, key string) bool { return slices.Contains(column.own, key) }, true)
	take(func(column Column, key string) bool { return f.options.Headings[key] == column.Name }, false)
	take(func(column Column, key string) bool { return slices.Contains(column.borrowed, key) }, false)
	for _, column := range layout.Columns {
		if _, found := c.columns[column.Name]; !found && column.Required {
			c.missing = append(c.missing, column)
		}
	}
	return c
}

func (c candidate) has(cell int) bool {
	for _, i := range c.columns {
		if i == cell {
			return true
		}
	}
	return false
}

// check says why a candidate will not do as a header.
func (f *finder) check(c candidate, rival *Layout) error {
	for i, heading := range c.header.cells {
		if heading != "" && !c.has(i) && f.options.Headings[f.key(heading)] != Ignored && !slices.Contains(f.Unknown, heading) {
			f.Unknown = append(f.Unknown, heading)
		}
	}
	switch {
	case len(c.columns) < 2:
		return words.New("has no row of known column names; `carewire office columns` lists them, and --column maps others")
	case !c.complete():
		var missing []words.Text
		for _, column := range c.missing {
			text := words.New("%q", words.Term(column.Name))
			if column.Hint != "" {
				text = words.New("%s (%s)", text, words.Term(column.Hint))
			}
			missing = append(missing, text)
		}
		return words.New("row %d: looks like the header of %s, but has no column %s; add it, map another with --column, or say what the file holds with --kind",
			c.header.number, words.Term(c.layout.Name), missing)
	case rival != nil:
		return words.New("row %d: could be the header of %s or of %s; say which with --kind", c.header.number, words.Term(c.layout.Name), words.Term(rival.Name))
	}
	return c.twice
}

func widestOf(rows []record) (widest record) {
	for _, row := range rows {
		if len(row.filled()) > len(widest.filled()) {
			widest = row
		}
	}
	return widest
}

func (g grid) top() []record {
	end := 0
	for end < len(g.rows) && g.rows[end].number <= maxTitleRows {
		end++
	}
	return g.rows[:end]
}
