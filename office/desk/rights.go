package desk

import (
	"net/http"
	"slices"
	"time"

	"github.com/carewire/carewire/office"
)

func (d *desk) showRights(w http.ResponseWriter, r *request) error {
	given, err := d.Office.Relatives(r.id())
	if err != nil {
		return err
	}
	zone, err := d.Office.Zone()
	if err != nil {
		return err
	}
	values := valuesOf("client", r.id(), "rights", "viewCareMissions")
	if i := slices.IndexFunc(given, func(g office.Grant) bool { return g.HelperID == r.Form.Get("relative") }); i >= 0 {
		values["relative"], values["rights"], values["version"] = []string{given[i].HelperID}, given[i].Rights, []string{given[i].Version()}
		if !given[i].ValidTo.IsZero() {
			values.Set("until", given[i].ValidTo.In(zone).Format(time.DateOnly))
		}
	}
	return d.showForm(w, r, "rights", values)
}

func (d *desk) saveRights(w http.ResponseWriter, r *request) error {
	grant := office.Grant{ClientID: r.PostForm.Get("client"), HelperID: r.PostForm.Get("relative")}
	if !r.PostForm.Has("withdraw") {
		grant.Rights = r.PostForm["rights"]
	}
	var err error
	if grant.ValidTo, err = d.moment(r, "until"); err == nil {
		err = r.office.SetRights(grant, r.PostForm.Get("version"))
	}
	if err != nil {
		return d.again(w, r, "rights", err)
	}
	return redirect(w, r, "/person", "id", grant.ClientID, "done", "saved")
}
