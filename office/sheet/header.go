package sheet

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// maxTitleRows is how far down a header is looked for.
const maxTitleRows = 50

// Layout is one kind of table.
type Layout struct {
	Name    string
	Columns []Column
}

// Column is one column of a layout.
type Column struct {
	Name     string
	Aliases  []string
	Required bool // the header must have it

	headings []string // the name and the aliases, folded
}

// Required returns a column that a header must have, under one of these names.
func Required(name string, aliases ...string) Column {
	column := Optional(name, aliases...)
	column.Required = true
	return column
}

// Optional returns a column that a header may have, under one of these names.
func Optional(name string, aliases ...string) Column {
	column := Column{Name: name, Aliases: aliases, headings: []string{Fold(name)}}
	for _, alias := range aliases {
		column.headings = append(column.headings, Fold(alias))
	}
	return column
}

// candidate is a row, read as the header of a layout.
type candidate struct {
	separator rune
	header    record
	layout    *Layout
	known     int      // how many of the layout's columns it has
	missing   []string // the required ones that it lacks
}

func (c candidate) beats(other candidate) bool {
	if complete := len(c.missing) == 0; other.layout != nil && complete != (len(other.missing) == 0) {
		return complete
	}
	return c.known > other.known
}

// findHeader tries each separator, row and layout. Only the right separator
// turns a row into known headings, so none has to be guessed from counts.
func findHeader(text string, layouts []*Layout) (candidate, error) {
	if strings.TrimSpace(text) == "" {
		return candidate{}, errors.New("is empty; export it again")
	}
	var best candidate
	var rival *Layout
	for _, separator := range ",;\t|" {
		for row, err := range records(text, separator) {
			if row.number > maxTitleRows {
				break
			}
			if err != nil { // a title, or the wrong separator
				continue
			}
			for _, c := range candidates(separator, row, layouts) {
				if c.beats(best) {
					best, rival = c, nil
				} else if !best.beats(c) && c.layout != best.layout {
					rival = c.layout
				}
			}
		}
	}
	switch {
	case best.known < 2:
		return best, errors.New("has no row of known column names; `carewire office columns` lists them")
	case len(best.missing) > 0:
		return best, fmt.Errorf("row %d: looks like the header of %s, but has no column %s; add it, or say what the file holds with --kind",
			best.header.number, best.layout.Name, strings.Join(best.missing, " and no column "))
	case rival != nil:
		return best, fmt.Errorf("row %d: could be the header of %s or of %s; say which with --kind", best.header.number, best.layout.Name, rival.Name)
	}
	return best, nil
}

func candidates(separator rune, row record, layouts []*Layout) []candidate {
	if len(row.cells) < 2 {
		return nil
	}
	headings := map[string]bool{}
	for _, cell := range row.cells {
		headings[Fold(cell)] = true
	}
	var all []candidate
	for _, layout := range layouts {
		c := candidate{separator: separator, header: row, layout: layout}
		for _, column := range layout.Columns {
			if slices.ContainsFunc(column.headings, func(heading string) bool { return headings[heading] }) {
				c.known++
			} else if column.Required {
				c.missing = append(c.missing, fmt.Sprintf("%q", column.Name))
			}
		}
		all = append(all, c)
	}
	return all
}

func (s *Sheet) mapColumns() error {
	s.columns = map[string]int{}
	for i, heading := range s.header.cells {
		known := slices.IndexFunc(s.Layout.Columns, func(c Column) bool { return slices.Contains(c.headings, Fold(heading)) })
		if known < 0 {
			if heading != "" {
				s.Notes = append(s.Notes, fmt.Sprintf("the column %q is not known, and was left out", heading))
			}
			continue
		}
		name := s.Layout.Columns[known].Name
		if first, twice := s.columns[name]; twice {
			return fmt.Errorf("row %d: the columns %q and %q both mean %q; rename or remove one", s.header.number, s.header.cells[first], heading, name)
		}
		s.columns[name] = i
	}
	return nil
}
