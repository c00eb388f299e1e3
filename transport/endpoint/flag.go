package endpoint

import (
	"strconv"

	"github.com/carewire/carewire/cluster/fault"
)

// Flag reads a query parameter that is true or false. An absent one is false.
func (r *Request) Flag(name string) (bool, error) {
	text := r.URL.Query().Get(name)
	value, err := strconv.ParseBool(text)
	if err != nil && text != "" {
		return false, fault.New(fault.Invalid, "%s: must be true or false", name)
	}
	return value, nil
}
