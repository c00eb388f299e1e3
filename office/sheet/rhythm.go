package sheet

import (
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/carewire/carewire/office/words"
)

// Rhythm is what a cell says about something that recurs. Either part may be missing.
type Rhythm struct {
	Days  []time.Weekday // sorted
	Weeks int            // from one time to the next
}

// IsZero reports whether nothing recurs.
func (r Rhythm) IsZero() bool { return len(r.Days) == 0 && r.Weeks == 0 }

// dayNames are by language, because di is Tuesday in two and Sunday in a third.
var dayNames = []Words{
	NewWords("0, So, Sonntag, sonntags", "1, Mo, Montag, montags", "2, Di, Dienstag, dienstags", "3, Mi, Mittwoch, mittwochs",
		"4, Do, Donnerstag, donnerstags", "5, Fr, Freitag, freitags", "6, Sa, Samstag, samstags, Sonnabend"),
	NewWords("0, Su, Sun, Sunday, Sundays", "1, Mo, Mon, Monday, Mondays", "2, Tu, Tue, Tues, Tuesday, Tuesdays", "3, We, Wed, Wednesday, Wednesdays",
		"4, Th, Thu, Thur, Thurs, Thursday, Thursdays", "5, Fr, Fri, Friday, Fridays", "6, Sa, Sat, Saturday, Saturdays"),
	NewWords("0, di, dim, dimanche, dimanches", "1, lu, lun, lundi, lundis", "2, ma, mar, mardi, mardis", "3, me, mer, mercredi, mercredis",
		"4, je, jeu, jeudi, jeudis", "5, ve, ven, vendredi, vendredis", "6, sa, sam, samedi, samedis"),
	NewWords("0, zo, zondag", "1, ma, maandag", "2, di, dinsdag", "3, wo, woe, woensdag", "4, do, donderdag", "5, vr, vrijdag", "6, za, zaterdag"),
}

var (
	rhythms = NewWords(
		"once, one-off, no, none, never, einmalig, einmal, nein, keine, nie, non, aucune, unique, une fois, nee, geen, eenmalig",
		"0123456, daily, every day, täglich, tägl, tgl, jeden Tag, quotidien, quotidienne, tous les jours, chaque jour, dagelijks, elke dag",
		"12345, weekdays, every weekday, wochentags, unter der Woche, en semaine, weekdagen",
		"06, weekend, weekends, Wochenende, am Wochenende, le week-end")
	weekly = regexp.MustCompile(`\b(?:weekly|every week|wöchentlich|wöchentl\.|woechentlich|jede woche|hebdomadaire|chaque semaine|wekelijks|elke week)`)
	// fortnightly is tried before weekly, which some of its words end in.
	fortnightly = regexp.MustCompile(`fortnightly|every (?:other|second|two) weeks?|(?:14|vierzehn)[- ]?t(?:ä|ae)g(?:ig|lich)|alle (?:14 tage|zwei wochen)|` +
		`(?:2|zwei)[- ]?w(?:ö|oe)chentlich|jede (?:2\.|zweite) woche|toutes les deux semaines|une semaine sur deux|tweewekelijks`)
	everyWeeks = regexp.MustCompile(`(?:every|alle|toutes les|om de) ([1-8]) (?:weeks?|wochen|semaines|weken)`)
	dayTokens  = regexp.MustCompile(`[\pL\d]+|[-–]`)
	fillers    = NewWords("and, every, each, on, und, jeden, am, immer, et, chaque, tous, les, le, du, en, elke, op", "to, through, bis, à, au, tot")

	errNoRhythm = words.New("is not a weekly pattern; write it like weekly, every 2 weeks, daily, Tue, Mon-Fri, or Mon, Wed")
)

// Rhythm reads days of the week, how many weeks lie between, or both.
func (r *Row) Rhythm(column string) Rhythm {
	text := r.Text(column)
	rhythm, ok := parseRhythm(text)
	if !ok {
		r.Refuse(column, "%q %v", text, errNoRhythm)
	}
	return rhythm
}

// HasRhythm reports whether a cell that may hold a date holds a rhythm.
func (r *Row) HasRhythm(column string) bool {
	text := r.Text(column)
	if _, isDate := r.sheet.whens[text]; isDate {
		return false
	}
	rhythm, ok := parseRhythm(text)
	return ok && !rhythm.IsZero()
}

func parseRhythm(text string) (rhythm Rhythm, ok bool) {
	if text == "" {
		return rhythm, true
	}
	text = strings.ToLower(text)
	if m := everyWeeks.FindStringSubmatch(text); m != nil {
		rhythm.Weeks, text = number(m[1]), strings.Replace(text, m[0], "", 1)
	} else if fortnightly.MatchString(text) {
		rhythm.Weeks, text = 2, fortnightly.ReplaceAllString(text, "")
	} else if weekly.MatchString(text) {
		rhythm.Weeks, text = 1, weekly.ReplaceAllString(text, "")
	}
	switch days := rhythms.Meaning(text); {
	case Key(text) == "" || days == "once":
		return rhythm, true
	case days != "":
		for _, day := range days {
			rhythm.Days = append(rhythm.Days, time.Weekday(day-'0'))
		}
		return rhythm, true
	}
	for i, names := range dayNames {
		days := parseDays(dayTokens.FindAllString(text, -1), names)
		if rhythm.Days != nil && days != nil && !slices.Equal(days, rhythm.Days) {
			return Rhythm{}, false // ma is Monday in Dutch, and Tuesday in French
		}
		if days != nil {
			rhythm.Days = days
			if i == 0 {
				break
			}
		}
	}
	return rhythm, rhythm.Days != nil
}

// parseDays returns nil unless all words are of one language. Mo-Mi-Fr is a list to
// some and a range to others, so a range cannot begin where one has ended.
func parseDays(tokens []string, names Words) (days []time.Weekday) {
	inRange, endsRange := false, false
	for _, token := range tokens {
		name, isDay := names.meaning[Key(token)]
		switch filler := fillers.Meaning(token); {
		case isDay && name != token:
			day := time.Weekday(number(name))
			for inRange && days[len(days)-1] != day {
				days = append(days, (days[len(days)-1]+1)%7)
			}
			days, inRange, endsRange = append(days, day), false, inRange
		case filler == "and":
		case (filler == "to" || Key(token) == "") && len(days) > 0 && !endsRange:
			inRange = true
		default:
			return nil
		}
	}
	if inRange {
		return nil
	}
	slices.Sort(days)
	return slices.Compact(days)
}
