package office

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/carewire/carewire/internal/fault"
	"github.com/carewire/carewire/office/words"
	"github.com/carewire/carewire/transport/api"
	"github.com/carewire/carewire/transport/lenient"
)

// storedDays is how far ahead a series' visits are stored. Later ones are worked out when they are read.
const storedDays = 8 * 7

// Series is a visit that recurs. Each of its visits has an id of its own that never
// changes, and can be changed as any other. A change of the series leaves the past alone.
type Series struct {
	// Visit has the series' id, and no times.
	Visit api.CareMissionDetails `json:"visit"`
	Pattern
	// From and To are what the clocks show in Zone, as 08:30. Nights is how many lie between them.
	From   string `json:"from"`
	To     string `json:"to"`
	Nights int    `json:"nights,omitempty"`
	Zone   string `json:"zone"`
	Origin string `json:"origin,omitempty"`
	// Revised is when it was last changed.
	Revised time.Time `json:"revised,omitzero"`
}

var series = newTable("series", undoable, func(s Series) place { return place{group: s.Visit.UserID, id: s.Visit.ID} })

var seriesKind = &kind[Series]{
	table:   series,
	columns: seriesColumns,
	telling: []string{"weekday", "repeat", "first day", "until", "caregiver"},
	owner:   func(s Series) string { return s.Visit.UserID },
	title:   func(_ *tx, s Series) string { return s.Visit.Subject + ", " + s.Hours() },
	merge: func(_ *tx, s, old Series) Series {
		s.Origin = old.Origin
		return s
	},
	prepare: (*run).prepareSeries,
	changed: (*tx).seriesChanged,
}

// Hours is its times of day.
func (s Series) Hours() string { return s.From + "–" + s.To }

// Words says what it is, and when.
func (s Series) Words() words.Text {
	return words.New("%s, %s, %s, %s", s.Visit.Subject, s.Rhythm(), s.Hours(), s.Term())
}

func (r *run) prepareSeries(at source, s, old Series) Series {
	r.start(at, &s.Pattern, old.Pattern)
	s.Origin = cmp.Or(s.Origin, r.origin(at))
	if old.Visit.ID == "" && s.over(r.date(r.now)) {
		r.note(at, "the series ended on %s, and has no visit to come", words.Day(noon(s.Last)))
	}
	s.Revised = old.Revised
	if old.Visit.ID != "" && len(differences(r.tx, seriesColumns, old, s)) > 0 {
		s.Revised = r.now
		r.watchSeries(at, s, old)
	}
	return s
}

// watchSeries looks for the visits that a change would take away by the way.
func (r *run) watchSeries(at source, s, old Series) {
	for day := range old.between(r.date(r.now), addDays(s.First, -1)) {
		if r.visitOn(old, day).Sheet.PlannedFrom.After(r.now) {
			r.suspect(at, words.New("%s would get no visit of this series from %s until it starts on %s; to change it from a later day on, let it end then, and add another",
				r.nameOf(old.Visit.UserID), words.Day(noon(day)), words.Day(noon(s.First))))
			break
		}
	}
	for _, visit := range r.visitsIn(old.Visit.UserID, Period{From: r.now}) {
		_, day := seriesAndDay(visit.Sheet.ID)
		own := !visit.MovedFrom.IsZero() || overrides.has(r.tx, visitKind.overrideID(visit))
		ended := s.over(day) && s.over(r.date(visit.decided().PlannedFrom))
		if visit.Series == s.Visit.ID && own && !visit.Canceled && !s.has(day) && !ended && visit.Sheet.PlannedFrom.After(r.now) {
			r.suspect(at, words.New("%s was changed for a single day, and would no longer take place", visitTitle(r.tx, visit)))
		}
	}
}

// seriesMark joins a series' id and a day to the id of a visit.
const seriesMark = "@"

// seriesAndDay is empty for the id of a single visit.
func seriesAndDay(visitID string) (string, lenient.Date) {
	mark := strings.LastIndex(visitID, seriesMark)
	if mark < 0 {
		return "", ""
	}
	return visitID[:mark], lenient.Date(visitID[mark+len(seriesMark):])
}

