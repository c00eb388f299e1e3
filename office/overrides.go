package office

import (
	"maps"
	"slices"

	"github.com/carewire/carewire/office/words"
)

// override remembers what the spreadsheet last said in the columns that a coordinator
// has changed since. As long as it says the same, the coordinator's value stands.
type override struct {
	ID    string            `json:"id"`
	Owner string            `json:"owner"`
	Said  map[string]string `json:"said"`
}

var overrides = newTable("overrides", undoable, func(o override) place { return place{group: o.Owner, id: o.ID} })

// overrideOf calls a carer by the name that they have now.
func (x *tx) overrideOf(id string) (override, bool) {
	o, found := overrides.get(x, id)
	if carer, said := o.Said["caregiver"]; said {
		o.Said["caregiver"] = x.carerName(carer)
	}
	return o, found
}

func (k *kind[T]) overrideID(record T) string { return k.name() + separator + k.id(record) }

// fromSheet returns a spreadsheet's record with what it does not know of: the columns
// that it lacks, and the coordinators' changes. It also names those of the latter that stand.
func (k *kind[T]) fromSheet(x *tx, record, old T, absent []string) (_ T, standing []words.Text) {
	if k.owner(record) != k.owner(old) || k.unrelated != nil && k.unrelated(record, old) {
		overrides.remove(x, k.overrideID(old))
		return record, nil
	}
	o, overridden := x.overrideOf(k.overrideID(old))
	for _, c := range k.columns {
		switch said, found := o.Said[c.name]; {
		case c.keep == nil:
		case slices.Contains(absent, c.name):
			c.keep(&record, old)
		case found && c.show(x, record) == said:
			c.keep(&record, old)
			standing = append(standing, words.Term(c.name))
		default:
			delete(o.Said, c.name)
		}
	}
	if overridden {
		x.saveOverride(o)
	}
	if k.merge != nil {
		record = k.merge(x, record, old)
	}
	return record, standing
}

// fromDesk returns a record as a coordinator wants it, and remembers what that overrides.
func (k *kind[T]) fromDesk(x *tx, wanted, old T, absent []string) T {
	shown := k.visible(x, old)
	for _, c := range k.columns {
		if c.keep != nil && slices.Contains(absent, c.name) {
			c.keep(&wanted, shown)
		}
	}
	if k.edit != nil {
		wanted = k.edit(x, wanted, old)
	} else if k.merge != nil {
		wanted = k.merge(x, wanted, old)
	}
	o, _ := x.overrideOf(k.overrideID(old))
	o = override{k.overrideID(old), k.owner(wanted), maps.Collect(maps.All(o.Said))}
	for _, f := range differences(x, k.columns, old, wanted) {
		if said, found := o.Said[f.Column]; !found {
			o.Said[f.Column] = f.Before
		} else if said == f.After {
			delete(o.Said, f.Column)
		}
	}
	x.saveOverride(o)
	return wanted
}

func (x *tx) saveOverride(o override) {
	if len(o.Said) == 0 {
		overrides.remove(x, o.ID)
	} else {
		overrides.put(x, o)
	}
}
