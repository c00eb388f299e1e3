// Package words is what the office says, in English, German and French.
//
// A [Text] is written in English, which is how commands and webhooks show it.
// Its format is also the key to the catalog, from which the desk, letters and
// notifications take it in their reader's language. An entry of the catalog is
// the key, then a line for "de:" and one for "fr:", and one for "en:" where the
// key names a flag or a field that a coordinator does not see.
package words

import (
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"strings"
	"sync"
	"time"

	"github.com/carewire/carewire/internal/fault"
)

// Language is one that the office speaks. The empty one leaves a text as it is written.
type Language string

// The languages.
const (
	English Language = "en"
	German  Language = "de"
	French  Language = "fr"
)

// Languages lists them all.
var Languages = []Language{English, German, French}

// Find returns the language of a tag such as de-AT, or "" if the office does not speak it.
func Find(tag string) Language {
	base, _, _ := strings.Cut(strings.ToLower(strings.TrimSpace(tag)), "-")
	if _, known := calendars[Language(base)]; known {
		return Language(base)
	}
	return ""
}

// Text is something to say. It is an error too.
type Text struct {
	format string
	args   []any
}

// New takes a format as fmt does. An argument that is a Text, a list of them or
// an error is said in the same language, and so is a [time.Time], [Day] or [Spelled].
func New(format string, args ...any) Text { return Text{format, args} }

// Term is a word of the catalog that is known only at run time, such as a column's name.
func Term(word string) Text { return Text{format: word} }

// Verbatim is the same in every language.
func Verbatim(text string) Text { return Text{"%s", []any{text}} }

// IsZero reports whether there is nothing to say.
func (t Text) IsZero() bool { return t.format == "" }

func (t Text) Error() string { return Language("").Say(t) }

// MarshalText gives the text as it is written.
func (t Text) MarshalText() ([]byte, error) { return []byte(t.Error()), nil }

// UnmarshalText gives a text that can no longer be translated.
func (t *Text) UnmarshalText(text []byte) error {
	*t = Verbatim(string(text))
	return nil
}

// Say returns a text in the language.
func (l Language) Say(t Text) string {
	format := t.format
	if translated, found := Catalog()[format][l]; found {
		format = translated
	}
	if len(t.args) == 0 {
		return format
	}
	args := make([]any, len(t.args))
	for i, arg := range t.args {
		args[i] = l.argument(arg)
	}
	return fmt.Sprintf(format, args...)
}

func (l Language) argument(arg any) any {
	switch arg := arg.(type) {
	case error:
		return l.Say(Of(arg))
	case []Text:
		return l.Join(arg, ", ")
	case time.Time:
		return l.Time(arg)
	case Day:
		return l.Day(time.Time(arg))
	case Spelled:
		return l.Spelled(time.Time(arg))
	}
	return arg
}

// Join says several texts.
func (l Language) Join(texts []Text, separator string) string {
	said := make([]string, len(texts))
	for i, text := range texts {
		said[i] = l.Say(text)
	}
	return strings.Join(said, separator)
}

// Refusal is a fault that can be translated.
func Refusal(code fault.Code, format string, args ...any) error {
	return &refusal{New(format, args...), code}
}

type refusal struct {
	Text
	code fault.Code
}

func (r *refusal) Unwrap() []error { return []error{r.Text, fault.New(r.code, "%s", r.Error())} }

// Of returns what an error says.
func Of(err error) Text {
	if text, found := errors.AsType[Text](err); found && text.Error() == err.Error() {
		return text
	}
	return Term(err.Error())
}

//go:embed catalog
var catalogFiles embed.FS

// Catalog returns the translations of each key. It must not be changed.
var Catalog = sync.OnceValue(func() map[string]map[Language]string {
	catalog := map[string]map[Language]string{}
	names, _ := fs.Glob(catalogFiles, "catalog/*") // the pattern is valid, and the files are built in
	for _, name := range names {
		text, _ := catalogFiles.ReadFile(name)
		var entry map[Language]string
		for line := range strings.Lines(string(text)) {
			line = strings.TrimRight(line, "\r\n")
			if tag, translated, _ := strings.Cut(line, ": "); Find(tag) != "" {
				entry[Language(tag)] = translated
			} else if line != "" {
				entry = map[Language]string{}
				catalog[line] = entry
			}
		}
	}
	return catalog
})
