package office

import (
	"iter"
	"slices"
	"time"

	"github.com/carewire/carewire/office/words"
	"github.com/carewire/carewire/transport/api"
	"github.com/carewire/carewire/transport/lenient"
)

// Pattern is the days on which something recurs.
type Pattern struct {
	Days []time.Weekday `json:"days"`
	// Weeks is 1 for every week, and 2 for every second, counted from the first one that has a day.
	Weeks int `json:"weeks"`
	// First is empty in a row that names no start, and Last if there is no end.
	First lenient.Date `json:"first,omitempty"`
	Last  lenient.Date `json:"last,omitempty"`
}

// Days are counted at noon in UTC, where no clock changes.
func noon(day lenient.Date) time.Time {
	t, _ := time.Parse(time.DateOnly, string(day)) // an empty one is before all others
	return t.Add(12 * time.Hour)
}

func addDays(day lenient.Date, n int) lenient.Date { return lenient.DateOf(noon(day).AddDate(0, 0, n)) }

func monday(day lenient.Date) lenient.Date { return addDays(day, -int(noon(day).Weekday()+6)%7) }

func (p Pattern) over(today lenient.Date) bool { return p.Last != "" && p.Last < today }

func (p Pattern) has(day lenient.Date) bool {
	if day < p.First || p.over(day) || !slices.Contains(p.Days, noon(day).Weekday()) {
		return false
	}
	start := p.First
	for p.Weeks > 1 && !slices.Contains(p.Days, noon(start).Weekday()) {
		start = addDays(start, 1)
	}
	return p.Weeks <= 1 || int(noon(monday(day)).Sub(noon(monday(start))).Hours())/(7*24)%p.Weeks == 0
}

// between yields its days from one to another, for at most a few years.
func (p Pattern) between(first, final lenient.Date) iter.Seq[lenient.Date] {
	const maxDays = 5 * 366
	return func(yield func(lenient.Date) bool) {
		day := max(first, p.First)
		for n := 0; n < maxDays && day <= final && !p.over(day); n, day = n+1, addDays(day, 1) {
			if p.has(day) && !yield(day) {
				return
			}
		}
	}
}

// Rhythm words the days.
func (p Pattern) Rhythm() words.Text {
	fromMonday := slices.SortedFunc(slices.Values(p.Days), func(a, b time.Weekday) int { return int(a+6)%7 - int(b+6)%7 })
	days := words.New("every %s", api.Each(fromMonday, words.Weekday))
	if len(p.Days) == 7 {
		days = words.New("every day")
	}
	if p.Weeks > 1 {
		return words.New("%s, in one week of %d", days, p.Weeks)
	}
	return days
}

// Term words the first and the last day.
func (p Pattern) Term() words.Text {
	if p.Last == "" {
		return words.New("from %s, without an end", words.Day(noon(p.First)))
	}
	return words.New("from %s to %s", words.Day(noon(p.First)), words.Day(noon(p.Last)))
}

// start gives a row that names no start the one that it had, or today.
func (r *run) start(at source, p *Pattern, old Pattern) {
	if p.First != "" {
		return
	}
	if p.First = old.First; p.First == "" {
		p.First = r.date(r.now)
		r.note(at, "has no date, so it recurs %s, %s", p.Rhythm(), p.Term())
	}
}
