// Package lenient is the one JSON decoder. It reads what real back ends write:
// any Unicode encoding or a legacy code page, other spellings of keys and enum
// values, unknown fields, and the forms that Java, .NET, PHP and Python give to
// times, amounts, ids, lists and absent values. docs/organisations.md has the table.
// What is ambiguous or missing is a fault that names the field, and never its value.
//
// A struct field is required unless its json tag has omitempty or omitzero.
package lenient

import (
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"strings"
	"time"

	"github.com/tidwall/gjson"

	"github.com/carewire/carewire/internal/fault"
)

// Enum is a string type with a fixed set of values.
type Enum interface {
	Values() []string
}

// Decoder says how to read. The zero value is ready to use.
type Decoder struct {
	Zone    *time.Location // of times that name none; UTC if nil
	Charset string         // as declared by the sender, if it did
	Nesting int            // the deepest nesting allowed; 32 if zero
}

// Decode reads data into the value that into points to.
func (d Decoder) Decode(data []byte, into any) error {
	root, err := d.parse(data)
	if err != nil {
		return err
	}
	if absent(root) {
		return fault.New(fault.Invalid, "body: is empty; send JSON")
	}
	return asFault(d.value(root, reflect.ValueOf(into).Elem()))
}

// DecodeList reads a list in which one bad item must not hide the others. It
// returns the good items, and a fault for each bad one.
func DecodeList[T any](d Decoder, data []byte) (items []T, bad []error, err error) {
	root, err := d.parse(data)
	if err != nil || absent(root) {
		return nil, nil, err
	}
	if !root.IsArray() && !root.IsObject() {
		return nil, nil, fault.New(fault.Invalid, "body: must be a list")
	}
	for i, raw := range root.Array() {
		var item T
		if problem := d.value(raw, reflect.ValueOf(&item).Elem()); problem != nil {
			bad = append(bad, asFault(problem.within(fmt.Sprintf("[%d]", i))))
		} else {
			items = append(items, item)
		}
	}
	return items, bad, nil
}

// Parse returns a body as JSON in UTF-8, for a caller who must look at its shape first.
func (d Decoder) Parse(data []byte) (gjson.Result, error) { return d.parse(data) }

// parse also fills in d's defaults, which the reading of values relies on.
func (d *Decoder) parse(data []byte) (gjson.Result, error) {
	if d.Zone == nil {
		d.Zone = time.UTC
	}
	if d.Nesting == 0 {
		d.Nesting = 32
	}
	data, err := Text(data, d.Charset)
	if err != nil {
		return gjson.Result{}, fault.New(fault.Invalid, "body: %v", err)
	}
	text := strings.Trim(string(data), " \t\r\n\x00\x1a")
	switch {
	case text == "":
		return gjson.Result{}, nil
	case nesting(text) > d.Nesting:
		return gjson.Result{}, fault.New(fault.Invalid, "body: nesting is deeper than the limit of %d", d.Nesting)
	case !gjson.Valid(text):
		return gjson.Result{}, syntaxFault(text)
	}
	return gjson.Parse(text), nil
}

func nesting(text string) (deepest int) {
	depth, quoted := 0, false
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case c == '\\':
			i++
		case c == '"':
			quoted = !quoted
		case quoted:
		case c == '{' || c == '[':
			depth++
			deepest = max(deepest, depth)
		case c == '}' || c == ']':
			depth--
		}
	}
	return deepest
}

func syntaxFault(text string) error {
	err := json.Unmarshal([]byte(text), new(json.RawMessage))
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		line := 1 + strings.Count(text[:max(syntax.Offset-1, 0)], "\n")
		return fault.New(fault.Invalid, "body: is not valid JSON: %v, in line %d at byte %d", syntax, line, syntax.Offset)
	}
	return fault.New(fault.Invalid, "body: is not valid JSON")
}

// problem is what is wrong with one value, and where that value is.
type problem struct {
	path, text string
}

func (p *problem) within(step string) *problem {
	if p.path != "" && p.path[0] != '[' {
		step += "."
	}
	return &problem{path: step + p.path, text: p.text}
}

func asFault(p *problem) error {
	switch {
	case p == nil:
		return nil
	case p.path == "":
		return fault.New(fault.Invalid, "body: %s", p.text)
	}
	return fault.New(fault.Invalid, "%s: %s", p.path, p.text)
}
