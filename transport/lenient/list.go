package lenient

import (
	"fmt"
	"reflect"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/carewire/carewire/internal/fault"
)

// Item is one part of a list that is read as if it were a body of its own.
type Item struct {
	decoder Decoder
	raw     gjson.Result
}

// Items splits a body that must be a list.
func (d Decoder) Items(data []byte) ([]Item, error) {
	root, err := d.parse(data)
	if err != nil {
		return nil, err
	}
	raws, isList := itemsOf(root)
	if !isList {
		return nil, fault.New(fault.Invalid, "body: must be a list")
	}
	items := make([]Item, len(raws))
	for i, raw := range raws {
		items[i] = Item{d, raw}
	}
	return items, nil
}

// Decode is [Decoder.Decode].
func (i Item) Decode(into any) error {
	return asFault(i.decoder.value(i.raw, reflect.ValueOf(into).Elem()))
}

// list takes anything that is no list for a list of one. That goes for {} too,
// so that a body which says nothing never replaces a list with an empty one.
func (d Decoder) list(raw gjson.Result, into reflect.Value) *problem {
	items, isList := itemsOf(raw)
	if !isList {
		items = raw.Array() // raw alone, or nothing for null
	}
	into.Set(reflect.MakeSlice(into.Type(), len(items), len(items)))
	for i, item := range items {
		if p := d.value(item, into.Index(i)); p != nil {
			return p.within(fmt.Sprintf("[%d]", i))
		}
	}
	return nil
}

// itemsOf splits an array, or one of the objects that are lists: .NET's $values,
// and a PHP array with gaps in its keys.
func itemsOf(raw gjson.Result) (items []gjson.Result, isList bool) {
	if raw.IsArray() {
		return raw.Array(), true
	}
	if !raw.IsObject() {
		return nil, false
	}
	if values := raw.Get("$values"); values.IsArray() {
		return values.Array(), true
	}
	if !IsNumbered(raw) {
		return nil, false
	}
	for _, value := range raw.ForEach {
		items = append(items, value)
	}
	return items, true
}

// IsNumbered reports whether an object is what PHP writes for a list from which an item has been taken.
func IsNumbered(object gjson.Result) (numbered bool) {
	for key := range object.ForEach {
		if numbered = key.Str != "" && strings.Trim(key.Str, "0123456789") == ""; !numbered {
			break
		}
	}
	return numbered
}
