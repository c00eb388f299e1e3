package desk

import (
	"cmp"
	"net/http"
	"slices"
	"time"

	"github.com/carewire/carewire/internal/fault"
	"github.com/carewire/carewire/office"
	"github.com/carewire/carewire/office/words"
)

// day is the one that a page is about: today, unless its address names another.
type day struct {
	office.Period
	Before, After time.Time
	IsToday       bool
}

func (d *desk) dayOf(r *request) (day, error) {
	zone, err := d.Office.Zone()
	if err != nil {
		return day{}, err
	}
	today := d.Office.Now().In(zone).Format(time.DateOnly)
	named := cmp.Or(r.Form.Get("day"), today)
	start, err := time.ParseInLocation(time.DateOnly, named, zone)
	if err != nil {
		return day{}, words.Refusal(fault.Invalid, "there is no such day")
	}
	after := start.AddDate(0, 0, 1)
	return day{office.Period{From: start, To: after.Add(-time.Millisecond)}, start.AddDate(0, 0, -1), after, named == today}, nil
}

func (d day) Weekday() words.Text { return words.Weekday(d.From.Weekday()) }

// round is one carer's visits.
type round struct {
	Name  string // empty for those that have no carer
	Carer office.Person
	Calls []office.Call
}

type boardPage struct {
	day
	Rounds []round
	// Tasks await a decision, and Overdue are the visits of today that have no task yet.
	Tasks   []office.Case
	Overdue []office.Call
	// Heard says that Carewire answers, and Live that carers record their visits.
	Heard, Live bool
}

func (d *desk) showBoard(w http.ResponseWriter, r *request) (err error) {
	var p boardPage
	if p.day, err = d.dayOf(r); err != nil {
		return err
	}
	limits, heard := d.limits(r)
	p.Heard, p.Live = heard, limits != office.Limits{}
	calls, planErr := d.Office.Plan(p.Period, limits)
	open, openErr := d.Office.OpenCases(maxListed)
	resolved, resolvedErr := d.Office.ResolvedCases(p.Before, maxListed)
	if err := cmp.Or(planErr, openErr, resolvedErr); err != nil {
		return err
	}
	p.Tasks, p.Rounds = open, roundsOf(calls)
	cases := slices.Concat(open, resolved)
	for _, call := range calls {
		raised := func(c office.Case) bool { return c.AboutArrival() && c.CareMissionID == call.Visit.ID }
		if p.IsToday && call.NeedsAttention() && !slices.ContainsFunc(cases, raised) {
			p.Overdue = append(p.Overdue, call)
		}
	}
	return d.render(w, r, "board", p, nil)
}

func (p boardPage) Count(openTasks int) int { return openTasks + len(p.Overdue) }

// roundsOf puts first the visits that are on nobody's round.
func roundsOf(calls []office.Call) (rounds []round) {
	for _, call := range calls {
		i := slices.IndexFunc(rounds, func(r round) bool { return r.Name == call.Visit.NameCareGiver && r.Carer.ID == call.Carer.ID })
		if i < 0 {
			i, rounds = len(rounds), append(rounds, round{Name: call.Visit.NameCareGiver, Carer: call.Carer})
		}
		rounds[i].Calls = append(rounds[i].Calls, call)
	}
	slices.SortStableFunc(rounds, func(a, b round) int {
		return cmp.Or(cmp.Compare(a.Carer.Lastname, b.Carer.Lastname), cmp.Compare(a.Name, b.Name))
	})
	return rounds
}
