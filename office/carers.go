package office

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"slices"
	"strings"
	"time"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/carewire/carewire/office/sheet"
	"github.com/carewire/carewire/office/words"
	"github.com/carewire/carewire/transport/api"
)

// A visit names its carer in words, and who that is is looked up when it is read.
// So the sheets of people and of visits can be imported in any order.

// employee and duty are rows of two indexes by name.
type (
	employee struct {
		ID   string `json:"id"`
		Name string `json:"name"`
	}
	duty struct {
		VisitID string    `json:"visitId"`
		Carer   string    `json:"carer"` // as the spreadsheet has it
		End     time.Time `json:"end"`
	}
)

var (
	staff = newTable("staff", 0, func(e employee) place { return place{group: nameKey(e.Name), id: e.ID} })
	rota  = newTable("rota", 0, func(d duty) place { return place{nameKey(d.Carer), instant(d.End), d.VisitID} })
	// formerNames keeps an employee's visits theirs after a marriage, while nobody else has that name.
	formerNames = newTable("formernames", undoable, func(e employee) place {
		return place{group: nameKey(e.Name), id: e.ID + separator + nameKey(e.Name)}
	})
)

// nameKey is the same for a name's words in any order and spelling.
func nameKey(name string) string {
	const keyBytes = 12
	separates := func(r rune) bool { return unicode.IsSpace(r) || r == ',' || r == '-' }
	parts := api.Each(strings.FieldsFunc(norm.NFKC.String(name), separates), sheet.Fold)
	slices.Sort(parts)
	sum := sha256.Sum256([]byte(strings.Join(parts, " ")))
	return hex.EncodeToString(sum[:keyBytes])
}

// employeesCalled returns the employee with an id, or else all who have a name.
func (x *tx) employeesCalled(text string) []employee {
	found, known := x.called[text]
	if known || text == "" {
		return found
	}
	if e, ok := staff.get(x, text); ok {
		found = []employee{e}
	} else if found = slices.Collect(staff.of(x, nameKey(text))); found == nil {
		for former := range formerNames.of(x, nameKey(text)) {
			if e, ok := staff.get(x, former.ID); ok {
				found = append(found, e)
			}
		}
	}
	put(&x.called, text, found)
	return found
}

// carer is zero unless a text means just one employee.
func (x *tx) carer(text string) employee {
	if found := x.employeesCalled(text); len(found) == 1 {
		return found[0]
	}
	return employee{}
}

// CarerID returns the id of the one employee whom a text names, or "".
func (o *Office) CarerID(text string) (string, error) {
	return view(o, func(x *tx) (string, error) { return x.carer(text).ID, nil })
}

// carerName is the same for each way of naming one employee: their name, or if others have it too, their id.
func (x *tx) carerName(text string) string {
	e := x.carer(text)
	if x.carer(e.Name) == e {
		return e.or(text)
	}
	return e.ID
}

func (e employee) or(text string) string { return cmp.Or(e.Name, text) }

func employeeOf(person Person) employee {
	if person.Type != api.UserTypeEmployee {
		return employee{}
	}
	return employee{person.ID, person.Name()}
}

// staffChanged follows a person's row, which is zero before it is added and after it is deleted.
// Visits may gain or lose their carer by it, also those of a namesake.
func (x *tx) staffChanged(old, person Person) {
	before, after := employeeOf(old), employeeOf(person)
	if before == after {
		return
	}
	staff.remove(x, before.ID)
	if after.ID != "" {
		staff.put(x, after)
	}
	x.called = nil
	x.dutiesChanged(before)
	x.dutiesChanged(after)
	if before.ID == after.ID && person.sharesName(old.Firstname, old.Lastname) {
		formerNames.put(x, before)
	} else {
		for _, former := range x.formerly(before.ID) {
			formerNames.remove(x, formerNames.place(former).id)
		}
	}
	x.called = nil
}

func (x *tx) formerly(id string) []employee {
	return slices.DeleteFunc(slices.Collect(formerNames.all(x)), func(e employee) bool { return e.ID != id })
}

// dutiesChanged has all visits that name an employee read again.
func (x *tx) dutiesChanged(e employee) {
	duties := x.duties(e, Period{From: x.now.Add(-stillFollowed)})
	for _, d := range duties {
		visit, _ := visits.get(x, d.VisitID)
		x.refresh(visit.Sheet.UserID)
	}
	if len(duties) > 0 {
		x.refresh(e.ID)
		for _, namesake := range x.employeesCalled(e.Name) {
			x.refresh(namesake.ID)
		}
	}
}

