package office

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/carewire/carewire/office/sheet"
	"github.com/carewire/carewire/transport/api"
	"github.com/carewire/carewire/transport/lenient"
)

// This file says which value of a record each column of a spreadsheet holds.

// field is a column that is one value.
func field[T, V any](name string, of func(*T) *V, show func(*tx, V) string) column[T] {
	return column[T]{
		name: name,
		show: func(x *tx, record T) string { return show(x, *of(&record)) },
		keep: func(record *T, old T) { *of(record) = *of(&old) },
	}
}

func text[T any, V ~string](name string, of func(*T) *V) column[T] {
	return field(name, of, func(_ *tx, value V) string { return string(value) })
}

// fixed is a column that says which record a row is about.
func fixed[T any](c column[T]) column[T] {
	c.keep = nil
	return c
}

// within gives a record the columns of a part of it.
func within[T, P any](part func(*T) *P, columns ...column[P]) []column[T] {
	return api.Each(columns, func(c column[P]) column[T] {
		outer := column[T]{name: c.name, show: func(x *tx, record T) string { return c.show(x, *part(&record)) }}
		if c.keep != nil {
			outer.keep = func(record *T, old T) { c.keep(part(record), *part(&old)) }
		}
		return outer
	})
}

func yesOrNo(_ *tx, value bool) string {
	if value {
		return "yes"
	}
	return "no"
}

func (x *tx) moment(t time.Time) string {
	if t.IsZero() {
		return ""
	}
	return strings.TrimSuffix(t.In(x.zone()).Format("2006-01-02 15:04:05.999"), ":00")
}

func serviceNames(services []api.Service, status api.Resolution) string {
	var names []string
	for _, service := range services {
		if service.Status == status {
			names = append(names, service.Name)
		}
	}
	return sheet.JoinList(names)
}

// servicesColumn is those of the actual services that were done, or that were not.
func servicesColumn(name string, status api.Resolution) column[details] {
	return column[details]{
		name: name,
		show: func(_ *tx, d details) string { return serviceNames(d.ActualServices, status) },
		keep: func(d *details, old details) {
			kept := slices.DeleteFunc(slices.Clone(old.ActualServices), func(s api.Service) bool { return s.Status != status })
			others := slices.DeleteFunc(slices.Clone(d.ActualServices), func(s api.Service) bool { return s.Status == status })
			d.ActualServices = slices.Concat(others, kept)
			slices.SortStableFunc(d.ActualServices, func(a, b api.Service) int { return cmp.Compare(a.Status, b.Status) })
		},
	}
}

// planColumns are those that a visit and a series share.
var planColumns = []column[details]{
	fixed(text("client", func(d *details) *string { return &d.UserID })),
	text("subject", func(d *details) *string { return &d.Subject }),
	text("description", func(d *details) *string { return &d.Description }),
	field("caregiver", func(d *details) *string { return &d.NameCareGiver }, (*tx).carerName),
	text("status", func(d *details) *api.CareMissionStatus { return &d.Status }),
	field("cancelable", func(d *details) *bool { return &d.IsCancelable }, yesOrNo),
	field("shiftable", func(d *details) *bool { return &d.IsShiftable }, yesOrNo),
	field("services", func(d *details) *[]api.Service { return &d.PlannedServices }, func(_ *tx, s []api.Service) string { return serviceNames(s, "") }),
}

var visitColumns = within(func(v *Visit) *details { return &v.Sheet }, slices.Concat(planColumns, []column[details]{
	fixed(field("from", func(d *details) *time.Time { return &d.PlannedFrom }, (*tx).moment)),
	fixed(field("to", func(d *details) *time.Time { return &d.PlannedTo.Time }, (*tx).moment)),
	field("actual from", func(d *details) *time.Time { return &d.ActualFrom }, (*tx).moment),
	field("actual to", func(d *details) *time.Time { return &d.ActualTo.Time }, (*tx).moment),
	servicesColumn("services done", api.ResolutionDone),
	servicesColumn("services not done", api.ResolutionNotdone),
})...)

var patternColumns = []column[Pattern]{
	field("weekday", func(p *Pattern) *[]time.Weekday { return &p.Days }, func(_ *tx, days []time.Weekday) string {
		return strings.Join(api.Each(days, time.Weekday.String), "; ")
	}),
	field("repeat", func(p *Pattern) *int { return &p.Weeks }, func(_ *tx, weeks int) string { return fmt.Sprint(weeks) }),
	text("first day", func(p *Pattern) *lenient.Date { return &p.First }),
	text("until", func(p *Pattern) *lenient.Date { return &p.Last }),
}

var seriesColumns = slices.Concat(
	within(func(s *Series) *details { return &s.Visit }, planColumns...),
	within(func(s *Series) *Pattern { return &s.Pattern }, patternColumns...),
	[]column[Series]{{
		name: "time",
		show: func(_ *tx, s Series) string { return s.Hours() },
		keep: func(s *Series, old Series) { s.From, s.To, s.Nights = old.From, old.To, old.Nights },
	}},
)

