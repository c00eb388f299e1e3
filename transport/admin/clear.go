package admin

import (
	"maps"
	"slices"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/internal/fault"
)

// clearFields empties the fields of a change that its clear names. In JSON an
// empty text cannot say that, because it is read as absent.
func clearFields(names []string, fields map[string]func()) error {
	for _, name := range names {
		known, err := model.OneOf("clear", name, slices.Sorted(maps.Keys(fields)))
		if err != nil {
			return fault.New(fault.Invalid, "%s: cannot be emptied; give it a value, or leave it out", name)
		}
		fields[known]()
	}
	return nil
}

func emptying(field **string) func() { return func() { *field = new("") } }
