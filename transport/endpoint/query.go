package endpoint

import (
	"strconv"

	"github.com/carewire/carewire/internal/fault"
)

// Page reads the query's after and limit.
func (r *Request) Page() (after uint64, limit int, err error) {
	const usual, most = 100, 1000
	query := r.URL.Query()
	if text := query.Get("after"); text != "" {
		if after, err = Whole("after", text); err != nil {
			return 0, 0, err
		}
	}
	limit, err = r.Number("limit", usual, 1, most)
	return after, limit, err
}

// Number reads a query parameter from least to most. An absent one is usual.
func (r *Request) Number(name string, usual, least, most int) (int, error) {
	text := r.URL.Query().Get(name)
	if text == "" {
		return usual, nil
	}
	n, err := strconv.Atoi(text)
	if err != nil || n < least || n > most {
		return 0, fault.New(fault.Invalid, "%s: must be a number from %d to %d", name, least, most)
	}
	return n, nil
}

// Whole reads a parameter that is a whole number.
func Whole(name, text string) (uint64, error) {
	n, err := strconv.ParseUint(text, 10, 64)
	if err != nil {
		return 0, fault.New(fault.Invalid, "%s: must be a whole number, 0 or more", name)
	}
	return n, nil
}

// Flag reads a query parameter that is true or false. An absent one is false.
func (r *Request) Flag(name string) (bool, error) {
	text := r.URL.Query().Get(name)
	value, err := strconv.ParseBool(text)
	if err != nil && text != "" {
		return false, fault.New(fault.Invalid, "%s: must be true or false", name)
	}
	return value, nil
}
