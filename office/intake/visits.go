package intake

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/carewire/carewire/office"
	"github.com/carewire/carewire/office/sheet"
	"github.com/carewire/carewire/transport/api"
	"github.com/carewire/carewire/transport/lenient"
)

// MaxNight is how long a visit can last that runs past midnight without saying
// so. Beyond it, an end before the start is more likely a slip.
const MaxNight = 14 * time.Hour

var visitColumns = slices.Concat([]sheet.Column{
	sheet.Optional("id", "visit, visit id, care mission id, Nr, Nummer, Einsatz-Nr, Einsatznummer, Einsatz-ID, lfd. Nr, N°, numéro"),
	clientColumn, clientNameColumn,
}, dateColumns, []sheet.Column{
	sheet.Required("from", "start, start time, planned from, von, Beginn, Startzeit, Zeit von, Uhrzeit von, de, début, heure de début, van, begin, beginuur").
		OrElse("time, Zeit, Uhrzeit, Einsatzzeit, heure, horaire, uur, tijd").OfClocks(),
	sheet.Optional("to", "end, end time, planned to, bis, Ende, Endzeit, Zeit bis, Uhrzeit bis, à, fin, heure de fin, tot, einde, einduur").OfClocks(),
	sheet.Optional("minutes", "Minuten, Min, Dauer (Min), Dauer in Minuten, durée (min), duur (min)").OrElse("duration, Dauer, durée, duur"),
	sheet.Required("subject", "title, Betreff, Titel, Einsatzart, objet, onderwerp").
		OrElse("service, Leistung, Leistungsart, Tätigkeit, Einsatz, prestation, soin, intervention, prestatie, zorg, activiteit"),
	sheet.Optional("description", "Beschreibung, omschrijving, beschrijving"),
	sheet.Optional("caregiver", "name caregiver, carer, Pflegekraft, Betreuer, Betreuerin, Mitarbeiter, Mitarbeiterin").
		OrElse("Pflegeperson, Pflegefachperson, Betreuungskraft, Heimhilfe, Mitarbeitende, MA, soignant, soignante, infirmière, intervenant, aide-soignante, verpleegkundige, zorgkundige, medewerker"),
	sheet.Optional("status", "state, statut, état"),
	sheet.Optional("cancelable", "cancellable, is cancelable, stornierbar, absagbar, annulable, annuleerbaar"),
	sheet.Optional("shiftable", "is shiftable, movable, verschiebbar, déplaçable, verplaatsbaar"),
	sheet.Optional("services", "planned services, Leistungen, geplante Leistungen, prestations, soins, prestaties").OrElse("service, Leistung, prestation, prestatie"),
	sheet.Optional("actual from", "Ist von, Ist-Beginn, début réel, werkelijk begin").OfClocks(),
	sheet.Optional("actual to", "Ist bis, Ist-Ende, fin réelle, werkelijk einde").OfClocks(),
	sheet.Optional("services done", "actual services, erbrachte Leistungen, prestations effectuées"),
	sheet.Optional("services not done", "nicht erbrachte Leistungen, prestations non effectuées"),
	sheet.Optional("exported", "exportiert, exporté"),
})

var visitStates = sheet.NewWords(
	"planned, scheduled, open, geplant, offen, prévu, prévue, planifié, gepland",
	"canceled, cancelled, abgesagt, Absage, storniert, Storno, entfallen, entfällt, ausgefallen, Ausfall, annulliert, annulé, annulée, geannuleerd",
	"completed, done, erledigt, durchgeführt, abgeschlossen, erbracht, effectué, effectuée, terminé, terminée, uitgevoerd")

func addVisit(b *office.Batch, s *source) {
	visit := api.CareMissionDetails{
		UserID:          s.id("client"),
		Subject:         s.Text("subject"),
		Description:     s.Text("description"),
		NameCareGiver:   s.Text("caregiver"),
		Status:          cmp.Or(api.CareMissionStatus(s.Word("status", visitStates)), api.CareMissionStatusPlanned),
		IsCancelable:    s.Bool("cancelable", true),
		IsShiftable:     s.Bool("shiftable", true),
		PlannedServices: readServices(s, "services", ""),
		ActualServices:  append(readServices(s, "services done", api.ResolutionDone), readServices(s, "services not done", api.ResolutionNotdone)...),
	}
	if s.Text("id") != "" {
		visit.ID = s.id("id")
	}
	s.Need("from", "subject")
	start, end := readClocks(s)
	date, pattern, recurs := readDays(s, start.Date)
	if recurs {
		addRow(&b.Series, s, readSeries(s, visit, pattern, start, end))
		return
	}
	visit.PlannedFrom, visit.PlannedTo.Time = readPlanned(s, start, end, date)
	visit.ActualFrom = readActual(s, "actual from", visit.PlannedFrom.Add(-12*time.Hour))
	visit.ActualTo.Time = readActual(s, "actual to", cmp.Or(visit.ActualFrom, visit.PlannedFrom.Add(-time.Hour)))
	planned := visit.PlannedTo.Sub(visit.PlannedFrom)
	overlong := !visit.ActualFrom.IsZero() && visit.ActualTo.Sub(visit.ActualFrom) > planned+MaxNight
	if !visit.ActualTo.IsZero() && (visit.ActualTo.Before(visit.ActualFrom) || overlong && s.When("actual to").Date == "") {
		s.Refuse("actual to", "%q must be after the start, and within a week of it; give its date if it is on a later day", s.Text("actual to"))
	}
	addRow(&b.Visits, s, office.Visit{Sheet: visit})
}