// duties returns the visits that may touch a period, and may mean an employee.
func (x *tx) duties(e employee, period Period) (found []duty) {
	if e.ID == "" {
		return nil
	}
	if !period.To.IsZero() {
		period.To = period.To.Add(MaxVisitLength)
	}
	first, final := period.bounds(instant)
	keys := append(api.Each(x.formerly(e.ID), func(former employee) string { return nameKey(former.Name) }), nameKey(e.ID), nameKey(e.Name))
	slices.Sort(keys)
	for _, key := range slices.Compact(keys) {
		found = slices.AppendSeq(found, rota.between(x, key, first, final))
	}
	return found
}

func (x *tx) putOnRota(visit Visit) {
	if details := visit.decided(); details.NameCareGiver == "" {
		rota.remove(x, details.ID)
	} else {
		rota.put(x, duty{details.ID, details.NameCareGiver, details.PlannedTo.Time})
	}
}

// indexCarers brings an office of an earlier format up to date.
func (x *tx) indexCarers() {
	for person := range people.all(x) {
		if e := employeeOf(person); e.ID != "" {
			staff.put(x, e)
		}
	}
	for visit := range visits.all(x) {
		x.putOnRota(visit)
	}
}

// Assignments returns, in order, the visits of an employee that touch a period.
// It leaves out a client whose id is in doubt, for whom Carewire may have another's address.
func (o *Office) Assignments(userID string, period Period) ([]api.CareMissionDetails, error) {
	return about(o, userID, func(x *tx) []api.CareMissionDetails {
		found := []api.CareMissionDetails{}
		e, _ := staff.get(x, userID)
		for _, d := range x.duties(e, period) {
			visit, _ := visits.get(x, d.VisitID)
			if x.carer(d.Carer) == e && period.touches(visit.decided()) && !doubts.has(x, visit.Sheet.UserID) {
				found = append(found, x.visitAt(visit, x.now))
			}
		}
		for _, s := range slices.Collect(series.all(x)) {
			if e.ID != "" && x.carer(s.Visit.NameCareGiver) == e && !doubts.has(x, s.Visit.UserID) {
				found = append(found, api.Each(x.foreseen(s, period), func(v Visit) details { return x.visitAt(v, x.now) })...)
			}
		}
		slices.SortStableFunc(found, func(a, b api.CareMissionDetails) int { return a.PlannedFrom.Compare(b.PlannedFrom) })
		return found
	})
}

// unmatchedCarers words which visits to come are on nobody's round, although they name a carer.
func (x *tx) unmatchedCarers() (notes []words.Text) {
	const maxListed = 20
	var names []string
	affected := map[string][]string{}
	for d := range rota.all(x) {
		if d.End.Before(x.now) || x.carer(d.Carer).ID != "" && !departures.has(x, x.carer(d.Carer).ID) {
			continue
		}
		if visit, _ := visits.get(x, d.VisitID); x.planned(visit).Status == api.CareMissionStatusPlanned {
			if affected[d.Carer] == nil {
				names = append(names, d.Carer)
			}
			affected[d.Carer] = append(affected[d.Carer], d.VisitID)
		}
	}
	slices.SortFunc(names, func(a, b string) int { return cmp.Or(len(affected[b])-len(affected[a]), strings.Compare(a, b)) })
	for _, name := range names[:min(len(names), maxListed)] {
		problem := words.New("is no employee among the people; write an employee's id or full name")
		if found := x.employeesCalled(name); len(found) == 1 {
			problem = words.New("has left; name another")
		} else if len(found) > 1 {
			ids := slices.Sorted(slices.Values(api.Each(found, func(e employee) string { return e.ID })))
			problem = words.New("could be %s or %s; write the id", strings.Join(ids[:len(ids)-1], ", "), ids[len(ids)-1])
		}
		notes = append(notes, words.New("the caregiver %q %s. Visits on nobody's round: %d, first %s", name, problem, len(affected[name]), affected[name][0]))
	}
	if more := len(names) - maxListed; more > 0 {
		notes = append(notes, words.New("and %d more", more))
	}
	return notes
}
