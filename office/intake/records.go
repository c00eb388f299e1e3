package intake

import (
	"cmp"
	"regexp"
	"strings"
	"time"

	"golang.org/x/text/currency"

	"github.com/carewire/carewire/office/sheet"
	"github.com/carewire/carewire/transport/api"
)

var carePlanColumns = []sheet.Column{
	sheet.Optional("id", "Nr", "Nummer"),
	clientColumn,
	sheet.Required("date", "day", "Datum", "Tag"),
	sheet.Required("time of day", "day time", "Tageszeit"),
	sheet.Required("service", "Leistung", "Maßnahme"),
	sheet.Optional("description", "Beschreibung"),
	sheet.Optional("status", "done", "erledigt"),
	sheet.Optional("status description", "reason", "Grund", "Begründung"),
}

var (
	dayTimes = sheet.NewWords(
		"morning, Morgen, morgens, früh, Vormittag, vormittags",
		"noon, midday, Mittag, mittags",
		"evening, Abend, abends")
	serviceStates = sheet.NewWords(
		"done, completed, yes, x, erledigt, erbracht, ja",
		"notdone, no, nicht erledigt, nicht erbracht, nein",
		"planned, open, geplant, offen")
)

func readCarePlanItem(s *source) api.CarePlanItem {
	s.Need("date", "time of day", "service")
	item := api.CarePlanItem{
		UserID:  s.id("client"),
		Date:    s.Dated("date").Date,
		DayTime: api.DayTime(s.Word("time of day", dayTimes)),
		Service: api.Service{
			ID:                nameID(s.Text("service")),
			Name:              s.Text("service"),
			Description:       s.Text("description"),
			StatusDescription: s.Text("status description"),
		},
	}
	if status := s.Word("status", serviceStates); status != "planned" {
		item.Service.Status = api.Resolution(status)
	}
	item.ID = cmp.Or(s.Code("id"), digest(item.UserID, string(item.Date), string(item.DayTime), item.Service.ID))
	return item
}

var invoiceColumns = []sheet.Column{
	sheet.Required("id", "invoice", "invoice id", "invoice number", "number", "Nr", "Nummer", "Rechnung", "Rechnungsnummer", "Rechnungs-Nr"),
	clientColumn,
	sheet.Required("date", "invoice date", "Datum", "Rechnungsdatum"),
	sheet.Required("amount", "total", "total amount", "Betrag", "Summe", "Gesamtbetrag", "Rechnungsbetrag"),
	sheet.Optional("currency", "total currency", "Währung"),
	sheet.Optional("additional info", "info", "description", "Zusatzinfo", "Beschreibung"),
	sheet.Optional("file", "document", "pdf", "Datei", "Dokument"),
}

var currencySigns = map[string]string{"€": "EUR", "Euro": "EUR", "£": "GBP", "Fr.": "CHF"}

func readInvoice(s *source) api.Invoice {
	s.Need("date")
	invoice := api.Invoice{
		ID:              s.id("id"),
		UserID:          s.id("client"),
		Date:            s.Dated("date").Date,
		AdditionalInfo:  s.Text("additional info"),
		FileReferenceID: s.attach("file", append([]string{"application/pdf"}, pictureTypes...)...),
		TotalCurrency:   currencyCode(s, "currency", s.Text("currency")),
	}
	amount, sign := s.Quantity("amount")
	invoice.TotalAmount = api.Amount(amount)
	if sign == "$" && strings.HasSuffix(invoice.TotalCurrency, "D") { // the column says which dollar
		sign = ""
	}
	if beside := currencyCode(s, "amount", sign); invoice.TotalCurrency == "" {
		invoice.TotalCurrency = beside
	} else if beside != "" && beside != invoice.TotalCurrency {
		s.Refuse("amount", "is in %s, but the row's currency is %s; correct one", beside, invoice.TotalCurrency)
	}
	return invoice
}

func currencyCode(s *source, column, text string) string {
	code := cmp.Or(currencySigns[text], strings.ToUpper(sheet.Fold(text)), text)
	if _, err := currency.ParseISO(code); err != nil && text != "" {
		s.Refuse(column, "%q does not name one currency; write its three letters, such as EUR", text)
	}
	return code
}

var vitalColumns = []sheet.Column{
	sheet.Optional("id", "Nr", "Nummer"),
	clientColumn,
	sheet.Required("date", "timestamp", "measured", "Datum", "Zeitpunkt", "gemessen"),
	sheet.Optional("time", "Uhrzeit", "Zeit"),
	sheet.Required("type", "measurement", "Typ", "Art", "Messung"),
	sheet.Required("value", "Wert", "Messwert"),
	sheet.Optional("unit", "Einheit"),
	sheet.Optional("assessment", "Bewertung", "Beurteilung"),
}

var (
	vitalTypes = sheet.NewWords(
		"bloodPressure, Blutdruck, RR",
		"heartRate, pulse, Puls, Herzfrequenz",
		"bloodGlucose, blood sugar, glucose, Blutzucker, BZ",
		"weight, Gewicht",
		"oxygenLevel, oxygen, oxygen saturation, SpO2, Sauerstoff, Sauerstoffsättigung")
	assessments = sheet.NewWords("ok, normal, in Ordnung", "tooHigh, high, zu hoch, hoch", "tooLow, low, zu niedrig, niedrig, zu tief")

	bloodPressure = regexp.MustCompile(`(?i)^(\d{2,3}) ?/ ?(\d{2,3}) ?(mm ?Hg)?$`)
)

func readVital(s *source) api.VitalData {
	s.Need("date", "type", "value")
	measured := s.Dated("date")
	if clock := s.When("time").Clock; clock != "" {
		measured.Clock = clock
	}
	vital := api.VitalData{
		UserID:     s.id("client"),
		Timestamp:  s.local(measured.Time()),
		Type:       api.VitalType(s.Word("type", vitalTypes)),
		Assessment: api.Assessment(s.Word("assessment", assessments)),
	}
	vital.Value = readMeasurement(s, vital.Type)
	vital.ID = cmp.Or(s.Code("id"), digest(vital.UserID, vital.Timestamp.UTC().Format(time.RFC3339Nano), string(vital.Type)))
	return vital
}

// readMeasurement keeps the unit, because blood glucose has two in common use.
func readMeasurement(s *source, measured api.VitalType) string {
	var value, unit string
	if measured != api.VitalTypeBloodPressure {
		value, unit = s.Quantity("value")
	} else if m := bloodPressure.FindStringSubmatch(s.Text("value")); m != nil {
		value, unit = m[1]+"/"+m[2], m[3]
	} else {
		s.Refuse("value", "%q is not a blood pressure; write it like 120/80", s.Text("value"))
	}
	named := s.Text("unit")
	if unit != "" && named != "" && sheet.Fold(unit) != sheet.Fold(named) {
		s.Refuse("value", "is in %s, but the row's unit is %s; correct one", unit, named)
	}
	return strings.TrimSpace(value + " " + cmp.Or(named, unit))
}
