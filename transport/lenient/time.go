package lenient

import (
	"errors"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// End is a time that ends a period. A date alone lasts through that day.
type End struct{ time.Time }

// Date is a calendar day as YYYY-MM-DD, or empty if absent.
type Date string

// DateOf returns the day on which t falls in its own zone.
func DateOf(t time.Time) Date { return Date(t.Format(time.DateOnly)) }

var (
	// A space before the offset is a plus sign that was not escaped in a query.
	isoTime = regexp.MustCompile(`(?i)^(\d{4})-(\d\d?)-(\d\d?)` +
		`(?:[T ](\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?)?` +
		`(?: ?(Z|UTC|GMT)| ?([-+ ])(\d\d)(?::?(\d\d))?)?$`)
	dotNetTime = regexp.MustCompile(`^\\?/Date\((-?\d+)(?:[-+ ]\d{4})?\)\\?/$`)

	errNotATime = errors.New("must be a time such as 2027-03-01T08:30:00+01:00, or a date such as 2027-03-01")

	// latest can still be written as RFC 3339 in every zone.
	latest = time.Date(9999, 12, 31, 0, 0, 0, 0, time.UTC)
)

// ParseTime reads a time to the millisecond. One that names no zone is in zone,
// and a date alone is its first moment. Year 1 gives the zero time: absent.
func ParseTime(text string, zone *time.Location) (time.Time, error) {
	t, _, err := parse(text, zone)
	return t, err
}

// ParseEnd is [ParseTime], except that a date alone is its last moment.
func ParseEnd(text string, zone *time.Location) (End, error) {
	t, dateOnly, err := parse(text, zone)
	if dateOnly && !t.IsZero() && t.Before(latest) {
		year, month, day := t.Date()
		t = inZone(time.Date(year, month, day+1, 0, 0, 0, 0, time.UTC), t.Location()).Add(-time.Millisecond)
	}
	return End{t}, err
}

// ParseDate reads a day. Midnight is the day as written; any other time is the
// day on which it falls in zone.
func ParseDate(text string, zone *time.Location) (Date, error) {
	t, _, err := parse(text, zone)
	if err != nil || t.IsZero() {
		return "", err
	}
	if hour, minute, second := t.Clock(); hour+minute+second > 0 {
		t = t.In(zone)
	}
	return DateOf(t), nil
}

func parse(text string, zone *time.Location) (t time.Time, dateOnly bool, err error) {
	text = strings.TrimSpace(text)
	if m := dotNetTime.FindStringSubmatch(text); m != nil {
		millis, parseErr := strconv.ParseInt(m[1], 10, 64)
		if parseErr != nil {
			return time.Time{}, false, errNotATime
		}
		return bounded(time.UnixMilli(millis).In(zone)), false, nil
	}

	m := isoTime.FindStringSubmatch(text)
	if m == nil {
		return time.Time{}, false, errNotATime
	}
	year, month, day := number(m[1]), number(m[2]), number(m[3])
	hour, minute, second := number(m[4]), number(m[5]), number(m[6])
	millis := number((m[7] + "000")[:3])
	date := time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	endOfDay := hour == 24 && minute+second+millis == 0
	if int(date.Month()) != month || date.Day() != day || hour > 23 && !endOfDay || minute > 59 || second > 60 ||
		number(m[10]) > 23 || number(m[11]) > 59 {
		return time.Time{}, false, errors.New("is not a date and time that exists")
	}
	wall := time.Date(year, time.Month(month), day, hour, minute, second, millis*1e6, time.UTC)

	switch offset := number(m[10])*3600 + number(m[11])*60; {
	case m[8] != "":
		zone = time.UTC
	case m[9] == "-":
		zone = time.FixedZone("", -offset)
	case m[9] != "":
		zone = time.FixedZone("", offset)
	}
	return bounded(inZone(wall, zone)), m[4] == "", nil
}

// inZone finds the moment at which zone's clocks show wall. A time that occurs
// twice is the first of the two; one that is skipped moves forward by the skip.
func inZone(wall time.Time, zone *time.Location) time.Time {
	var candidates [2]time.Time
	for i, shift := range []time.Duration{-24 * time.Hour, 24 * time.Hour} {
		_, offset := wall.Add(shift).In(zone).Zone()
		candidates[i] = wall.Add(-time.Duration(offset) * time.Second).In(zone)
		if _, actual := candidates[i].Zone(); actual == offset {
			return candidates[i]
		}
	}
	return candidates[0]
}

func bounded(t time.Time) time.Time {
	switch {
	case t.Year() <= 1:
		return time.Time{}
	case t.After(latest):
		return latest
	}
	return t
}

func number(digits string) int {
	n, _ := strconv.Atoi(digits)
	return n
}
