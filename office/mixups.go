package office

import (
	"slices"
	"strings"
	"time"

	"github.com/carewire/carewire/office/sheet"
	"github.com/carewire/carewire/office/words"
	"github.com/carewire/carewire/transport/api"
)

// This file tells a correction from a row that is about someone or something else.

// farMove is how far a visit can move before it may as well be another week's.
const farMove = 5 * 24 * time.Hour

// bareID is the same for ids that a spreadsheet turns into each other.
func bareID(id string) string { return strings.ToLower(strings.TrimLeft(id, "0")) }

// alike reports whether two names differ by no more than a slip, a short form or a second name.
func alike(a, b string) bool {
	x, y := []rune(sheet.Key(a)), []rune(sheet.Key(b))
	if len(x) > len(y) {
		x, y = y, x
	}
	if slices.ContainsFunc(nameParts(a), func(part string) bool { return slices.Contains(nameParts(b), part) }) {
		return true
	}
	// What is left between their common start and their common end is the slip.
	for len(x) > 0 && x[0] == y[0] {
		x, y = x[1:], y[1:]
	}
	for len(x) > 0 && x[len(x)-1] == y[len(y)-1] {
		x, y = x[:len(x)-1], y[:len(y)-1]
	}
	return len(y) <= 2
}

func nameParts(name string) []string {
	return api.Each(strings.FieldsFunc(name, func(r rune) bool { return strings.ContainsRune(" ,-.", r) }), sheet.Key)
}

// otherPerson also counts a new first name, which is how a spouse takes over a number.
// A new last name alone is a marriage, unless the person has a new home or number too.
func otherPerson(person, old Person) bool {
	changed := func(a, b string) bool { return a != "" && b != "" && sheet.Key(a) != sheet.Key(b) }
	elsewhere := changed(person.Address.Street, old.Address.Street) || changed(person.PhoneNumber, old.PhoneNumber)
	return !alike(person.Firstname, old.Firstname) || !alike(person.Lastname, old.Lastname) && elsewhere ||
		!person.sharesName(old.Firstname, old.Lastname)
}

func personMixUp(_ *tx, person, old Person) words.Text {
	if !otherPerson(person, old) && person.Type == old.Type {
		return words.Text{}
	}
	return words.New("the id %s belongs to %s (%s), and this would give it, with all visits and access, to %s (%s); if that is someone else, give them an id of their own",
		old.ID, old.Name(), words.Term(old.Role()), person.Name(), words.Term(person.Role()))
}

// watchPeople looks for new people who may be known already.
func (r *run) watchPeople() {
	if len(r.batch.People) == 0 {
		return
	}
	listed := idsOf(personKind, r.batch.People)
	byID, byName := map[string]Person{}, map[string]Person{}
	for person := range people.all(r.tx) {
		if !listed[person.ID] {
			byID[bareID(person.ID)], byName[nameKey(person.Name())] = person, person
		}
	}
	for i := range r.batch.People {
		row := &r.batch.People[i]
		at, person := sourceOf(r.batch, row), row.Record
		if row.Delete || people.has(r.tx, person.ID) {
			continue
		}
		twin, namesake := byID[bareID(person.ID)], byName[nameKey(person.Name())]
		same := func(a, b string) bool { return a != "" && sheet.Key(a) == sheet.Key(b) }
		switch {
		case twin.ID != "":
			r.suspect(at, words.New("%s would be added with the id %s, beside %s with the id %s; if the spreadsheet has changed the id, format its column as text and type it again",
				person.Name(), person.ID, twin.Name(), twin.ID))
		case namesake.ID == "":
		case r.batch.Form || same(person.PhoneNumber, namesake.PhoneNumber) || same(person.Address.Street, namesake.Address.Street):
			r.suspect(at, words.New("%s is known already, with the id %s, and would be added again as %s", person.Name(), namesake.ID, person.ID))
		default:
			r.note(at, "%s is added as %s, and someone of that name has the id %s", person.Name(), person.ID, namesake.ID)
		}
	}
}

func idsOf[T any](k *kind[T], rows []Row[T]) map[string]bool {
	ids := make(map[string]bool, len(rows))
	for _, row := range rows {
		ids[k.id(row.Record)] = true
	}
	return ids
}

