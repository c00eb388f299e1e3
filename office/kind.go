package office

import (
	"slices"

	"github.com/carewire/carewire/office/words"
)

// kind is one kind of record that a spreadsheet or a form can hold. Each function but owner and title may be nil.
type kind[T any] struct {
	table   table[T]
	columns []column[T]
	owner   func(T) string
	title   func(*tx, T) string
	other   func(T) string // the person whom a record names beside its owner
	fileID  func(T) string
	telling []string // the columns that a new record is shown with

	find  func(x *tx, id string) (T, bool) // if some records are not stored
	shown func(*tx, T) T                   // the record as everyone sees it, if that is not how it is stored
	// merge carries over what no column holds, from an earlier row of the spreadsheets.
	merge func(x *tx, record, old T) T
	// edit returns old as a coordinator wants it.
	edit func(x *tx, wanted, old T) T
	// prepare has the last word on a record. old is zero for a new one.
	prepare func(r *run, at source, record, old T) T
	check   func(*tx, T) (column string, problem words.Text)
	// mixUp says why a row looks as if it were about something else than the record with its id.
	mixUp func(x *tx, record, old T) words.Text
	// unrelated says that nothing of the earlier record may be carried over, although its owner is the same.
	unrelated func(record, old T) bool
	// changed follows a record, which is zero before it is added and after it is deleted.
	changed func(x *tx, old, record T)
}

// column is one value of a record, under the name that it has in a spreadsheet.
type column[T any] struct {
	name string
	show func(*tx, T) string
	keep func(record *T, old T) // nil for one that a row must have
}

// anyKind is a kind for those who need not know its records.
type anyKind interface {
	name() string
	describe(x *tx, id string, before []byte) (Change, bool)
	follow(x *tx, id string, before []byte)
}

// kinds lists people first, because the others name them.
func kinds() []anyKind {
	return []anyKind{personKind, grantKind, deskGrantKind, contactKind, visitKind, seriesKind, carePlanKind, routineKind, invoiceKind, vitalKind}
}

func kindOf(table string) anyKind {
	all := kinds()
	if i := slices.IndexFunc(all, func(k anyKind) bool { return k.name() == table }); i >= 0 {
		return all[i]
	}
	return nil
}

func (k *kind[T]) name() string { return k.table.name }

func (k *kind[T]) id(record T) string { return k.table.place(record).id }

func (k *kind[T]) get(x *tx, id string) (T, bool) {
	if k.find != nil {
		return k.find(x, id)
	}
	return k.table.get(x, id)
}

func (k *kind[T]) visible(x *tx, record T) T {
	if k.shown != nil {
		return k.shown(x, record)
	}
	return record
}

func differences[T any](x *tx, columns []column[T], old, record T) (fields []Field) {
	for _, c := range columns {
		if before, after := c.show(x, old), c.show(x, record); before != after {
			fields = append(fields, Field{c.name, before, after})
		}
	}
	return fields
}

func (k *kind[T]) describe(x *tx, id string, before []byte) (Change, bool) {
	old := k.table.decode(x, before)
	record, exists := k.table.get(x, id)
	change := Change{Kind: k.name(), ID: id, Added: before == nil, Deleted: !exists}
	if !exists {
		record = old
	}
	if visit, isVisit := any(record).(Visit); isVisit && x.news.series[visit.Series] || change.Added && change.Deleted {
		return change, false // its series says it all
	} else if foreseen, found := x.foresee(id); isVisit && found && change.Added {
		old, change.Added = any(foreseen).(T), false
	}
	change.PersonID, change.Title = k.owner(record), k.title(x, record)
	for _, c := range k.columns {
		if change.Added && slices.Contains(k.telling, c.name) && c.show(x, record) != "" {
			change.Fields = append(change.Fields, Field{Column: c.name, After: c.show(x, record)})
		}
	}
	if change.Added || change.Deleted {
		return change, true
	}
	change.Fields = differences(x, k.columns, k.visible(x, old), k.visible(x, record))
	return change, len(change.Fields) > 0
}

// follow draws the consequences of a record that has been put back.
func (k *kind[T]) follow(x *tx, id string, before []byte) {
	if record, _ := k.table.get(x, id); k.changed != nil {
		k.changed(x, k.table.decode(x, before), record)
	}
}

// store puts a record in the place of old, which is zero for a new one.
func (k *kind[T]) store(x *tx, old, record T, file []byte) (changed bool) {
	if !k.table.put(x, record) {
		return false
	}
	if k.fileID != nil && k.fileID(record) != k.fileID(old) {
		k.table.attach(x, k.id(record), file)
	}
	if k.changed != nil {
		k.changed(x, old, record)
	}
	return true
}

func (k *kind[T]) delete(x *tx, old T) {
	k.table.remove(x, k.id(old))
	overrides.remove(x, k.overrideID(old))
	if k.changed != nil {
		var none T
		k.changed(x, old, none)
	}
}