// readClocks takes the end from a span such as 8:00-9:00, if the row says no other.
func readClocks(s *source) (start, end sheet.When) {
	start, until := s.Span("from")
	if until.Clock == "" {
		return start, s.When("to")
	}
	if text := s.Text("to"); text != "" && text != s.Text("from") {
		if end, beyond := s.Span("to"); end.Clock != until.Clock || beyond.Clock != "" {
			s.Refuse("from", "%q is a span of time, and the row has another end; write one start and one end", s.Text("from"))
		}
	}
	return start, until
}

// readPlanned reads two times. A time of day alone is on date, or for the end, on the start's or the next.
func readPlanned(s *source, start, end sheet.When, date lenient.Date) (from, to time.Time) {
	from = readMoment(s, "from", start, date)
	if end.Clock == "" && end.Date == "" {
		return from, from.Add(readLength(s))
	}
	date = start.On(date).Date
	if to = readMoment(s, "to", end, date); from.IsZero() || to.IsZero() {
		return from, to
	}
	if next := s.local(end.On(nextDay(date)).Time()); end.Date == "" && start.Clock == end.Clock {
		to = next
		s.Note("to", "is the same as the start, and was taken to mean 24 hours")
	} else if end.Date == "" && to.Before(from) && next.Sub(from) <= MaxNight {
		to = next
	}
	if to.Before(from) || to.Sub(from) > office.MaxVisitLength {
		s.Refuse("to", "%q must be after the start, and within a week of it; give its date if it is on a later day", cmp.Or(s.Text("to"), s.Text("from")))
	}
	return from, to
}

var length = regexp.MustCompile(`(?i)^(?:(\d\d?):([0-5]\d)(?::00)?|(\d{1,4}) ?(?:min\pL*\.?)?)$`)

// readLength is for a row without an end. A number below 5 could be hours.
func readLength(s *source) time.Duration {
	const shortest, longest = 5, 24 * 60
	if s.Text("minutes") == "" {
		s.Need("to")
		return 0
	}
	minutes := 0
	if m := length.FindStringSubmatch(s.Text("minutes")); m != nil {
		hours, _ := strconv.Atoi(m[1]) // 0 if there are none
		minutes, _ = strconv.Atoi(m[2] + m[3])
		minutes += 60 * hours
	}
	if minutes < shortest || minutes > longest {
		s.Refuse("minutes", "%q is not a length in minutes; write it like 45 or 1:30", s.Text("minutes"))
	}
	return time.Duration(minutes) * time.Minute
}

func nextDay(date lenient.Date) lenient.Date {
	t, _ := time.Parse(time.DateOnly, string(date)) // it has been read as one
	return lenient.DateOf(t.AddDate(0, 0, 1))
}

func readMoment(s *source, column string, when sheet.When, date lenient.Date) time.Time {
	switch {
	case when.Date == "" && when.Clock == "":
		return time.Time{}
	case when.Clock == "":
		s.Refuse(column, "%q has no time of day; write it like 2027-03-01 08:30", s.Text(column))
	case when.On(date).Date == "":
		s.Refuse(column, "%q has no date; write it like 2027-03-01 08:30, or fill a column \"date\"", s.Text(column))
	}
	t := s.local(when.On(date).Time())
	switch named := len(when.Clock) > len(time.TimeOnly) && strings.ContainsAny(when.Clock, "+-zu"); {
	case s.Err() != nil || t.IsZero() || strings.HasPrefix(when.Clock, "24") || strings.HasSuffix(when.Clock, "z"):
	case named && t.Format("15:04") != when.Clock[:5]:
		s.Note(column, "%q names another time zone, and is %s here", s.Text(column), t)
	case named:
	case t.Format("15:04") != when.Clock[:5]:
		s.Note(column, "the clocks skip %q on that day, so it is %s", s.Text(column), t)
	case t.Add(time.Hour).Format("15:04") == when.Clock[:5]:
		s.Note(column, "the clocks show %q twice on that day, and the first was taken", s.Text(column))
	}
	return t
}

// readActual puts a time of day alone on the first day on which it is not before earliest.
func readActual(s *source, column string, earliest time.Time) time.Time {
	when := s.When(column)
	if when.Clock == "" || when.Date != "" {
		return readMoment(s, column, when, "")
	}
	date := lenient.DateOf(s.local(earliest))
	if when.On(date).Time().Before(earliest) {
		date = nextDay(date)
	}
	return readMoment(s, column, when, date)
}

// readSeries tries its times on a day on which no clock changes.
func readSeries(s *source, visit api.CareMissionDetails, pattern office.Pattern, start, end sheet.When) office.Series {
	const ordinaryDay = "2027-01-12"
	if strings.ContainsAny(start.Clock+end.Clock, "+-zu") {
		s.Refuse("from", "a series follows the office's clocks; write its times without a time zone")
	}
	if visit.Status == api.CareMissionStatusCompleted || len(visit.ActualServices) > 0 || s.Text("actual from")+s.Text("actual to") != "" {
		s.Refuse("status", "a whole series cannot be completed; give the visit that was made a row of its own")
	}
	if end.Date != "" && end.Date != pattern.First && end.Date != nextDay(pattern.First) {
		s.Refuse("to", "a visit of a series ends within a day; write the series' last day in a column \"until\"")
	}
	start.Date, end.Date = "", ""
	from, to := readPlanned(s, start, end, ordinaryDay)
	series := office.Series{Visit: visit, Pattern: pattern, From: from.Format("15:04"), To: to.Format("15:04"), Zone: s.reader.Zone.String()}
	if lenient.DateOf(to) != lenient.DateOf(from) {
		series.Nights = 1
	}
	return series
}

func readServices(s *source, column string, status api.Resolution) []api.Service {
	var services []api.Service
	for _, name := range s.List(column) {
		services = append(services, api.Service{ID: nameID(name), Name: name, Status: status})
	}
	return services
}
