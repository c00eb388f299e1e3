package office

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/carewire/carewire/transport/api"
)

// This file finds what a row means that has no id for it.

// unnumbered starts the id of a visit whose row has none.
const unnumbered = "row-"

// findClients puts an id in the place of a full name that just one client has.
func (r *run) findClients() {
	var byName map[string][]string
	known := map[string]bool{}
	find := func(client *string) {
		if known[*client] = known[*client] || r.erased[*client] || people.has(r.tx, *client); known[*client] {
			return
		}
		if byName == nil {
			byName = map[string][]string{}
			for person := range people.all(r.tx) {
				if key := nameKey(person.Name()); person.Type == api.UserTypeClient {
					byName[key] = append(byName[key], person.ID)
				}
			}
		}
		if ids := byName[nameKey(*client)]; len(ids) == 1 {
			*client = ids[0]
		}
	}
	for i := range r.batch.Visits {
		find(&r.batch.Visits[i].Record.Sheet.UserID)
	}
	for i := range r.batch.Series {
		s := &r.batch.Series[i].Record
		find(&s.Visit.UserID)
		s.Visit.ID = cmp.Or(s.Visit.ID, unnumbered+Digest(s.Visit.UserID, fmt.Sprint(s.Days), s.From, s.Visit.Subject, string(s.First)))
	}
}

// identifyVisits takes a row without an id for its client's visit that starts at the same time.
// At another time it is another visit: to guess a move could cancel one that is needed.
func (r *run) identifyVisits() {
	type start struct {
		client string
		at     int64
	}
	var open []*details
	seen := map[[4]string]bool{}
	for i := range r.batch.Visits {
		if row := &r.batch.Visits[i].Record.Sheet; row.ID == "" {
			open = append(open, row)
			key := [4]string{row.UserID, instant(row.PlannedFrom), row.Subject, row.NameCareGiver}
			if seen[key] {
				r.note(sourceOf(r.batch, &r.batch.Visits[i]), "is like an earlier row, and counts as a second visit")
			}
			seen[key] = true
		}
	}
	if len(open) == 0 {
		return
	}
	taken, read, stored := idsOf(visitKind, r.batch.Visits), map[string]bool{}, map[start][]Visit{}
	for _, row := range open {
		if read[row.UserID] {
			continue
		}
		read[row.UserID] = true
		for visit := range visits.of(r.tx, row.UserID) {
			for _, t := range slices.Compact([]int64{visit.Sheet.PlannedFrom.Unix(), visit.decided().PlannedFrom.Unix()}) {
				stored[start{row.UserID, t}] = append(stored[start{row.UserID, t}], visit)
			}
		}
	}
	for _, fits := range []func(row, known details) bool{
		func(row, known details) bool {
			return row.Subject == known.Subject && r.carerName(row.NameCareGiver) == r.carerName(known.NameCareGiver)
		},
		func(row, known details) bool { return row.Subject == known.Subject },
		func(_, known details) bool { return strings.HasPrefix(known.ID, unnumbered) },
	} {
		for _, row := range open {
			for _, visit := range stored[start{row.UserID, row.PlannedFrom.Unix()}] {
				if row.ID == "" && !taken[visit.Sheet.ID] && fits(*row, visit.Sheet) {
					row.ID, taken[visit.Sheet.ID] = visit.Sheet.ID, true
				}
			}
		}
	}
	for _, row := range open {
		for n := 0; row.ID == ""; n++ {
			if id := unnumbered + Digest(row.UserID, instant(row.PlannedFrom), strconv.Itoa(n)); !taken[id] && !visits.has(r.tx, id) {
				row.ID, taken[id] = id, true
			}
		}
	}
}
