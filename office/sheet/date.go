package sheet

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"golang.org/x/text/width"

	"github.com/carewire/carewire/office/words"
	"github.com/carewire/carewire/transport/lenient"
)

// The values of [Options.DateOrder].
const (
	DayFirst   = "dmy"
	MonthFirst = "mdy"
)

// When is what a cell says about a time. Either part may be missing.
type When struct {
	Date  lenient.Date
	Clock string // as 08:30:00, with its offset if it names one

	zone    *time.Location
	until   string         // the end of a range of times
	weekday []time.Weekday // as written before the date
	dotted  bool           // it may be a number of hours
}

const endOfDay = "24:00:00"

// On returns the same time of day, on date if it has no date of its own.
func (w When) On(date lenient.Date) When {
	w.Date = cmp.Or(w.Date, date)
	return w
}

// Time returns the moment, or the first one of a date alone. It is zero without a date.
func (w When) Time() time.Time {
	if w.Clock == endOfDay && w.Date != "" {
		return When{Date: w.Date, zone: w.zone}.Time().AddDate(0, 0, 1)
	}
	t, _ := lenient.ParseTime(string(w.Date)+" "+w.Clock, w.zone) // both parts have been checked
	return t
}

// End is [When.Time], except that a date alone lasts through that day.
func (w When) End() time.Time {
	end, _ := lenient.ParseEnd(string(w.Date)+" "+w.Clock, w.zone)
	return end.Time
}

// When reads a date, a time of day, or both.
func (r *Row) When(column string) When {
	when, until := r.Span(column)
	if until.Clock != "" {
		r.Refuse(column, "%q is a span of time; write one time of day", r.Text(column))
	}
	return when
}

// Span is [Row.When] for a cell that may also say until when, as 8:00-9:00 does.
func (r *Row) Span(column string) (when, until When) {
	text := r.Text(column)
	if text == "" {
		return When{}, When{}
	}
	when, known := r.sheet.whens[text]
	if !known {
		var err error
		if when, err = parseWhen(text, r.sheet.options); err != nil {
			r.Refuse(column, "%q %v", text, err)
			return When{}, When{}
		}
		r.sheet.whens[text] = when
	}
	if when.dotted && !r.sheet.hasDottedClocks() {
		r.Refuse(column, "%q may be a time or a number of hours; write it with a colon, like 08:30", text)
	} else if when.dotted {
		r.Note(column, "%q was read as the time of day %s", text, when.Clock[:5])
	}
	if when.weekday != nil && when.Date != "" && !slices.Contains(when.weekday, when.Time().Weekday()) {
		r.Note(column, "%q is a %s; the date was taken, and not the weekday", text, words.Weekday(when.Time().Weekday()))
	}
	return when, When{Clock: when.until, zone: when.zone}
}

// Dated is [Row.When] for a cell that must have a date, unless it is empty.
func (r *Row) Dated(column string) When {
	when := r.When(column)
	if when.Clock != "" && when.Date == "" {
		r.Refuse(column, "%q has no date; write it like 2027-03-01", r.Text(column))
	}
	return when
}

// Caption returns the date that stands alone in a row above this one. found says
// that this row is the first below some caption, with a date or without.
func (r *Row) Caption() (date lenient.Date, found bool) {
	if r.record.caption == "" {
		return "", false
	}
	when, _ := parseWhen(strings.TrimRight(r.record.caption, ": "), r.sheet.options)
	return when.Date, true
}

