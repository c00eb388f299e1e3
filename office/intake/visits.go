package intake

import (
	"cmp"
	"time"

	"github.com/carewire/carewire/office"
	"github.com/carewire/carewire/office/sheet"
	"github.com/carewire/carewire/transport/api"
	"github.com/carewire/carewire/transport/lenient"
)

// maxNight is how long a visit can last that runs past midnight without saying
// so. Beyond it, an end before the start is more likely a slip.
const maxNight = 14 * time.Hour

var visitColumns = []sheet.Column{
	sheet.Required("id", "visit", "visit id", "care mission id", "Nr", "Nummer", "Einsatz-Nr", "Einsatznummer", "Einsatz-ID"),
	clientColumn,
	sheet.Optional("date", "day", "Datum", "Tag"),
	sheet.Required("from", "start", "start time", "planned from", "von", "Beginn"),
	sheet.Required("to", "end", "end time", "planned to", "bis", "Ende"),
	sheet.Required("subject", "title", "Betreff", "Titel", "Einsatzart"),
	sheet.Optional("description", "Beschreibung"),
	sheet.Optional("caregiver", "name caregiver", "carer", "Pflegekraft", "Betreuer", "Betreuerin", "Mitarbeiter", "Mitarbeiterin"),
	sheet.Optional("status", "state"),
	sheet.Optional("cancelable", "cancellable", "is cancelable", "stornierbar", "absagbar"),
	sheet.Optional("shiftable", "is shiftable", "movable", "verschiebbar"),
	sheet.Optional("services", "planned services", "Leistungen", "geplante Leistungen"),
	sheet.Optional("actual from", "Ist von", "Ist-Beginn"),
	sheet.Optional("actual to", "Ist bis", "Ist-Ende"),
	sheet.Optional("services done", "actual services", "erbrachte Leistungen"),
	sheet.Optional("services not done", "nicht erbrachte Leistungen"),
}

var visitStates = sheet.NewWords(
	"planned, scheduled, open, geplant, offen",
	"canceled, cancelled, abgesagt, storniert, entfallen",
	"completed, done, erledigt, durchgeführt, abgeschlossen")

func readVisit(s *source) office.Visit {
	visit := api.CareMissionDetails{
		ID:              s.id("id"),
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
	s.Need("from", "to", "subject")
	date := s.Dated("date").Date
	visit.PlannedFrom, visit.PlannedTo.Time = readSpan(s, "from", "to", date)
	if day := lenient.DateOf(visit.PlannedFrom); date != "" && s.When("from").On(date).Date != date {
		s.Refuse("from", "is on %s, but the row's date is %s; correct one", day, date)
	}
	visit.ActualFrom, visit.ActualTo.Time = readSpan(s, "actual from", "actual to", lenient.DateOf(visit.PlannedFrom))
	return office.Visit{Sheet: visit}
}

// readSpan reads two times. A time of day alone is on date, or for the end, on the start's.
func readSpan(s *source, fromColumn, toColumn string, date lenient.Date) (from, to time.Time) {
	start, end := s.When(fromColumn), s.When(toColumn)
	if from = readMoment(s, fromColumn, start, date); !from.IsZero() {
		date = start.On(date).Date
	}
	to = readMoment(s, toColumn, end, date)
	if from.IsZero() || to.IsZero() {
		return from, to
	}
	if to.Before(from) && end.Date == "" {
		if morning := s.local(end.On(lenient.DateOf(from.AddDate(0, 0, 1))).Time()); morning.Sub(from) <= maxNight {
			to = morning
		}
	}
	if to.Before(from) || to.Sub(from) > office.MaxVisitLength {
		s.Refuse(toColumn, "%q must be after the start, and within a week of it; give its date if it is on a later day", s.Text(toColumn))
	}
	return from, to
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
	return s.local(when.On(date).Time())
}

func readServices(s *source, column string, status api.Resolution) []api.Service {
	var services []api.Service
	for _, name := range s.List(column) {
		services = append(services, api.Service{ID: nameID(name), Name: name, Status: status})
	}
	return services
}
