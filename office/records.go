package office

import (
	"encoding/base64"
	"net/http"
	"time"

	"github.com/carewire/carewire/internal/fault"
	"github.com/carewire/carewire/transport/api"
	"github.com/carewire/carewire/transport/lenient"
)

// The records that the office only keeps and hands out.
var (
	carePlan = table[api.CarePlanItem]{"careplan", func(i api.CarePlanItem) place {
		return place{i.UserID, string(i.Date) + dayTimeOrder[i.DayTime], i.ID}
	}}
	invoices = table[api.Invoice]{"invoices", func(i api.Invoice) place { return place{i.UserID, string(i.Date), i.ID} }}
	vitals   = table[api.VitalData]{"vitals", func(v api.VitalData) place { return place{v.UserID, instant(v.Timestamp), v.ID} }}

	dayTimeOrder = map[api.DayTime]string{api.DayTimeMorning: "1", api.DayTimeNoon: "2", api.DayTimeEvening: "3"}
)

// Period is a span of time, with both ends in it. A zero end is open.
type Period struct {
	From, To time.Time
}

func (p Period) bounds(order func(time.Time) string) (first, final string) {
	if !p.From.IsZero() {
		first = order(p.From)
	}
	if !p.To.IsZero() {
		final = order(p.To)
	}
	return first, final
}

func (x *tx) day(t time.Time) string { return string(lenient.DateOf(t.In(x.zone()))) }

// CarePlan returns a client's care plan for the days of a period.
func (o *Office) CarePlan(userID string, period Period) ([]api.CarePlanItem, error) {
	return about(o, userID, func(x *tx) []api.CarePlanItem {
		first, final := period.bounds(x.day)
		return take(carePlan.between(x, userID, first, final), unlimited)
	})
}

// Invoices returns a client's invoices from the days of a period.
func (o *Office) Invoices(userID string, period Period) ([]api.Invoice, error) {
	return about(o, userID, func(x *tx) []api.Invoice {
		first, final := period.bounds(x.day)
		return take(invoices.between(x, userID, first, final), unlimited)
	})
}

// VitalData returns what was measured of a client in a period.
func (o *Office) VitalData(userID string, period Period) ([]api.VitalData, error) {
	return about(o, userID, func(x *tx) []api.VitalData {
		first, final := period.bounds(instant)
		return take(vitals.between(x, userID, first, final), unlimited)
	})
}

// File returns the document of one of a client's own invoices.
func (o *Office) File(userID, fileID string) (api.File, error) {
	return view(o, func(x *tx) (api.File, error) {
		for invoice := range invoices.of(x, userID) {
			if invoice.FileReferenceID == fileID {
				return fileOf(fileID, x.read(invoices.files(), invoice.ID)), nil
			}
		}
		return api.File{}, fault.New(fault.NotFound, "fileId: this person has no such file")
	})
}

func fileOf(id string, data []byte) api.File {
	return api.File{ID: id, ContentType: http.DetectContentType(data), Data: base64.StdEncoding.EncodeToString(data)}
}
