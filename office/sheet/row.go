package sheet

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

const (
	maxCellBytes = 4000
	maxCodeBytes = 200
)

// Row reads the cells of one row by the names of their columns. An empty cell
// and a missing column give the zero value. So does a bad cell, and [Row.Err]
// then reports the first of those.
type Row struct {
	Number int // as a spreadsheet shows it

	sheet *Sheet
	cells []string
	err   error
}

// Err returns the first thing that was wrong with the row.
func (r *Row) Err() error { return r.err }

// Refuse records what is wrong with a cell.
func (r *Row) Refuse(column, format string, args ...any) {
	if r.err == nil {
		r.err = fmt.Errorf("row %d, column %q: %s", r.Number, r.sheet.heading(column), fmt.Sprintf(format, args...))
	}
}

// Need refuses the row if one of the cells is empty.
func (r *Row) Need(columns ...string) {
	for _, column := range columns {
		if r.Text(column) == "" {
			r.Refuse(column, "is empty, but is needed")
		}
	}
}

var formulaError = regexp.MustCompile(`^(#(N/A|NV|(REF|BEZUG|VALUE|WERT|DIV/0|NUM|ZAHL|NULL)!|NAME\?|##+)|(Err|Fehler):\d+)$`)

// Text returns a cell as it is.
func (r *Row) Text(column string) string {
	i, ok := r.sheet.columns[column]
	if !ok || i >= len(r.cells) {
		return ""
	}
	text := r.cells[i]
	switch {
	case len(text) > maxCellBytes:
		r.Refuse(column, "is longer than %d bytes; shorten it", maxCellBytes)
	case formulaError.MatchString(text):
		r.Refuse(column, "holds the spreadsheet's error %s; repair the formula", text)
	case strings.ContainsFunc(text, func(c rune) bool { return unicode.IsControl(c) && c != '\n' && c != '\t' }):
		r.Refuse(column, "%q holds a control character; type it again", text)
	default:
		return text
	}
	return ""
}

var (
	roundedCode = regexp.MustCompile(`^\d([.,]\d+)?[eE]\+\d+$`)
	// Exports write ="0042" to keep the zeros, and 42.0 if all their numbers have decimals.
	dressedCode = regexp.MustCompile(`^(?:="(.*)"|(\d+)[.,]00?)$`)
)

// Code returns a short text that a spreadsheet may have taken for a number,
// such as an id or a phone number.
func (r *Row) Code(column string) string {
	text := r.Text(column)
	if m := dressedCode.FindStringSubmatch(text); m != nil {
		text = m[1] + m[2]
	}
	switch {
	case roundedCode.MatchString(text):
		r.Refuse(column, "the spreadsheet has turned it into the number %s; format the column as text, and enter it again", text)
	case len(text) > maxCodeBytes || strings.ContainsAny(text, "\n\t"):
		r.Refuse(column, "must be one line of at most %d bytes", maxCodeBytes)
	}
	return text
}

// List returns the items of a cell, which semicolons, bars or line breaks separate.
// So do commas, where there are none of those.
func (r *Row) List(column string) []string {
	text, separators := r.Text(column), ";|\n"
	if !strings.ContainsAny(text, separators) {
		separators = ","
	}
	var items []string
	for item := range strings.FieldsFuncSeq(text, func(c rune) bool { return strings.ContainsRune(separators, c) }) {
		if item = strings.TrimSpace(item); item != "" {
			items = append(items, item)
		}
	}
	return items
}

// Words are the values that a column allows, and the ways of writing each.
type Words struct {
	values  []string
	meaning map[string]string
}

// NewWords takes one list for each value: the value, and then its synonyms,
// separated by commas.
func NewWords(lists ...string) Words {
	w := Words{meaning: map[string]string{}}
	for _, list := range lists {
		words := strings.Split(list, ",")
		w.values = append(w.values, words[0])
		for _, word := range words {
			w.meaning[Fold(word)] = words[0]
		}
	}
	return w
}

// Word returns the value that a cell names.
func (r *Row) Word(column string, words Words) string { return r.word(column, r.Text(column), words) }

// WordList returns the values that a cell lists, sorted and each once.
func (r *Row) WordList(column string, words Words) []string {
	values := r.List(column)
	for i, text := range values {
		values[i] = r.word(column, text, words)
	}
	slices.Sort(values)
	return slices.Compact(values)
}

func (r *Row) word(column, text string, words Words) string {
	value, known := words.meaning[Fold(text)]
	if text != "" && !known {
		r.Refuse(column, "%q is not known; write one of %s", text, strings.Join(words.values, ", "))
	}
	return value
}

var truths = NewWords("yes, y, true, 1, x, ja, j, wahr", "no, n, false, 0, nein, falsch")

// Bool returns yes or no, and ifEmpty for an empty cell.
func (r *Row) Bool(column string, ifEmpty bool) bool {
	if word := r.Word(column, truths); word != "" {
		return word == "yes"
	}
	return ifEmpty
}