// otherName says that a row calls its client something that they are not called.
func (x *tx) otherName(id, written string) words.Text {
	if written == "" {
		return words.Text{}
	}
	person, found := people.get(x, id)
	parts := slices.DeleteFunc(nameParts(written), func(part string) bool {
		return len(part) <= 2 || slices.Contains([]string{"herr", "frau", "mrs", "mme", "madame", "monsieur", "mag", "ing", "dhr", "mevr"}, part)
	})
	known := nameParts(person.Name())
	if !found || !slices.ContainsFunc(parts, func(part string) bool {
		return !slices.ContainsFunc(known, func(own string) bool { return alike(own, part) })
	}) {
		return words.Text{}
	}
	return words.New("the client %s is %s, but the row says %q", id, person.Name(), written)
}

func visitMixUp(x *tx, visit, old Visit) words.Text {
	was, is := x.visitAt(old, x.now), visit.decided()
	far := is.PlannedFrom.Sub(was.PlannedFrom).Abs() >= farMove
	made := was.Status == api.CareMissionStatusCompleted || !was.ActualFrom.IsZero()
	switch otherDay := x.day(is.PlannedFrom) != x.day(was.PlannedFrom); {
	case otherDay && made, far && was.Status == api.CareMissionStatusPlanned && (was.PlannedTo.Before(x.now) || was.Subject != is.Subject):
		return words.New("the id %s is that of %s for %s, which this would replace with %s; if the numbers start again, leave their column out",
			was.ID, visitTitle(x, old), x.nameOf(was.UserID), visitTitle(x, visit))
	}
	return words.Text{}
}

// watchVisits settles which visits the rows are about, and looks for a sheet whose numbers start again.
func (r *run) watchVisits() {
	if len(r.batch.Visits)+len(r.batch.Series) == 0 {
		return
	}
	r.findClients()
	r.identifyVisits()
	if r.batch.Form || r.journal == nil {
		return
	}
	r.surveyVisits()
	r.replaceKinds()
	var first source
	known, moved := 0, 0
	for i := range r.batch.Visits {
		row := &r.batch.Visits[i]
		id := row.Record.Sheet.ID
		old, found := visits.get(r.tx, id)
		if twin := r.survey.twins[bareID(id)]; !found && twin != "" && !row.Delete {
			r.suspect(sourceOf(r.batch, row), words.New("the visit %s would be added beside the visit %s; if the spreadsheet has changed the id, format its column as text and type it again", id, twin))
		}
		if !found || old.decided().Status == api.CareMissionStatusCanceled || old.Sheet.UserID != row.Record.Sheet.UserID {
			continue
		}
		start := row.Record.Sheet.PlannedFrom
		known++
		if start.Sub(old.Sheet.PlannedFrom).Abs() >= farMove && !start.Equal(old.MovedFrom) {
			if moved++; moved == 1 {
				first = sourceOf(r.batch, row)
			}
		}
	}
	if moved > 1 && 2*moved >= known {
		r.suspect(first, words.New("this and %d more visits would move by about a week or more, and leave their days empty; if the numbers start again, leave their column out", moved-1))
	}
}

// replaceKinds lets a row that has gained or lost its repetition take the place of what it was.
func (r *run) replaceKinds() {
	for i := range r.batch.Series {
		row := &r.batch.Series[i]
		single, found := visits.get(r.tx, row.Record.Visit.ID)
		if !found || row.Delete || !awaited(r.visitAt(single, r.now)) || !single.decided().PlannedFrom.After(r.now) {
			continue
		}
		fits := single.Sheet.UserID == row.Record.Visit.UserID && row.Record.has(r.date(single.Sheet.PlannedFrom))
		if !fits || single.Canceled || !single.MovedFrom.IsZero() {
			r.suspect(sourceOf(r.batch, row), words.New("the id %s is that of %s for %s, which this would replace with a series",
				single.Sheet.ID, visitTitle(r.tx, single), r.nameOf(single.Sheet.UserID)))
		}
		visitKind.delete(r.tx, single)
	}
	for i := range r.batch.Visits {
		row := &r.batch.Visits[i]
		if s, found := series.get(r.tx, row.Record.Sheet.ID); found && !visits.has(r.tx, s.Visit.ID) {
			r.suspect(sourceOf(r.batch, row), words.New("the id %s is that of the series %s for %s, which this would end", s.Visit.ID, s.Words(), r.nameOf(s.Visit.UserID)))
			seriesKind.delete(r.tx, s)
		}
	}
}

// datedMixUp is for records that are written once: another date and value mean another record.
func datedMixUp(id, was, is string, differs bool) words.Text {
	if !differs {
		return words.Text{}
	}
	return words.New("the id %s is that of %s, which this would replace with %s", id, was, is)
}
