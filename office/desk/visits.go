package desk

import (
	"cmp"
	"fmt"
	"net/http"
	"net/url"
	"time"

	"github.com/carewire/carewire/internal/fault"
	"github.com/carewire/carewire/office"
	"github.com/carewire/carewire/office/intake"
	"github.com/carewire/carewire/office/sheet"
	"github.com/carewire/carewire/office/words"
	"github.com/carewire/carewire/transport/api"
)

type visitPage struct {
	office.Call
	Form form
}

func (d *desk) showVisit(w http.ResponseWriter, r *request) error {
	limits, _ := d.limits(r)
	call, err := d.Office.Call(r.id(), limits)
	if err != nil {
		return err
	}
	f, err := d.form(valuesOf("caregiver", cmp.Or(call.Carer.ID, call.Plan.NameCareGiver)), nil)
	if err != nil {
		return err
	}
	return d.render(w, r, "visit", visitPage{call, f}, nil)
}

func (d *desk) planValues(visit api.CareMissionDetails, version string) (url.Values, error) {
	carer, err := d.Office.CarerID(visit.NameCareGiver)
	return valuesOf("id", visit.ID, "version", version, "client", visit.UserID, "subject", visit.Subject, "description", visit.Description,
		"caregiver", cmp.Or(carer, visit.NameCareGiver),
		"services", sheet.JoinList(api.Each(visit.PlannedServices, func(s api.Service) string { return s.Name }))), err
}

// showPlan is the form of a visit or a series, or of a new one that can become either.
func (d *desk) showPlan(w http.ResponseWriter, r *request) error {
	of, err := d.dayOf(r)
	if err != nil {
		return err
	}
	values := valuesOf("id", shortID("v"), "client", r.Form.Get("client"), "date", of.From.Format(time.DateOnly))
	switch {
	case r.Form.Has("visit"):
		values, err = d.visitValues(r.Form.Get("visit"), of.From.Location())
	case r.Form.Has("series"):
		values, err = d.seriesValues(r.Form.Get("series"))
	}
	if err != nil {
		return err
	}
	return d.showForm(w, r, "plan", values)
}

func (d *desk) visitValues(id string, zone *time.Location) (url.Values, error) {
	call, err := d.Office.Call(id, office.Limits{})
	if err != nil {
		return nil, err
	}
	values, err := d.planValues(call.Plan, call.Version)
	from, to := call.Plan.PlannedFrom.In(zone), call.Plan.PlannedTo.In(zone)
	values.Set("date", from.Format(time.DateOnly))
	values.Set("from", from.Format("15:04"))
	values.Set("to", to.Format("15:04"))
	if to.Sub(from) > intake.MaxNight || to.Equal(from) {
		values.Set("end date", to.Format(time.DateOnly))
	}
	return values, err
}

func (d *desk) seriesValues(id string) (url.Values, error) {
	s, version, err := d.Office.Series(id)
	if err != nil {
		return nil, err
	}
	values, err := d.planValues(s.Visit, version)
	values.Set("date", string(s.First))
	values.Set("until", string(s.Last))
	values.Set("from", s.From)
	values.Set("to", s.To)
	values.Set("repeat", everyWeeks(s.Weeks))
	values["weekday"] = api.Each(s.Days, time.Weekday.String)
	return values, err
}

// everyWeeks is a repetition as a spreadsheet would have it.
func everyWeeks(weeks int) string { return fmt.Sprintf("every %d weeks", weeks) }

func (form) Weekdays() []string {
	return []string{"Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"}
}

// Intervals are the values of a series' repetition, in order of their weeks.
func (form) Intervals() (intervals []choice) {
	const longest = 8
	for weeks := 1; weeks <= longest; weeks++ {
		intervals = append(intervals, choice{Value: everyWeeks(weeks), Label: fmt.Sprint(weeks)})
	}
	return intervals
}

// savedBefore is true of the form for something new to which the browser's Back has led.
func (d *desk) savedBefore(r *request) bool {
	_, noVisit := d.Office.Visit(r.PostForm.Get("id"))
	_, _, noSeries := d.Office.Series(r.PostForm.Get("id"))
	return r.PostForm.Get("version") == "" && (noVisit == nil || noSeries == nil)
}

func (d *desk) savePlan(w http.ResponseWriter, r *request) error {
	batch, done, err := d.save(r, "visits")
	switch {
	case err != nil && r.PostForm.Has("quick"): // it has no fields to correct
		return err
	case err != nil && d.savedBefore(r):
		r.PostForm.Set("id", shortID("v"))
		return d.again(w, r, "plan", words.Refusal(fault.Conflict, "this form has been saved once already; save it again to plan one more, or open what was saved to change that"))
	case err != nil:
		return d.again(w, r, "plan", err)
	case len(batch.Series) > 0:
		return redirect(w, r, "/person", "id", batch.Series[0].Record.Visit.UserID, "done", done)
	}
	return redirect(w, r, "/visit", "id", batch.Visits[0].Record.Sheet.ID, "done", done)
}