var (
	firstWord = regexp.MustCompile(`^(\pL+)[., ]+`)

	yearFirst  = regexp.MustCompile(`^(\d{4})[-/.](\d\d?)[-/.](\d\d?)`)
	compact    = regexp.MustCompile(`^(20\d\d)(\d\d)(\d\d)\b`)
	yearLast   = regexp.MustCompile(`^(\d\d?)([-/.]) ?(\d\d?)[-/.] ?(\d{4}|\d\d)`)
	dayAndName = regexp.MustCompile(`^(\d\d?)(?:st|nd|rd|th|er)?[-. ]*(\pL{3,})[-., ]*(\d{4}|\d\d\b)`)
	nameAndDay = regexp.MustCompile(`^(\pL{3,})[. ]+(\d\d?)(?:st|nd|rd|th)?[, ]+(\d{4})`)
	serial     = regexp.MustCompile(`^(\d{5}([.,]\d+)?|0[.,]\d{3,})$`)

	months = NewWords(
		"1, jan, january, januar, jän, jänner, janv, janvier, januari", "2, feb, february, februar, feber, févr, février, februari",
		"3, mar, march, mär, mrz, märz, mars, mrt, maart", "4, apr, april, avr, avril", "5, may, mai, mei", "6, jun, june, juni, juin",
		"7, jul, july, juli, juil, juillet", "8, aug, august, août, augustus", "9, sep, sept, september, septembre",
		"10, oct, october, okt, oktober, octobre", "11, nov, november, novembre", "12, dec, december, dez, dezember, décembre")

	errNotATime = words.New("is not a date or time; write it like 2027-03-01, 01.03.2027 08:30 or 08:30")
	errNoSuch   = words.New("is not a date and time that exists")
)

func parseWhen(text string, options Options) (When, error) {
	text = strings.ToLower(width.Fold.String(text))
	if serial.MatchString(text) { // its first day differs between spreadsheets
		return When{}, words.New("is a spreadsheet's serial number; format the column as a date or time, and save the file again")
	}
	when := When{zone: options.Zone}
	if m := firstWord.FindStringSubmatch(text); m != nil && !nameAndDay.MatchString(text) {
		for _, names := range dayNames {
			when.weekday = append(when.weekday, parseDays(m[1:], names)...)
		}
		if when.weekday != nil {
			text = text[len(m[0]):]
		}
	}
	date, rest, err := cutDate(text, options.DateOrder)
	if err != nil {
		return When{}, err
	}
	when.Date = date
	clockText := strings.TrimLeft(rest, "t, ")
	if date != "" && rest != "" && clockText == rest { // nothing separates it from the date
		return When{}, errNotATime
	}
	if clockText != "" || date == "" {
		if err := when.readClocks(clockText, strings.HasPrefix(rest, "t")); err != nil {
			return When{}, err
		}
	}
	if when.On("2000-01-01").Time().Year() < 1900 || when.until != "" && (When{Date: "2000-01-01", Clock: when.until, zone: when.zone}).Time().IsZero() {
		return When{}, errNoSuch
	}
	return when, nil
}

// cutDate takes the date, if there is one, off the front of text.
func cutDate(text, order string) (date lenient.Date, rest string, err error) {
	var whole, year, month, day string
	if m := yearFirst.FindStringSubmatch(text); m != nil {
		whole, year, month, day = m[0], m[1], m[2], m[3]
	} else if m := compact.FindStringSubmatch(text); m != nil {
		whole, year, month, day = m[0], m[1], m[2], m[3]
	} else if m := yearLast.FindStringSubmatch(text); m != nil {
		whole, year = m[0], m[4]
		day, month, err = dayAndMonth(m[1], m[2], m[3], year, order)
	} else if m := dayAndName.FindStringSubmatch(text); m != nil {
		whole, year, month, day = m[0], m[3], months.Meaning(m[2]), m[1]
	} else if m := nameAndDay.FindStringSubmatch(text); m != nil {
		whole, year, month, day = m[0], m[3], months.Meaning(m[1]), m[2]
	} else {
		return "", text, nil
	}
	if len(year) == 2 {
		year = "20" + year
	}
	return lenient.Date(fmt.Sprintf("%s-%02d-%02d", year, number(month), number(day))), text[len(whole):], err
}

// dayAndMonth orders the two numbers before a year. Nobody who writes dots puts
// the month first.
func dayAndMonth(first, separator, second, year, order string) (day, month string, err error) {
	switch {
	case order == MonthFirst && separator != ".":
		return second, first, nil
	case order == DayFirst || separator == ".":
		return first, second, nil
	case len(year) == 2: // the first number may be the year as well
	case number(first) > 12 || number(first) == number(second):
		return first, second, nil
	case number(second) > 12:
		return second, first, nil
	}
	return "", "", words.New("is ambiguous: the day or the month may come first; say which with --date-order dmy or --date-order mdy")
}

func number(digits string) int {
	n, _ := strconv.Atoi(digits)
	return n
}
