package office

import (
	"reflect"
	"time"

	"github.com/carewire/carewire/office/words"
)

// source is where a row stands.
type source struct {
	Sheet
	sheet, number int
	exported      time.Time
}

func sourceOf[T any](b *Batch, row *Row[T]) source {
	at := source{sheet: row.Sheet, number: row.Number, exported: row.Exported}
	if row.Sheet > 0 && row.Sheet <= len(b.Sheets) {
		at.Sheet = b.Sheets[row.Sheet-1]
	}
	return at
}

// say puts a row's place before what there is to say of it.
func (s source) say(what words.Text) words.Text {
	if s.number == 0 {
		return what
	}
	return words.New("%s, row %d: %s", s.Name, s.number, what)
}

func (r *run) refuse(at source, column string, problem words.Text) {
	if at.number == 0 {
		r.problems.Add(words.New("%s: %s", words.Term(column), problem))
	} else {
		r.problems.Add(words.New("%s, row %d, column %q: %s", at.Name, at.number, words.Term(column), problem))
	}
}

func (r *run) note(at source, format string, args ...any) {
	if r.notes[format] == nil {
		r.notes[format] = &List{}
	}
	r.notes[format].Add(at.say(words.New(format, args...)))
}

// query is a note in a sheet's preview. A form has no preview, and asks.
func (r *run) query(at source, format string, args ...any) {
	if r.batch.Form {
		r.suspect(at, words.New(format, args...))
	} else {
		r.note(at, format, args...)
	}
}

func (r *run) suspect(at source, why words.Text) {
	if !why.IsZero() {
		r.suspicions.Add(at.say(why))
	}
}

func apply[T any](r *run, name string, k *kind[T], rows []Row[T]) {
	seen := make(map[string]*Row[T], len(rows))
	for i := range rows {
		if r.ctx.Err() != nil {
			return
		}
		row, tally := &rows[i], r.tally(name)
		if first := seen[k.id(row.Record)]; first == nil {
			seen[k.id(row.Record)] = row
			k.applyRow(r, row, tally)
		} else if first.Delete == row.Delete && reflect.DeepEqual(first.Record, row.Record) {
			tally.Unchanged++
			r.note(sourceOf(r.batch, row), "says the same as %s, row %d, and counts once", sourceOf(r.batch, first).Name, first.Number)
		} else {
			r.problems.Add(sourceOf(r.batch, row).say(words.New("is the same record as %s, row %d, but says something else; remove one, or give it its own id",
				sourceOf(r.batch, first).Name, first.Number)))
		}
		r.rows++
		r.progress(r.rows)
	}
}

func (k *kind[T]) applyRow(r *run, row *Row[T], tally *Tally) {
	at, record := sourceOf(r.batch, row), row.Record
	old, existed := k.get(r.tx, k.id(record))
	// Someone can be erased without first being taken out of every other file.
	if r.erased[k.owner(record)] || k.other != nil && r.erased[k.other(record)] {
		if existed && k.owner(old) == k.owner(record) {
			k.delete(r.tx, old)
		}
		tally.Unchanged++
		return
	}
	if column, problem := k.problem(r.tx, record); !problem.IsZero() && !row.Delete {
		r.refuse(at, column, problem)
		return
	}
	r.suspect(at, r.otherName(k.owner(record), row.ClientName))
	if row.Delete {
		k.deleteRow(r, at, record, old, existed, tally)
		return
	}
	var version string
	if r.batch.Form && existed {
		version = versionOf(old)
	}
	if existed {
		record = k.revised(r, at, record, old)
	}
	if k.prepare != nil {
		record = k.prepare(r, at, record, old)
	}
	if existed && len(differences(r.tx, k.columns, k.visible(r.tx, old), k.visible(r.tx, record))) == 0 {
		tally.Unchanged++
		if !r.edits(at, old) {
			k.store(r.tx, old, record, row.Attachment) // the sheet may have caught up with the desk
		}
		return
	}
	switch {
	case !r.batch.Form || version == r.batch.Version:
	case r.batch.Version == "":
		r.refuse(at, "id", words.New("%q is taken; choose another", k.id(record)))
	default:
		r.problems.Add(errChangedMeanwhile)
	}
	if existed {
		tally.Changed++
		r.suspect(at, k.suspicion(r.tx, record, old))
	} else {
		tally.Added++
	}
	k.store(r.tx, old, record, row.Attachment)
}

var errChangedMeanwhile = words.New("someone has changed this since you opened it; open it again, and repeat your change")

// edits reports whether a row is a coordinator's word on a record, and not the spreadsheets'.
func (r *run) edits(at source, old any) bool {
	visit, _ := old.(Visit)
	return r.batch.Form || !at.exported.IsZero() || visit.Series != ""
}

func (k *kind[T]) revised(r *run, at source, record, old T) T {
	if r.edits(at, old) {
		return k.fromDesk(r.tx, record, old, at.Absent)
	}
	record, standing := k.fromSheet(r.tx, record, old, at.Absent)
	if len(standing) > 0 {
		r.note(at, "was changed at the desk, and that stands until the file says something new: %s", standing)
	}
	return record
}

func (k *kind[T]) deleteRow(r *run, at source, record, old T, existed bool, tally *Tally) {
	if !existed {
		tally.Unchanged++
		return
	}
	tally.Deleted++
	if !r.batch.Form {
		r.suspect(at, k.suspicion(r.tx, record, old))
	}
	if visit, isVisit := any(old).(Visit); isVisit && visit.Series != "" { // it would come back
		canceled := visit
		canceled.Canceled = true
		visitKind.store(r.tx, visit, canceled, nil)
		return
	}
	k.delete(r.tx, old)
}

func (k *kind[T]) problem(x *tx, record T) (column string, problem words.Text) {
	switch {
	case k.check != nil:
		return k.check(x, record)
	case k.name() == people.name:
	case !people.has(x, k.owner(record)):
		return "client", x.unknownPerson(k.owner(record))
	case k.other != nil && !people.has(x, k.other(record)):
		return "contact", x.unknownPerson(k.other(record))
	}
	return "", words.Text{}
}

func (k *kind[T]) suspicion(x *tx, record, old T) words.Text {
	if k.owner(record) != k.owner(old) {
		return words.New("the id %s is that of %s for %s, which this would replace with %s for %s; if the numbers start again, leave their column out",
			k.id(old), k.title(x, old), x.nameOf(k.owner(old)), k.title(x, record), x.nameOf(k.owner(record)))
	}
	if k.mixUp != nil {
		return k.mixUp(x, record, old)
	}
	return words.Text{}
}
