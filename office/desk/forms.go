package desk

import (
	"errors"
	"math"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/carewire/carewire/internal/fault"
	"github.com/carewire/carewire/office"
	"github.com/carewire/carewire/office/intake"
	"github.com/carewire/carewire/office/sheet"
	"github.com/carewire/carewire/office/words"
	"github.com/carewire/carewire/transport/api"
	"github.com/carewire/carewire/transport/lenient"
)

// A form's fields are named as the columns of a spreadsheet, and it is read and stored as a row of one.

// form is a record that is being added or changed.
type form struct {
	url.Values
	// Suspicious says that it must be sent again with a tick.
	Suspicious bool
	people     []office.Person
}

func (d *desk) form(values url.Values, problem error) (f form, err error) {
	refused := refusedBy(problem)
	f = form{Values: values, Suspicious: refused != nil && refused.Suspicious}
	f.people, err = d.Office.FindPeople("", math.MaxInt)
	return f, err
}

func refusedBy(problem error) *office.Refused {
	refused, _ := errors.AsType[*office.Refused](problem)
	return refused
}

// IsNew reports whether the record is still to be added.
func (f form) IsNew() bool { return f.Get("version") == "" }

func (f form) Chosen(field, value string) bool { return slices.Contains(f.Values[field], value) }

func (form) Rights() []api.RightUpdate { return office.Rights }

type choice struct {
	Value, Label string
	Selected     bool
}

// Choices lists by name who can fill a field, because a slip in a typed id would open a stranger's records.
func (f form) Choices(field string) (choices []choice) {
	chosen := f.Get(field)
	for _, person := range f.people {
		fits := map[string]bool{
			"client":    person.Type == api.UserTypeClient,
			"relative":  !person.ContactOnly, // a client can be a relative too
			"caregiver": person.Type == api.UserTypeEmployee,
		}
		if fits[field] || person.ID == chosen {
			choices = append(choices, choice{person.ID, person.Lastname + ", " + person.Firstname + " (" + person.ID + ")", person.ID == chosen})
		}
	}
	if field == "caregiver" && chosen != "" && !slices.ContainsFunc(choices, func(c choice) bool { return c.Selected }) {
		choices = append(choices, choice{chosen, chosen, true}) // as the spreadsheet calls them
	}
	return choices
}

// shortID is for a record that is added at the desk. No spreadsheet will have it.
func shortID(prefix string) string {
	const letters = 6
	id := office.NewID()
	return prefix + "-" + id[len(id)-letters:]
}

// save stores a form as a row of a kind of file. Its result says which confirmation fits.
func (d *desk) save(r *request, kind string) (_ *office.Batch, done string, _ error) {
	zone, err := d.Office.Zone()
	if err != nil {
		return nil, "", err
	}
	fields := map[string]string{}
	for _, column := range intake.ColumnNames() {
		if r.PostForm.Has(column) {
			fields[column] = strings.Trim(strings.Join(r.PostForm[column], ","), ",")
		}
	}
	if lastDay := r.PostForm.Get("end date"); lastDay != "" {
		fields["to"] = lastDay + " " + fields["to"]
	}
	batch, err := (&intake.Reader{Options: sheet.Options{Zone: zone}}).ReadForm(kind, fields)
	if err != nil {
		return nil, "", err
	}
	batch.Version, batch.Confirm = r.PostForm.Get("version"), r.PostForm.Has("confirm")
	result, err := r.office.Import(r.Context(), batch, func(int) {})
	if slices.ContainsFunc(result.Messages, func(m office.Message) bool { return m.Notification != nil }) {
		return batch, "told", err
	}
	return batch, "saved", err
}

// again shows a form with what is wrong in it.
func (d *desk) again(w http.ResponseWriter, r *request, name string, problem error) error {
	if !fault.Final(problem) {
		return problem
	}
	f, err := d.form(r.PostForm, problem)
	if err != nil {
		return err
	}
	return d.render(w, r, name, f, problem)
}

func (d *desk) showForm(w http.ResponseWriter, r *request, name string, values url.Values) error {
	f, err := d.form(values, nil)
	if err != nil {
		return err
	}
	return d.render(w, r, name, f, nil)
}

func valuesOf(pairs ...string) url.Values {
	values := url.Values{}
	for ; len(pairs) >= 2; pairs = pairs[2:] {
		values.Set(pairs[0], pairs[1])
	}
	return values
}

// moment reads a field that may be empty. A date alone lasts through that day.
func (d *desk) moment(r *request, field string) (time.Time, error) {
	text := strings.TrimSpace(r.PostForm.Get(field))
	zone, err := d.Office.Zone()
	if text == "" || err != nil {
		return time.Time{}, err
	}
	end, err := lenient.ParseEnd(text, zone)
	if err != nil {
		return time.Time{}, words.Refusal(fault.Invalid, "%s: %s", words.Term(field), words.New("is not a date and time that exists"))
	}
	return end.Time, nil
}
