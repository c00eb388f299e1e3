package desk

import (
	"net/http"

	"github.com/carewire/carewire/office/sheet"
	"github.com/carewire/carewire/transport/api"
)

func (d *desk) showDetails(w http.ResponseWriter, r *request) error {
	if r.id() == "" {
		return d.showForm(w, r, "details", valuesOf("id", shortID("p"), "type", "client", "register", "yes"))
	}
	p, err := d.Office.Person(r.id())
	if err != nil {
		return err
	}
	return d.showForm(w, r, "details", valuesOf("id", p.ID, "version", p.Version(), "first name", p.Firstname, "last name", p.Lastname, "type", p.Role(),
		"phone", p.PhoneNumber, "phone 2", p.PhoneNumber2, "email", p.EmailAddress, "additional info", p.AdditionalInfo, "language", p.Language,
		"street", p.Address.Street, "house number", p.Address.HouseNumber, "post code", p.Address.PostCode, "city", p.Address.City, "country", p.Address.CountryCode,
		"qualifications", sheet.JoinList(api.Each(p.Qualifications, func(q api.Qualification) string { return q.Name })),
		"register", map[bool]string{true: "no", false: "yes"}[p.ContactOnly]))
}

func (d *desk) saveDetails(w http.ResponseWriter, r *request) error {
	batch, done, err := d.save(r, "people")
	switch {
	case err != nil:
		return d.again(w, r, "details", err)
	case batch.People[0].Delete:
		return redirect(w, r, "/people", "done", "erased")
	}
	return redirect(w, r, "/person", "id", batch.People[0].Record.ID, "done", done)
}

func (d *desk) setExpert(w http.ResponseWriter, r *request) error {
	if err := r.office.SetExpert(r.id(), r.PostForm.Get("expert") == "yes"); err != nil {
		return err
	}
	return redirect(w, r, "/person", "id", r.id(), "done", "saved")
}
