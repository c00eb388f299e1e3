package lenient

import (
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/tidwall/gjson"
)

var (
	timeType   = reflect.TypeFor[time.Time]()
	endType    = reflect.TypeFor[End]()
	dateType   = reflect.TypeFor[Date]()
	numberType = reflect.TypeFor[json.Number]()
	rawType    = reflect.TypeFor[json.RawMessage]()
	enumType   = reflect.TypeFor[Enum]()
)

func isTime(t reflect.Type) bool { return t == timeType || t == endType || t == dateType }

func absent(raw gjson.Result) bool {
	return raw.Type == gjson.Null || raw.Type == gjson.String && raw.Str == ""
}

func (d Decoder) value(raw gjson.Result, into reflect.Value) *problem {
	switch t := into.Type(); {
	case t == rawType:
		into.SetBytes([]byte(raw.Raw))
	case t.Kind() == reflect.Interface:
		into.Set(reflect.ValueOf(json.RawMessage(raw.Raw)))
	case t.Kind() == reflect.Pointer:
		into.Set(reflect.New(t.Elem()))
		return d.value(raw, into.Elem())
	case t.Kind() == reflect.Struct && !isTime(t):
		return d.object(raw, into)
	case t.Kind() == reflect.Slice:
		return d.list(raw, into)
	case t.Kind() == reflect.Map:
		return d.dictionary(raw, into)
	case raw.Type == gjson.JSON || raw.Type == gjson.Null:
		return &problem{text: "must be a single value"}
	default:
		if err := d.scalar(raw, into); err != nil {
			return &problem{text: err.Error()}
		}
	}
	return nil
}

func (d Decoder) scalar(raw gjson.Result, into reflect.Value) error {
	text := raw.Raw
	if raw.Type == gjson.String {
		text = strings.Clone(raw.Str) // or it would keep the whole body alive
	}
	switch t := into.Type(); {
	case t == timeType:
		return set(into)(ParseTime(text, d.Zone))
	case t == endType:
		return set(into)(ParseEnd(text, d.Zone))
	case t == dateType:
		return set(into)(ParseDate(text, d.Zone))
	case t == numberType:
		return set(into)(decimal(text))
	case t.Implements(enumType):
		return set(into)(member(text, into.Interface().(Enum).Values()))
	case t.Kind() == reflect.Bool:
		return set(into)(truth(text))
	case t.Kind() == reflect.String && raw.IsBool():
		return errors.New("must be text")
	case t.Kind() == reflect.String:
		into.SetString(text)
		return nil
	}
	return setNumber(text, into)
}

func set(into reflect.Value) func(any, error) error {
	return func(value any, err error) error {
		if err == nil {
			into.Set(reflect.ValueOf(value).Convert(into.Type()))
		}
		return err
	}
}

func member(text string, values []string) (string, error) {
	for _, value := range values {
		if strings.EqualFold(value, strings.TrimSpace(text)) {
			return value, nil
		}
	}
	return "", fmt.Errorf("must be one of %s", strings.Join(values, ", "))
}

func truth(text string) (bool, error) {
	value, err := strconv.ParseBool(strings.ToLower(strings.TrimSpace(text)))
	if err != nil {
		return false, errors.New("must be true or false")
	}
	return value, nil
}

var (
	plainNumber = regexp.MustCompile(`^-?(0|[1-9]\d*)(\.\d+)?([eE][-+]?\d+)?$`)
	// 1,234 may as well be a thousand and more.
	commaNumber = regexp.MustCompile(`^-?(0|[1-9]\d*),(\d\d?|\d{4,})$`)
)

// decimal reads a number and keeps its digits.
func decimal(text string) (json.Number, error) {
	text = strings.TrimSpace(text)
	if commaNumber.MatchString(text) {
		text = strings.Replace(text, ",", ".", 1)
	}
	if !plainNumber.MatchString(text) {
		return "", errors.New("must be a number such as 1234.50, with no thousands separator")
	}
	return json.Number(text), nil
}

func setNumber(text string, into reflect.Value) error {
	digits, err := decimal(text)
	if err != nil {
		return err
	}
	if into.CanFloat() {
		value, err := digits.Float64()
		if err != nil {
			return errors.New("is too large")
		}
		into.SetFloat(value)
		return nil
	}

	whole, fraction, _ := strings.Cut(string(digits), ".")
	value, err := strconv.ParseInt(whole, 10, 64)
	switch {
	case err != nil || strings.Trim(fraction, "0") != "":
		return errors.New("must be a whole number")
	case into.CanInt() && !into.OverflowInt(value):
		into.SetInt(value)
	case into.CanUint() && value >= 0 && !into.OverflowUint(uint64(value)):
		into.SetUint(uint64(value))
	default:
		return errors.New("is out of range")
	}
	return nil
}
