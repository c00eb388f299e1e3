package sheet

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"
)

var (
	clock = regexp.MustCompile(`^(\d\d?)(?:([:.,hu])(\d\d)(?::(\d\d(?:[.,]\d+)?))?)? ?(am|pm|uhr|h|u|uur)? ?(z|utc|[-+]\d\d(?::?\d\d)?)?$`)
	// clocks is a range, or a time with a negative offset.
	clocks    = regexp.MustCompile(`^(?:von |de |van |from )?(\d[^-–]*?) ?(?:-|–|bis|to|à|tot) ?(\d.*)$`)
	dottedOne = regexp.MustCompile(`(?:^|[ -])(\d\d?)[.,](\d\d)(?:$|[ -])`)
)

// readClocks tells 08:00-08:30 from a time west of Greenwich. That needs a date,
// and then ISO 8601's T, or seconds and an offset which is no later time of the day.
func (w *When) readClocks(text string, iso bool) (err error) {
	m := clocks.FindStringSubmatch(text)
	if m == nil {
		w.Clock, w.dotted, err = parseClock(text, "")
		return err
	}
	start, end := m[1], m[2]
	if w.Date != "" && strings.Count(end, ":") < 2 && (iso || strings.Count(start, ":") == 2) {
		w.Clock, _, err = parseClock(text, "")
		local := When{Date: w.Date, Clock: start, zone: w.zone}
		if err == nil && (iso || end < start || local.Time().Equal(w.Time())) {
			return nil
		}
	}
	var dottedEnd bool
	if w.until, dottedEnd, err = parseClock(end, ""); err != nil {
		return err
	}
	suffix := clock.FindStringSubmatch(end)[5]
	if (suffix == "am" || suffix == "pm") && !strings.HasSuffix(start, "m") { // 11-1 pm
		return errNotATime
	}
	w.Clock, w.dotted, err = parseClock(start, suffix)
	w.dotted = w.dotted || dottedEnd
	return err
}

// parseClock also reports whether the text may be a number of hours: a spreadsheet shows eight and a half as 8.50.
func parseClock(text, impliedSuffix string) (_ string, dotted bool, _ error) {
	m := clock.FindStringSubmatch(text)
	if m == nil {
		return "", false, errNotATime
	}
	hour, mark, minute, second, suffix, offset := number(m[1]), m[2], number(m[3]), m[4], cmp.Or(m[5], impliedSuffix), m[6]
	if mark == "" && suffix == "" {
		return "", false, errNotATime
	}
	if suffix == "am" || suffix == "pm" {
		if hour < 1 || hour > 12 {
			return "", false, errNoSuch
		}
		hour %= 12
		if suffix == "pm" {
			hour += 12
		}
	}
	dotted = (mark == "." || mark == ",") && suffix == "" && minute != 0
	return fmt.Sprintf("%02d:%02d:%s%s", hour, minute, cmp.Or(second, "00"), offset), dotted, nil
}

// hasDottedClocks reports whether some time in the sheet, such as 8.30 or 08.50, is no usual number of hours.
func (s *Sheet) hasDottedClocks() bool {
	if s.dotted == nil {
		s.dotted = new(false)
		for _, column := range s.Layout.Columns {
			if !column.clock || !s.Has(column.Name) {
				continue
			}
			for _, row := range s.rows {
				m := dottedOne.FindStringSubmatch(row.cell(s.columns[column.Name]))
				if m != nil && (number(m[2])%25 != 0 || len(m[1]) == 2 && m[1][0] == '0') {
					*s.dotted = true
				}
			}
		}
	}
	return *s.dotted
}
