package sheet

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"

	"golang.org/x/text/width"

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

	zone *time.Location
}

// On returns the same time of day, on date if it has no date of its own.
func (w When) On(date lenient.Date) When {
	w.Date = cmp.Or(w.Date, date)
	return w
}

// Time returns the moment, or the first one of a date alone. It is zero without a date.
func (w When) Time() time.Time {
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
	text := r.Text(column)
	if text == "" {
		return When{}
	}
	if when, known := r.sheet.whens[text]; known {
		return when
	}
	when, err := parseWhen(text, r.sheet.options)
	if err != nil {
		r.Refuse(column, "%q %v", text, err)
		return When{}
	}
	r.sheet.whens[text] = when
	return when
}

// Dated is [Row.When] for a cell that must have a date, unless it is empty.
func (r *Row) Dated(column string) When {
	when := r.When(column)
	if when.Clock != "" && when.Date == "" {
		r.Refuse(column, "%q has no date; write it like 2027-03-01", r.Text(column))
	}
	return when
}

var (
	weekday = regexp.MustCompile(`^(?:(?:mon|diens|donners|frei|sams|sonn)tag|mittwoch|(?:mon|tues|wednes|thurs|fri|satur|sun)day|` +
		`mon|tue|wed|thu|fri|sat|sun|mo|di|mi|do|fr|sa|so)\b[., ]*`)

	yearFirst  = regexp.MustCompile(`^(\d{4})[-/.](\d\d?)[-/.](\d\d?)`)
	compact    = regexp.MustCompile(`^(20\d\d)(\d\d)(\d\d)\b`)
	yearLast   = regexp.MustCompile(`^(\d\d?)([-/.]) ?(\d\d?)[-/.] ?(\d{4}|\d\d)`)
	dayAndName = regexp.MustCompile(`^(\d\d?)(?:st|nd|rd|th)?[-. ]*(\pL{3,})[-., ]*(\d{4}|\d\d\b)`)
	nameAndDay = regexp.MustCompile(`^(\pL{3,})[. ]+(\d\d?)(?:st|nd|rd|th)?[, ]+(\d{4})`)
	serial     = regexp.MustCompile(`^(\d{5}([.,]\d+)?|0[.,]\d{3,})$`)

	clock = regexp.MustCompile(`^(\d\d?)(?:([:.h])(\d\d)(?::(\d\d(?:[.,]\d+)?))?)? ?(am|pm|uhr|h)? ?(z|utc|[-+]\d\d(?::?\d\d)?)?$`)

	months = NewWords(
		"1, jan, january, januar, jän, jänner", "2, feb, february, februar, feber", "3, mar, march, mär, mrz, märz",
		"4, apr, april", "5, may, mai", "6, jun, june, juni", "7, jul, july, juli", "8, aug, august",
		"9, sep, sept, september", "10, oct, october, okt, oktober", "11, nov, november", "12, dec, december, dez, dezember")

	errNotATime = errors.New("is not a date or time; write it like 2027-03-01, 01.03.2027 08:30 or 08:30")
	errNoSuch   = errors.New("is not a date and time that exists")
)

func parseWhen(text string, options Options) (When, error) {
	text = strings.ToLower(width.Fold.String(text))
	if serial.MatchString(text) { // its first day differs between spreadsheets
		return When{}, errors.New("is a spreadsheet's serial number; format the column as a date or time, and save the file again")
	}
	date, rest, err := cutDate(weekday.ReplaceAllString(text, ""), options.DateOrder)
	if err != nil {
		return When{}, err
	}
	when := When{Date: date, zone: options.Zone}
	clockText := strings.TrimLeft(rest, "t, ")
	if date != "" && rest != "" && clockText == rest { // nothing separates it from the date
		return When{}, errNotATime
	}
	if clockText != "" || date == "" {
		if when.Clock, err = parseClock(clockText); err != nil {
			return When{}, err
		}
	}
	if when.On("2000-01-01").Time().Year() < 1900 {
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
		whole, year, month, day = m[0], m[3], months.meaning[Fold(m[2])], m[1]
	} else if m := nameAndDay.FindStringSubmatch(text); m != nil {
		whole, year, month, day = m[0], m[3], months.meaning[Fold(m[1])], m[2]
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
	return "", "", errors.New("is ambiguous: the day or the month may come first; say which with --date-order dmy or --date-order mdy")
}

func parseClock(text string) (string, error) {
	m := clock.FindStringSubmatch(text)
	if m == nil {
		return "", errNotATime
	}
	hour, mark, minute, second, suffix, offset := number(m[1]), m[2], number(m[3]), m[4], m[5], m[6]
	if mark == "" && suffix == "" {
		return "", errNotATime
	}
	if suffix == "am" || suffix == "pm" {
		if hour < 1 || hour > 12 {
			return "", errNoSuch
		}
		if hour %= 12; suffix == "pm" {
			hour += 12
		}
	}
	// A spreadsheet shows eight and a half hours as 8.50.
	if mark == "." && suffix == "" {
		return "", errors.New("may be a time or a number of hours; write it with a colon, like 08:30")
	}
	return fmt.Sprintf("%02d:%02d:%s%s", hour, minute, cmp.Or(second, "00"), offset), nil
}

func number(digits string) int {
	n, _ := strconv.Atoi(digits)
	return n
}
