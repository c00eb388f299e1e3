package intake

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"golang.org/x/text/currency"

	"github.com/carewire/carewire/office"
	"github.com/carewire/carewire/office/sheet"
	"github.com/carewire/carewire/transport/api"
)

var carePlanColumns = slices.Concat([]sheet.Column{
	sheet.Optional("id", "Nr, Nummer, N°"),
	clientColumn, clientNameColumn,
}, dateColumns, []sheet.Column{
	sheet.Required("time of day", "day time, Tageszeit, moment, moment de la journée, dagdeel"),
	sheet.Required("service", "Leistung, Maßnahme, prestation, soin, prestatie"),
	sheet.Optional("description", "Beschreibung, omschrijving"),
	sheet.Optional("status", "done, erledigt, statut"),
	sheet.Optional("status description", "reason, Grund, Begründung, motif, reden"),
})

var (
	dayTimes = sheet.NewWords(
		"morning, Morgen, morgens, früh, Vormittag, vormittags, matin, ochtend",
		"noon, midday, Mittag, mittags, midi, middag",
		"evening, Abend, abends, soir, avond")
	serviceStates = sheet.NewWords(
		"done, completed, yes, x, erledigt, erbracht, ja, oui, terminé",
		"notdone, no, nicht erledigt, nicht erbracht, nein, non",
		"planned, open, geplant, offen, prévue")
)

func addCarePlanItem(b *office.Batch, s *source) {
	s.Need("time of day", "service")
	date, pattern, recurs := readDays(s, "")
	item := api.CarePlanItem{
		UserID:  s.id("client"),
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
	if recurs {
		if item.Service.Status != "" {
			s.Refuse("status", "cannot hold for every day; give the day a row of its own")
		}
		item.ID = cmp.Or(s.Code("id"), office.Digest(item.UserID, fmt.Sprint(pattern.Days, pattern.First), string(item.DayTime), item.Service.ID))
		addRow(&b.Routines, s, office.Routine{Item: item, Pattern: pattern})
		return
	}
	item.Date = date
	if date == "" {
		s.Need("date")
	}
	item.ID = cmp.Or(s.Code("id"), office.Digest(item.UserID, string(item.Date), string(item.DayTime), item.Service.ID))
	addRow(&b.CarePlan, s, item)
}

var invoiceColumns = []sheet.Column{
	sheet.Required("id", "invoice, invoice id, invoice number, number, Nr, Nummer, Rechnung, Rechnungsnummer, Rechnungs-Nr, N°, facture, n° facture, factuurnummer"),
	clientColumn, clientNameColumn,
	sheet.Required("date", "invoice date, Datum, Rechnungsdatum, date de facture, factuurdatum"),
	sheet.Required("amount", "total, total amount, Betrag, Summe, Gesamtbetrag, Rechnungsbetrag, montant, bedrag"),
	sheet.Optional("currency", "total currency, Währung, devise, munt"),
	sheet.Optional("additional info", "info, description, Zusatzinfo, informations, Beschreibung, omschrijving"),
	sheet.Optional("file", "document, pdf, Datei, Dokument, fichier, bestand"),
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
	if s.Text("amount") == "" {
		s.Note("amount", "is empty, so the invoice is shown without one")
	}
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
	sheet.Optional("id", "Nr, Nummer, N°"),
	clientColumn, clientNameColumn,
	sheet.Required("date", "timestamp, measured, Datum, Zeitpunkt, gemessen"),
	sheet.Optional("time", "Uhrzeit, Zeit, heure, uur, tijd").OfClocks(),
	sheet.Required("type", "measurement, Typ, Art, Messung, mesure, meting"),
	sheet.Required("value", "Wert, Messwert, valeur, waarde"),
	sheet.Optional("unit", "Einheit, unité, eenheid"),
	sheet.Optional("assessment", "Bewertung, Beurteilung, évaluation, beoordeling"),
}

var (
	vitalTypes = sheet.NewWords(
		"bloodPressure, Blutdruck, RR, tension, tension artérielle, bloeddruk",
		"heartRate, pulse, Puls, Herzfrequenz, pouls, pols",
		"bloodGlucose, blood sugar, glucose, Blutzucker, BZ, glycémie, bloedsuiker",
		"weight, Gewicht, poids",
		"oxygenLevel, oxygen, oxygen saturation, SpO2, oxygène, Sauerstoff, Sauerstoffsättigung")
	assessments = sheet.NewWords("ok, normal, in Ordnung", "tooHigh, high, zu hoch, hoch, trop haut", "tooLow, low, zu niedrig, niedrig, zu tief, trop bas")

	// plausible is wide enough for each usual unit.
	plausible = map[api.VitalType][2]float64{
		api.VitalTypeBloodPressure: {50, 280}, api.VitalTypeHeartRate: {20, 250}, api.VitalTypeBloodGlucose: {0.3, 900},
		api.VitalTypeWeight: {2, 700}, api.VitalTypeOxygenLevel: {50, 100},
	}

	bloodPressure = regexp.MustCompile(`(?i)^(\d{2,3}) ?/ ?(\d{2,3}) ?(mm ?Hg)?$`)
)

func readVital(s *source) api.VitalData {
	s.Need("date", "type", "value")
	measured := s.Dated("date")
	if clock := s.When("time").Clock; clock != "" {
		measured.Clock = clock
	}
	if measured.Clock == "" {
		s.Note("date", "has no time of day, so the measurement is shown at midnight")
	}
	vital := api.VitalData{
		UserID:     s.id("client"),
		Timestamp:  s.local(measured.Time()),
		Type:       api.VitalType(s.Word("type", vitalTypes)),
		Assessment: api.Assessment(s.Word("assessment", assessments)),
	}
	vital.Value = readMeasurement(s, vital.Type)
	vital.ID = cmp.Or(s.Code("id"), office.Digest(vital.UserID, vital.Timestamp.UTC().Format(time.RFC3339Nano), string(vital.Type)))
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
	first, _, _ := strings.Cut(value, "/")
	if n, err := strconv.ParseFloat(first, 64); err == nil && (n < plausible[measured][0] || n > plausible[measured][1]) {
		s.Note("value", "%q is hardly possible; check it", s.Text("value"))
	}
	named := s.Text("unit")
	if unit != "" && named != "" && sheet.Fold(unit) != sheet.Fold(named) {
		s.Refuse("value", "is in %s, but the row's unit is %s; correct one", unit, named)
	}
	return strings.TrimSpace(value + " " + cmp.Or(named, unit))
}