func (x *tx) visitOn(s Series, day lenient.Date) Visit {
	zone := x.zoneNamed(s.Zone)
	at := func(day lenient.Date, clock string, zone *time.Location) time.Time {
		t, err := lenient.ParseTime(string(day)+" "+clock, zone)
		x.check("read the times of a series", err)
		return t.In(zone)
	}
	visit := Visit{Sheet: s.Visit, Series: s.Visit.ID}
	visit.Sheet.ID = s.Visit.ID + seriesMark + string(day)
	from, to := at(day, s.From, zone), at(addDays(day, s.Nights), s.To, zone)
	if from.Format("15:04") != s.From[:5] { // the clocks have skipped its start, and it keeps its length
		to = from.Add(at(addDays(day, s.Nights), s.To, time.UTC).Sub(at(day, s.From, time.UTC)))
	}
	visit.Sheet.PlannedFrom, visit.Sheet.PlannedTo.Time = from, to
	return visit
}

// foresee returns a visit to come as its series has it.
func (x *tx) foresee(id string) (Visit, bool) {
	seriesID, day := seriesAndDay(id)
	if seriesID == "" {
		return Visit{}, false
	}
	s, found := series.get(x, seriesID)
	if !found || lenient.DateOf(noon(day)) != day || !s.has(day) {
		return Visit{}, false
	}
	if visit := x.visitOn(s, day); visit.Sheet.PlannedFrom.After(x.now) {
		visit.Canceled = x.isAway(visit.Sheet)
		return visit, true
	}
	return Visit{}, false
}

// foreseen returns a series' visits that touch a period with an end, and are not stored.
func (x *tx) foreseen(s Series, period Period) (found []Visit) {
	if period.To.IsZero() {
		return nil
	}
	first := max(addDays(x.date(period.From), -s.Nights-1), addDays(x.date(x.now), -1))
	for day := range s.between(first, x.date(period.To.Add(24*time.Hour))) {
		if id := s.Visit.ID + seriesMark + string(day); !visits.has(x, id) {
			if visit, ok := x.foresee(id); ok && period.touches(visit.Sheet) {
				found = append(found, visit)
			}
		}
	}
	return found
}

// seriesChanged follows a series, which is zero before it is added and after it is deleted.
func (x *tx) seriesChanged(old, s Series) {
	id := cmp.Or(s.Visit.ID, old.Visit.ID)
	x.announceSeries(old, s)
	if old.Visit.ID != "" {
		from, to := bounds(x, old.Visit.UserID, instant(x.now), "")
		for _, stored := range slices.Collect(visits.flushed(x, from, to)) {
			if visit, found := visits.get(x, stored.Sheet.ID); found && visit.Series == id {
				x.followSeries(s, visit)
			}
		}
	}
	x.extend(s)
}

// followSeries brings a stored visit into line, unless its time has come.
func (x *tx) followSeries(s Series, old Visit) {
	if !old.Sheet.PlannedFrom.After(x.now) || !x.visitAt(old, x.now).ActualFrom.IsZero() {
		return
	}
	_, day := seriesAndDay(old.Sheet.ID)
	if !s.has(day) {
		visitKind.delete(x, old)
	} else if visit := x.visitOn(s, day); visit.Sheet.PlannedFrom.After(x.now) {
		visit, _ = visitKind.fromSheet(x, visit, old, nil)
		if visit.Sheet.UserID == old.Sheet.UserID { // what was agreed for one day stands
			visit.MovedFrom, visit.MovedTo, visit.Dropped = old.MovedFrom, old.MovedTo, old.Dropped
		}
		visit.Canceled = visit.Canceled || !sameTimes(visit.decided(), old.decided()) && x.isAway(visit.decided())
		visitKind.store(x, old, visit, nil)
	}
}

// extend stores the visits that have come near.
func (x *tx) extend(s Series) {
	for _, visit := range x.foreseen(s, Period{x.now, x.now.AddDate(0, 0, storedDays)}) {
		visitKind.store(x, Visit{}, visit, nil)
	}
}

// Series returns a series, and its version for a form.
func (o *Office) Series(id string) (s Series, version string, err error) {
	s, err = view(o, func(x *tx) (Series, error) {
		if s, found := series.get(x, id); found {
			return s, nil
		}
		return Series{}, words.Refusal(fault.NotFound, "there is no such series")
	})
	return s, versionOf(s), err
}

// SeriesOf returns a client's series that are not over.
func (o *Office) SeriesOf(userID string) ([]Series, error) {
	return about(o, userID, func(x *tx) []Series {
		all := slices.DeleteFunc(take(series.of(x, userID), unlimited), func(s Series) bool { return s.over(x.date(x.now)) })
		slices.SortFunc(all, func(a, b Series) int { return cmp.Or(cmp.Compare(a.From, b.From), cmp.Compare(a.Visit.ID, b.Visit.ID)) })
		return all
	})
}
