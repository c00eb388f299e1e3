package office

import (
	"maps"
	"slices"
	"strconv"
	"time"

	"github.com/carewire/carewire/office/words"
	"github.com/carewire/carewire/transport/api"
	"github.com/carewire/carewire/transport/lenient"
)

// This file finds what the sheets had last time, and have no longer.

// atDesk is the origin of a record that was added with a form.
const atDesk = "desk"

// origin is the same for the records that one sheet has added.
func (r *run) origin(at source) string {
	switch {
	case r.batch.Form:
		return atDesk
	case r.journal == nil:
		return ""
	}
	return r.journal.act.ID[10:] + "." + strconv.Itoa(at.sheet) // the last six digits of the act
}

// days are the first and the last on which a sheet has a row.
type days struct {
	first, last lenient.Date
	exported    time.Time
}

func (d *days) add(day lenient.Date) {
	if d.first == "" {
		d.first = day
	}
	d.first, d.last = min(d.first, day), max(d.last, day)
}

func (d *days) has(day lenient.Date) bool { return d.first <= day && day <= d.last }

func (d *days) weeks() *days { return &days{first: monday(d.first), last: addDays(monday(d.last), 6)} }

// survey is the plan as it was before an import.
type survey struct {
	unlisted []Visit           // the visits to come that have no row
	twins    map[string]string // their ids, by bareID
	// Of each origin, how many visits to come there are, and how many have a row.
	total, listed map[string]int
}

// revises reports whether the import is a new version of an earlier sheet: it has at least half of the visits that that added.
func (s survey) revises(origin string) bool {
	return origin != "" && s.listed[origin] > 0 && 2*s.listed[origin] >= s.total[origin]
}

func (r *run) surveyVisits() {
	s := survey{twins: map[string]string{}, total: map[string]int{}, listed: map[string]int{}}
	rows := idsOf(visitKind, r.batch.Visits)
	for id := range idsOf(seriesKind, r.batch.Series) {
		rows[id] = true
	}
	for _, person := range slices.Collect(people.all(r.tx)) {
		for visit := range visits.between(r.tx, person.ID, instant(r.now), "") {
			s.total[visit.Origin]++
			if rows[visit.Sheet.ID] {
				s.listed[visit.Origin]++
			} else if awaited(r.visitAt(visit, r.now)) {
				s.unlisted, s.twins[bareID(visit.Sheet.ID)] = append(s.unlisted, visit), visit.Sheet.ID
			}
		}
	}
	r.survey = s
}

func (r *run) findMissing() {
	r.missingPeople()
	missingRows(r, "relatives", grantKind, r.batch.Relatives, func(g Grant) bool { return len(g.Rights) > 0 && !departures.has(r.tx, g.HelperID) },
		func(g Grant) words.Text {
			return words.New("the rights of %s for %s", r.nameOf(g.HelperID), r.nameOf(g.ClientID))
		})
	missingRows(r, "contacts", contactKind, r.batch.Contacts, func(Contact) bool { return true },
		func(c Contact) words.Text {
			return words.New("%s as a contact of %s", r.nameOf(c.ContactID), r.nameOf(c.ClientID))
		})
	r.missingVisits()
	r.missingSeries()
	r.missingCarePlan()
}

func (r *run) lacks(what words.Text) {
	if r.batch.CancelMissing {
		r.missing.Add(words.New("no longer in the file, and ended: %s", what))
	} else {
		r.missing.Add(words.New("no longer in the file, but still in force: %s; --cancel-missing ends that", what))
	}
}

// tooMany keeps a file that has only a part of the records from ending the others.
func (r *run) tooMany(missing, rows int) {
	const few = 5
	if r.batch.CancelMissing && missing > few && missing >= rows {
		r.suspicions.Add(words.New("%d records would be ended, and the file has only %d; it may be just a part of the list", missing, rows))
	}
}

func kept[T any](rows []Row[T]) (n int) {
	for _, row := range rows {
		if !row.Delete {
			n++
		}
	}
	return n
}

func missingRows[T any](r *run, name string, k *kind[T], rows []Row[T], counts func(T) bool, describe func(T) words.Text) {
	if kept(rows) == 0 {
		return
	}
	listed, missing := idsOf(k, rows), 0
	for _, record := range slices.Collect(k.table.all(r.tx)) {
		if listed[k.id(record)] || !counts(record) {
			continue
		}
		missing++
		r.lacks(describe(record))
		if r.batch.CancelMissing {
			k.delete(r.tx, record)
			r.tally(name).Deleted++
		}
	}
	r.tooMany(missing, len(rows))
}

