package desk

import (
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/carewire/carewire/internal/fault"
	"github.com/carewire/carewire/office"
	"github.com/carewire/carewire/transport/api"
)

const inputTime = "2006-01-02T15:04" // of an input of type datetime-local

func (d *desk) showTasks(w http.ResponseWriter, r *request) (err error) {
	const recently, maxResolved = 7 * 24 * time.Hour, 20
	var body struct{ Open, Resolved []office.Case }
	if body.Open, err = d.Office.OpenCases(maxListed); err != nil {
		return err
	}
	if body.Resolved, err = d.Office.ResolvedCases(d.Office.Now().Add(-recently), maxResolved); err != nil {
		return err
	}
	return d.render(w, r, "tasks", body, nil)
}

// taskPage is a task, and the form that decides on it.
type taskPage struct {
	office.Case
	Form form
}

func (d *desk) renderTask(w http.ResponseWriter, r *request, c office.Case, values url.Values, problem error) error {
	f, err := d.form(values, problem)
	if err != nil {
		return err
	}
	return d.render(w, r, "task", taskPage{c, f}, problem)
}

func (d *desk) showTask(w http.ResponseWriter, r *request) error {
	c, err := d.Office.Case(r.id())
	if err != nil {
		return err
	}
	if c.Amends.ID != "" && c.Amends.Status != api.TaskStatusCompleted { // the two are decided as one
		return redirect(w, r, "/task", "id", c.Amends.ID)
	}
	zone, err := d.Office.Zone()
	if err != nil {
		return err
	}
	return d.renderTask(w, r, c, proposal(c, zone), nil)
}

// proposal fills the form with what the task asks for.
func proposal(c office.Case, zone *time.Location) url.Values {
	form := url.Values{"client": {c.UserID}, "relative": {c.RequestingUserID}, "rights": {"viewCareMissions"}}
	if c.Person.Type != api.UserTypeClient && c.RequestingUserID == "" { // the relative asks, and names the client in words
		form["client"], form["relative"] = nil, form["client"]
	}
	if !c.From.IsZero() {
		form.Set("from", c.From.In(zone).Format(inputTime))
	}
	if !c.To.IsZero() {
		form.Set("to", c.To.In(zone).Format(inputTime))
	}
	return form
}

func (d *desk) decide(w http.ResponseWriter, r *request) error {
	if r.PostForm.Get("action") == "begin" {
		if err := d.Office.Begin(r.id()); err != nil {
			return err
		}
		return redirect(w, r, "/task", "id", r.id(), "done", "begun")
	}
	problem := d.resolve(r)
	if problem == nil {
		return redirect(w, r, "/", "done", "resolved")
	}
	if !fault.Final(problem) {
		return problem
	}
	c, err := d.Office.Case(r.id())
	if err != nil {
		return err
	}
	return d.renderTask(w, r, c, r.PostForm, problem)
}

func (d *desk) resolve(r *request) error {
	field := func(name string) string { return strings.TrimSpace(r.PostForm.Get(name)) }
	decision := office.Decision{
		By:         r.session.Username,
		Resolution: api.Resolution(field("action")),
		Comment:    field("comment"),
		Grant:      office.Grant{ClientID: field("client"), HelperID: field("relative"), Rights: r.PostForm["rights"]},
	}
	decision.Amendments, _ = strconv.Atoi(field("amendments")) // none if it is missing
	if !slices.Contains(decision.Resolution.Values(), field("action")) {
		return fault.New(fault.Invalid, "action: must be done, notdone or begin")
	}
	for name, into := range map[string]*time.Time{"from": &decision.From, "to": &decision.To, "until": &decision.Grant.ValidTo} {
		var err error
		if *into, err = d.moment(r, name); err != nil {
			return err
		}
	}
	return d.Office.Resolve(r.id(), decision)
}
