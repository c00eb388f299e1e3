package lenient

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"sync"

	"github.com/tidwall/gjson"
)

type field struct {
	name     string
	index    []int
	required bool
}

var fieldsByType sync.Map

func fieldsOf(t reflect.Type) []field {
	if known, ok := fieldsByType.Load(t); ok {
		return known.([]field)
	}
	var fields []field
	for _, f := range reflect.VisibleFields(t) {
		name, options, _ := strings.Cut(f.Tag.Get("json"), ",")
		if name != "" && name != "-" {
			fields = append(fields, field{name: name, index: f.Index, required: !strings.Contains(options, "omit")})
		}
	}
	fieldsByType.Store(t, fields)
	return fields
}

func (d Decoder) object(raw gjson.Result, into reflect.Value) *problem {
	if !raw.IsObject() {
		return &problem{text: "must be an object"}
	}
	fields := fieldsOf(into.Type())
	var room [16]gjson.Result
	given := slices.Grow(room[:0], len(fields))[:len(fields)]
	for key, value := range raw.ForEach {
		name := strings.TrimSpace(key.Str)
		i := slices.IndexFunc(fields, func(f field) bool { return strings.EqualFold(f.name, name) })
		if i < 0 || absent(value) {
			continue
		}
		if given[i].Exists() && given[i].Raw != value.Raw {
			return &problem{path: fields[i].name, text: "is given twice, with different values"}
		}
		given[i] = value
	}

	for i, f := range fields {
		target := into.FieldByIndex(f.index)
		if given[i].Exists() {
			if p := d.value(wholeID(f.name, given[i]), target); p != nil {
				return p.within(f.name)
			}
		}
		if f.required && (!given[i].Exists() || isTime(target.Type()) && target.IsZero()) {
			return &problem{path: f.name, text: "is required"}
		}
	}
	return nil
}

// wholeID reads the id 17.0, from a system that has only floats, as 17.
func wholeID(name string, value gjson.Result) gjson.Result {
	if value.Type == gjson.Number && (name == "id" || strings.HasSuffix(name, "Id")) {
		if whole, fraction, _ := strings.Cut(value.Raw, "."); strings.Trim(fraction, "0") == "" {
			value.Raw = whole
		}
	}
	return value
}

func (d Decoder) list(raw gjson.Result, into reflect.Value) *problem {
	items := raw.Array() // anything but a list is a list of one
	into.Set(reflect.MakeSlice(into.Type(), len(items), len(items)))
	for i, item := range items {
		if p := d.value(item, into.Index(i)); p != nil {
			return p.within(fmt.Sprintf("[%d]", i))
		}
	}
	return nil
}

func (d Decoder) dictionary(raw gjson.Result, into reflect.Value) *problem {
	if !raw.IsObject() {
		return &problem{text: "must be an object"}
	}
	into.Set(reflect.MakeMap(into.Type()))
	for key, value := range raw.ForEach {
		if absent(value) {
			continue
		}
		item := reflect.New(into.Type().Elem()).Elem()
		if p := d.value(value, item); p != nil {
			return p.within(key.Str)
		}
		into.SetMapIndex(reflect.ValueOf(key.Str), item)
	}
	return nil
}