// missingPeople only lists them, and only if the file has at least half of their kind.
func (r *run) missingPeople() {
	if kept(r.batch.People) == 0 {
		return
	}
	listed, balance := idsOf(personKind, r.batch.People), map[api.UserType]int{}
	var unlisted []Person
	for person := range people.all(r.tx) {
		if listed[person.ID] {
			balance[person.Type]++
		} else if !person.AtDesk && !departures.has(r.tx, person.ID) {
			unlisted = append(unlisted, person)
			balance[person.Type]--
		}
	}
	for _, person := range unlisted {
		if balance[person.Type] >= 0 {
			r.missing.Add(words.New("not in the file, but still a member: %s; if they have left, say so on their page at the desk", r.nameOf(person.ID)))
		}
	}
}

// missingVisits takes a sheet to cover the days from its first visit to its last. A new
// version of an earlier sheet covers that one's visits in the whole of those weeks.
func (r *run) missingVisits() {
	covered, carers := map[int]*days{}, map[string]bool{}
	for _, row := range r.batch.Visits {
		if row.Delete {
			continue
		}
		if covered[row.Sheet] == nil {
			covered[row.Sheet] = &days{exported: row.Exported}
		}
		covered[row.Sheet].add(r.date(row.Record.Sheet.PlannedFrom))
		carers[r.carerName(row.Record.Sheet.NameCareGiver)] = true
	}
	sheets, missing, strangers := slices.Collect(maps.Values(covered)), 0, 0
	for _, was := range r.survey.unlisted {
		visit, found := visits.get(r.tx, was.Sheet.ID)
		own, day := visit.Series != "" || visit.Origin == atDesk, r.date(visit.Sheet.PlannedFrom)
		revised := !own && r.survey.revises(visit.Origin)
		what := words.New("%s for %s", visitTitle(r.tx, visit), r.nameOf(visit.Sheet.UserID))
		switch {
		case !found:
		case slices.ContainsFunc(sheets, func(d *days) bool {
			if !d.exported.IsZero() { // it had every visit, but none that the desk has planned since
				return d.weeks().has(r.date(visit.decided().PlannedFrom)) && !since(d.exported, visit.Decided)
			}
			return !own && d.has(day) || revised && d.weeks().has(day)
		}):
			missing++
			if !carers[r.carerName(visit.Sheet.NameCareGiver)] {
				strangers++
			}
			r.lacks(what)
			if r.batch.CancelMissing {
				dropped := visit
				dropped.Dropped = true
				visitKind.store(r.tx, visit, dropped, nil)
				r.tally("visits").Changed++
			}
		case revised && !slices.ContainsFunc(sheets, func(d *days) bool { return !d.exported.IsZero() }):
			r.missing.Add(words.New("no longer in the file, but outside its dates, and so still planned: %s; cancel it at the desk", what))
		}
	}
	const aRound = 3
	r.tooMany(missing, len(r.batch.Visits))
	if r.batch.CancelMissing && strangers >= aRound {
		r.suspicions.Add(words.New("%d visits would be canceled whose carers are not in the file at all; it may be just one carer's plan", strangers))
	}
}

func (r *run) missingSeries() {
	ownRow := func(row Row[Visit]) bool { return !row.Delete && row.Exported.IsZero() }
	if kept(r.batch.Series) == 0 && !slices.ContainsFunc(r.batch.Visits, ownRow) {
		return
	}
	listed, missing, today := idsOf(seriesKind, r.batch.Series), 0, r.date(r.now)
	for _, s := range slices.Collect(series.all(r.tx)) {
		if listed[s.Visit.ID] || s.Origin == atDesk || s.over(today) || kept(r.batch.Series) == 0 && !r.survey.revises(s.Origin) {
			continue
		}
		missing++
		r.lacks(words.New("the series %s for %s", s.Words(), r.nameOf(s.Visit.UserID)))
		if r.batch.CancelMissing {
			seriesKind.delete(r.tx, s)
			r.tally("series").Deleted++
		}
	}
	r.tooMany(missing, len(r.batch.Series))
}

// missingCarePlan looks only at the clients whom the file names.
func (r *run) missingCarePlan() {
	covered, clients := map[string]*days{}, map[string]bool{}
	for _, row := range r.batch.CarePlan {
		item := row.Record
		if covered[item.UserID] == nil {
			covered[item.UserID] = &days{}
		}
		covered[item.UserID].add(item.Date)
	}
	for _, row := range r.batch.Routines {
		clients[row.Record.Item.UserID] = true
	}
	today := r.date(r.now)
	missingRows(r, "careplan", carePlanKind, r.batch.CarePlan,
		func(i api.CarePlanItem) bool {
			return i.Date >= today && covered[i.UserID] != nil && covered[i.UserID].has(i.Date)
		},
		func(i api.CarePlanItem) words.Text {
			return words.New("%s for %s", itemTitle(r.tx, i), r.nameOf(i.UserID))
		})
	missingRows(r, "careplan", routineKind, r.batch.Routines,
		func(routine Routine) bool { return clients[routine.Item.UserID] && !routine.over(today) },
		func(routine Routine) words.Text {
			return words.New("%s for %s", routine.Item.Service.Name, r.nameOf(routine.Item.UserID))
		})
}
