package main

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"
	"text/tabwriter"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/urfave/cli/v2"
	"golang.org/x/term"
)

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

func passwordFlag() cli.Flag {
	return &cli.BoolFlag{Name: "password-stdin", Usage: "read the password from standard input; without it, ask at the terminal"}
}

// readPassword gets a password in a way that keeps it out of the process list.
func readPassword(c *cli.Context) (string, error) {
	if terminal := int(os.Stdin.Fd()); term.IsTerminal(terminal) {
		fmt.Fprint(os.Stderr, "Password: ")
		defer fmt.Fprintln(os.Stderr)
		typed, err := term.ReadPassword(terminal)
		return string(typed), err
	}
	if err := need(c, "password-stdin"); err != nil {
		return "", err
	}
	line, _ := bufio.NewReader(io.LimitReader(os.Stdin, 4<<10)).ReadString('\n')
	line = strings.TrimPrefix(strings.TrimRight(line, "\r\n"), "\ufeff")
	if line == "" || !utf8.ValidString(line) {
		return "", errors.New("standard input holds no password; pipe one in as a line of UTF-8")
	}
	return line, nil
}
