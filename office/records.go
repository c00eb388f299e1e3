package office

import (
	"cmp"
	"encoding/base64"
	"net/http"
	"slices"
	"strings"

	"github.com/carewire/carewire/internal/fault"
	"github.com/carewire/carewire/office/words"
	"github.com/carewire/carewire/transport/api"
)

// The records that the office only keeps and hands out.
var (
	carePlan = newTable("careplan", undoable, func(i api.CarePlanItem) place {
		return place{i.UserID, string(i.Date) + dayTimeOrder[i.DayTime], i.ID}
	})
	invoices = newTable("invoices", undoable, func(i api.Invoice) place { return place{i.UserID, string(i.Date), i.ID} })
	vitals   = newTable("vitals", undoable, func(v api.VitalData) place { return place{v.UserID, instant(v.Timestamp), v.ID} })

	dayTimeOrder = map[api.DayTime]string{api.DayTimeMorning: "1", api.DayTimeNoon: "2", api.DayTimeEvening: "3"}
)

// Routine is an item of a care plan that recurs. A row for one day counts before it.
type Routine struct {
	Item api.CarePlanItem `json:"item"` // without a date
	Pattern
}

var routines = newTable("routines", undoable, func(r Routine) place { return place{group: r.Item.UserID, id: r.Item.ID} })

var (
	carePlanKind = &kind[api.CarePlanItem]{
		table: carePlan, columns: itemColumns, title: itemTitle,
		owner: func(i api.CarePlanItem) string { return i.UserID },
		mixUp: func(x *tx, i, old api.CarePlanItem) words.Text {
			differs := i.Date != old.Date && (i.Service.ID != old.Service.ID || old.Date < x.date(x.now))
			return datedMixUp(i.ID, itemTitle(x, old), itemTitle(x, i), differs)
		},
	}
	routineKind = &kind[Routine]{
		table: routines, columns: routineColumns, telling: []string{"time of day", "weekday", "first day", "until"},
		owner: func(r Routine) string { return r.Item.UserID },
		title: func(_ *tx, r Routine) string { return r.Item.Service.Name },
		prepare: func(r *run, at source, routine, old Routine) Routine {
			r.start(at, &routine.Pattern, old.Pattern)
			return routine
		},
	}
	invoiceKind = &kind[api.Invoice]{
		table: invoices, columns: invoiceColumns, title: invoiceTitle,
		owner:  func(i api.Invoice) string { return i.UserID },
		fileID: func(i api.Invoice) string { return i.FileReferenceID },
		mixUp: func(x *tx, i, old api.Invoice) words.Text {
			return datedMixUp(i.ID, invoiceTitle(x, old), invoiceTitle(x, i), i.Date != old.Date && i.TotalAmount != old.TotalAmount)
		},
	}
	vitalKind = &kind[api.VitalData]{
		table: vitals, columns: vitalColumns, title: vitalTitle,
		owner: func(v api.VitalData) string { return v.UserID },
		mixUp: func(x *tx, v, old api.VitalData) words.Text {
			return datedMixUp(v.ID, vitalTitle(x, old), vitalTitle(x, v), !v.Timestamp.Equal(old.Timestamp) && v.Value != old.Value)
		},
	}
)

func itemTitle(_ *tx, i api.CarePlanItem) string { return i.Service.Name + ", " + string(i.Date) }

func invoiceTitle(_ *tx, i api.Invoice) string {
	return strings.TrimSpace(string(i.TotalAmount)+" "+i.TotalCurrency) + ", " + string(i.Date)
}

func vitalTitle(x *tx, v api.VitalData) string { return v.Value + ", " + x.moment(v.Timestamp) }

// routinesIn takes a period without an end to be as long as visits are stored.
func (x *tx) routinesIn(userID string, period Period, dated []api.CarePlanItem) (items []api.CarePlanItem) {
	taken := map[[3]string]bool{}
	slot := func(i api.CarePlanItem) [3]string { return [3]string{string(i.Date), string(i.DayTime), i.Service.ID} }
	for _, item := range dated {
		taken[slot(item)] = true
	}
	for routine := range routines.of(x, userID) {
		for day := range routine.between(x.date(period.From), x.date(cmp.Or(period.To, x.now.AddDate(0, 0, storedDays)))) {
			item := routine.Item
			item.ID, item.Date = item.ID+seriesMark+string(day), day
			if !taken[slot(item)] {
				items = append(items, item)
			}
		}
	}
	return items
}

// CarePlan returns a client's care plan for the days of a period.
func (o *Office) CarePlan(userID string, period Period) ([]api.CarePlanItem, error) {
	return about(o, userID, func(x *tx) []api.CarePlanItem {
		first, final := period.bounds(x.day)
		items := take(carePlan.between(x, userID, first, final), unlimited)
		items = append(items, x.routinesIn(userID, period, items)...)
		slices.SortStableFunc(items, func(a, b api.CarePlanItem) int { return cmp.Compare(carePlan.place(a).order, carePlan.place(b).order) })
		return items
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
				return fileOf(fileID, invoices.file(x, invoice.ID)), nil
			}
		}
		return api.File{}, fault.New(fault.NotFound, "fileId: this person has no such file")
	})
}

func fileOf(id string, data []byte) api.File {
	return api.File{ID: id, ContentType: http.DetectContentType(data), Data: base64.StdEncoding.EncodeToString(data)}
}
