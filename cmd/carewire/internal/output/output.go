// Package output prints what a command has to say, as a table or as JSON, and
// keeps text from outside from acting on the terminal.
package output

import (
	"encoding/json"
	"fmt"
	"io"
	"strconv"
	"strings"
	"text/tabwriter"
	"time"
	"unicode"

	"github.com/urfave/cli/v2"
)

// JSONFlag declares --json, which [List] and [Record] obey.
func JSONFlag() cli.Flag { return &cli.BoolFlag{Name: "json", Usage: "print JSON"} }

// List prints items as a table with the given tab-separated heading, or as JSON.
func List[T any](c *cli.Context, items []T, heading string, row func(T) []any) error {
	if c.Bool("json") {
		return JSON(c, append([]T{}, items...))
	}
	table := NewTable(c.App.Writer)
	fmt.Fprintln(table, heading)
	for _, item := range items {
		Row(table, row(item)...)
	}
	return table.Flush()
}

// Record prints label and value pairs one to a line, or record as JSON.
func Record(c *cli.Context, record any, pairs ...any) error {
	if c.Bool("json") {
		return JSON(c, record)
	}
	table := NewTable(c.App.Writer)
	for ; len(pairs) >= 2; pairs = pairs[2:] {
		Row(table, pairs[0], pairs[1])
	}
	return table.Flush()
}

// NewTable aligns tab-separated columns when it is flushed.
func NewTable(w io.Writer) *tabwriter.Writer { return tabwriter.NewWriter(w, 0, 0, 2, ' ', 0) }

// Row writes one line of a table.
func Row(table io.Writer, cells ...any) {
	texts := make([]string, len(cells))
	for i, value := range cells {
		texts[i] = Cell(value)
	}
	fmt.Fprintln(table, strings.Join(texts, "\t"))
}

// Cell writes a value as a table shows it, and "-" for none.
func Cell(value any) string {
	var text string
	switch value := value.(type) {
	case time.Time:
		if !value.IsZero() {
			text = value.Local().Format(time.DateTime)
		}
	case bool:
		text = map[bool]string{true: "yes", false: "no"}[value]
	case []string:
		text = strings.Join(value, ", ")
	default:
		text = fmt.Sprint(value)
	}
	if text == "" {
		return "-"
	}
	return Printable(text)
}

// JSON prints a value, indented.
func JSON(c *cli.Context, value any) error {
	text, err := json.MarshalIndent(value, "", "  ")
	if err == nil {
		_, err = fmt.Fprintln(c.App.Writer, PrintableLines(string(text)))
	}
	return err
}

// JSONLine prints one of a stream of values.
func JSONLine(c *cli.Context, value any) error {
	text, err := json.Marshal(value)
	if err == nil {
		_, err = fmt.Fprintln(c.App.Writer, Printable(string(text)))
	}
	return err
}

// Printable keeps text from acting on a terminal. It writes control characters
// and direction overrides as \u escapes, which leaves JSON valid and equal.
func Printable(text string) string {
	var out strings.Builder
	for _, r := range text {
		if unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r) {
			out.WriteString(`\u` + strconv.FormatInt(0x10000+int64(r), 16)[1:])
		} else {
			out.WriteRune(r)
		}
	}
	return out.String()
}

// PrintableLines is [Printable] for text whose line breaks are meant.
func PrintableLines(text string) string {
	lines := strings.Split(text, "\n")
	for i, line := range lines {
		lines[i] = Printable(line)
	}
	return strings.Join(lines, "\n")
}