// addressPart is one that a row may have given within its street, and that does not follow a person to another street.
func addressPart(name string, of func(*api.Address) *string) column[Person] {
	c := text(name, func(p *Person) *string { return of(&p.Address) })
	c.keep = func(p *Person, old Person) {
		if p.Address.Street == old.Address.Street || name != "house number" && *of(&p.Address) == "" {
			*of(&p.Address) = *of(&old.Address)
		}
	}
	return c
}

var personColumns = []column[Person]{
	text("first name", func(p *Person) *string { return &p.Firstname }),
	text("last name", func(p *Person) *string { return &p.Lastname }),
	{
		name: "type",
		show: func(_ *tx, p Person) string { return p.Role() },
		keep: func(p *Person, old Person) { p.Type, p.Expert = old.Type, old.Expert },
	},
	text("phone", func(p *Person) *string { return &p.PhoneNumber }),
	text("phone 2", func(p *Person) *string { return &p.PhoneNumber2 }),
	text("email", func(p *Person) *string { return &p.EmailAddress }),
	text("street", func(p *Person) *string { return &p.Address.Street }),
	addressPart("house number", func(a *api.Address) *string { return &a.HouseNumber }),
	addressPart("post code", func(a *api.Address) *string { return &a.PostCode }),
	addressPart("city", func(a *api.Address) *string { return &a.City }),
	addressPart("country", func(a *api.Address) *string { return &a.CountryCode }),
	field("qualifications", func(p *Person) *[]api.Qualification { return &p.Qualifications }, func(_ *tx, all []api.Qualification) string {
		return sheet.JoinList(api.Each(all, func(q api.Qualification) string { return q.Name }))
	}),
	text("additional info", func(p *Person) *string { return &p.AdditionalInfo }),
	text("picture", func(p *Person) *string { return &p.PictureID }),
	field("register", func(p *Person) *bool { return &p.ContactOnly }, func(x *tx, only bool) string { return yesOrNo(x, !only) }),
	text("language", func(p *Person) *string { return &p.Language }),
}

var grantColumns = []column[Grant]{
	field("rights", func(g *Grant) *[]string { return &g.Rights }, func(_ *tx, rights []string) string {
		return cmp.Or(strings.Join(slices.Sorted(slices.Values(rights)), "; "), "none")
	}),
	field("valid to", func(g *Grant) *time.Time { return &g.ValidTo }, (*tx).moment),
}

var itemColumns = []column[api.CarePlanItem]{
	fixed(text("client", func(i *api.CarePlanItem) *string { return &i.UserID })),
	fixed(text("date", func(i *api.CarePlanItem) *api.Date { return &i.Date })),
	fixed(text("time of day", func(i *api.CarePlanItem) *api.DayTime { return &i.DayTime })),
	fixed(text("service", func(i *api.CarePlanItem) *string { return &i.Service.Name })),
	text("description", func(i *api.CarePlanItem) *string { return &i.Service.Description }),
	text("status", func(i *api.CarePlanItem) *api.Resolution { return &i.Service.Status }),
	text("status description", func(i *api.CarePlanItem) *string { return &i.Service.StatusDescription }),
}

var routineColumns = slices.Concat(
	within(func(r *Routine) *api.CarePlanItem { return &r.Item }, itemColumns...),
	within(func(r *Routine) *Pattern { return &r.Pattern }, patternColumns...),
)

var invoiceColumns = []column[api.Invoice]{
	fixed(text("client", func(i *api.Invoice) *string { return &i.UserID })),
	fixed(text("date", func(i *api.Invoice) *api.Date { return &i.Date })),
	fixed(text("amount", func(i *api.Invoice) *api.Amount { return &i.TotalAmount })),
	{
		name: "currency",
		show: func(_ *tx, i api.Invoice) string { return i.TotalCurrency },
		keep: func(i *api.Invoice, old api.Invoice) { i.TotalCurrency = cmp.Or(i.TotalCurrency, old.TotalCurrency) }, // the amount may name it
	},
	text("additional info", func(i *api.Invoice) *string { return &i.AdditionalInfo }),
	text("file", func(i *api.Invoice) *string { return &i.FileReferenceID }),
}

var vitalColumns = []column[api.VitalData]{
	fixed(text("client", func(v *api.VitalData) *string { return &v.UserID })),
	fixed(field("time", func(v *api.VitalData) *time.Time { return &v.Timestamp }, (*tx).moment)),
	fixed(text("type", func(v *api.VitalData) *api.VitalType { return &v.Type })),
	fixed(text("value", func(v *api.VitalData) *string { return &v.Value })),
	{
		name: "unit",
		show: func(*tx, api.VitalData) string { return "" }, // it is part of the value
		keep: func(v *api.VitalData, old api.VitalData) {
			if strings.HasPrefix(old.Value, v.Value+" ") {
				v.Value = old.Value
			}
		},
	},
	{
		name: "assessment",
		show: func(_ *tx, v api.VitalData) string { return string(v.Assessment) },
		keep: func(v *api.VitalData, old api.VitalData) {
			if v.Value == old.Value { // it says nothing of another
				v.Assessment = old.Assessment
			}
		},
	},
}
