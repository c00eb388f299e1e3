package main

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

func jsonFlag() cli.Flag { return &cli.BoolFlag{Name: "json", Usage: "print JSON"} }

// printList prints items as a table with the given tab-separated heading, or as JSON.
func printList[T any](c *cli.Context, items []T, heading string, row func(T) []any) error {
	if c.Bool("json") {
		return printJSON(c, append([]T{}, items...))
	}
	table := newTable(c.App.Writer)
	fmt.Fprintln(table, heading)
	for _, item := range items {
		printRow(table, row(item)...)
	}
	return table.Flush()
}

// printRecord prints label and value pairs one to a line, or record as JSON.
func printRecord(c *cli.Context, record any, pairs ...any) error {
	if c.Bool("json") {
		return printJSON(c, record)
	}
	table := newTable(c.App.Writer)
	for ; len(pairs) >= 2; pairs = pairs[2:] {
		printRow(table, pairs[0], pairs[1])
	}
	return table.Flush()
}

func newTable(w io.Writer) *tabwriter.Writer { return tabwriter.NewWriter(w, 0, 0, 2, ' ', 0) }

func printRow(table io.Writer, cells ...any) {
	texts := make([]string, len(cells))
	for i, value := range cells {
		texts[i] = cell(value)
	}
	fmt.Fprintln(table, strings.Join(texts, "\t"))
}

func cell(value any) string {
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
	return printable(text)
}

func printJSON(c *cli.Context, value any) error {
	text, err := json.MarshalIndent(value, "", "  ")
	if err == nil {
		_, err = fmt.Fprintln(c.App.Writer, printableLines(string(text)))
	}
	return err
}

// printJSONLine prints one of a stream of values.
func printJSONLine(c *cli.Context, value any) error {
	text, err := json.Marshal(value)
	if err == nil {
		_, err = fmt.Fprintln(c.App.Writer, printable(string(text)))
	}
	return err
}

// printable keeps text from acting on a terminal. It writes control characters
// and direction overrides as \u escapes, which leaves JSON valid and equal.
func printable(text string) string {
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

// printableLines is printable for text whose line breaks are meant.
func printableLines(text string) string {
	lines := strings.Split(text, "\n")
	for i, line := range lines {
		lines[i] = printable(line)
	}
	return strings.Join(lines, "\n")
}
