package office

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/carewire/carewire/office/words"
	"github.com/carewire/carewire/transport/api"
)

const (
	// stillFollowed is how long after its end a visit can matter to a round or an alarm.
	stillFollowed = 48 * time.Hour
	// soon is how near a visit must be for its carer to be told of a change.
	soon = 48 * time.Hour
	// maxSingle is how many changes a client is told of one by one, and maxLines how many one notification lists.
	maxSingle, maxLines = 3, 12
)

// news is what a transaction has done to the plan. It is told at its end, so that nobody
// hears of a step in between, and one decision makes one message.
type news struct {
	shifts map[string]*shift // by visit
	added  map[[3]string]string
	series map[string]bool         // those that have changed, and speak for their visits
	lines  map[string][]words.Text // on series, by client
	stale  map[string]bool         // whose visits Carewire is to read again
	// answered says that the client need not be told: they have asked for it, and Carewire follows their request.
	answered bool
	erased   map[string]bool // whose id may have its next holder by the end
}

// shift is a visit before and after. after is zero if it is deleted.
type shift struct {
	before, after details
	series        string
}

// refresh has Carewire read a client's visits, or an employee's round, once the transaction is stored.
func (x *tx) refresh(userID string) { put(&x.news.stale, userID, true) }

// refreshVisit does that for everyone whom some states of a visit concern.
func (x *tx) refreshVisit(states ...details) {
	for _, visit := range states {
		if x.now.Sub(visit.PlannedTo.Time) < stillFollowed {
			x.refresh(visit.UserID)
			x.refresh(visit.CareGiverID)
		}
	}
}

func (x *tx) errand(visit details) [3]string {
	return [3]string{visit.UserID, x.day(visit.PlannedFrom), visit.Subject}
}

// announce takes note of a visit. old is zero for a new one, and visit for a deleted one.
func (x *tx) announce(old, visit Visit) {
	before, after := x.planned(old), x.planned(visit)
	switch known := x.news.shifts[cmp.Or(after.ID, before.ID)]; {
	case known != nil:
		known.after = after
	case before.ID != "":
		put(&x.news.shifts, before.ID, &shift{before, after, old.Series})
	default:
		put(&x.news.added, x.errand(after), after.ID)
		x.refreshVisit(after)
	}
}

func (x *tx) announceSeries(old, s Series) {
	put(&x.news.series, cmp.Or(s.Visit.ID, old.Visit.ID), true)
	client, today := old.Visit.UserID, x.date(x.now)
	inForce := func(s Series) bool { return s.Visit.Status == api.CareMissionStatusPlanned && !s.over(today) }
	var line words.Text
	switch carer := x.carerName(s.Visit.NameCareGiver); {
	case client == "" || !inForce(old) && !inForce(s):
		return
	case !inForce(s) || s.Visit.UserID != client:
		line = words.New("These visits no longer take place: %s, %s, %s.", old.Visit.Subject, old.Rhythm(), old.Hours())
	case !inForce(old) || s.Words().Error() != old.Words().Error():
		line = words.New("From now on: %s.", s.Words())
	case carer != x.carerName(old.Visit.NameCareGiver) && carer != "":
		line = words.New("From now on, %s is coming %s, %s.", x.carer(s.Visit.NameCareGiver).or(carer), s.Rhythm(), s.Hours())
	default:
		return
	}
	put(&x.news.lines, client, append(x.news.lines[client], line))
}

// postNews ends with the refreshes, so that there is one for each person, after their registration.
func (x *tx) postNews() {
	n := &x.news
	shifts := slices.SortedFunc(maps.Values(n.shifts), func(a, b *shift) int {
		return cmp.Or(a.before.PlannedFrom.Compare(b.before.PlannedFrom), cmp.Compare(a.before.ID, b.before.ID))
	})
	notices, carers := map[string][]notice{}, map[string][]words.Text{}
	for _, s := range shifts {
		if told := x.describe(s); told.subject.IsZero() || n.answered || n.erased[s.before.UserID] || n.series[s.series] {
			x.tellRound(carers, s, told)
		} else {
			notices[s.before.UserID] = append(notices[s.before.UserID], told)
		}
	}
	for client := range n.lines {
		if _, listed := notices[client]; !listed {
			notices[client] = nil // only a series of theirs has changed
		}
	}
	for _, client := range slices.Sorted(maps.Keys(notices)) {
		x.tellClient(client, notices[client], carers)
	}
	for _, carer := range slices.Sorted(maps.Keys(carers)) {
		x.tell(carer, notice{subject: words.New("Your round has changed"), lines: carers[carer], urgent: true})
	}
	for _, id := range slices.Sorted(maps.Keys(n.stale)) {
		if _, err := x.registrable(id); err == nil {
			x.post(Message{UserID: id, Refresh: true})
		}
	}
	*n = news{series: n.series}
}

// tellClient names the visit in a notification about just one. Carewire then reads
// it and tells its carer, which a refresh would forestall.
func (x *tx) tellClient(client string, notices []notice, carers map[string][]words.Text) {
	all := notice{subject: words.New("Your visits have changed"), lines: x.news.lines[client], urgent: true}
	single := len(all.lines) == 0 && len(notices) <= maxSingle
	for _, told := range notices {
		all.lines = append(all.lines, told.lines...)
		if single {
			x.tell(client, told)
		}
		if !single || told.visitID != told.shift.before.ID || x.settled(client) != nil {
			x.tellRound(carers, told.shift, told)
		}
	}
	if !single {
		x.tell(client, all)
	}
}

// tellRound has a visit read again. That notifies nobody, so the office tells a carer who may be about to set out.
func (x *tx) tellRound(carers map[string][]words.Text, s *shift, told notice) {
	before, after := s.before, s.after
	x.refreshVisit(before, after)
	near := func(visit details) bool { return visit.PlannedFrom.Sub(x.now) < soon && visit.PlannedTo.After(x.now) }
	if !near(before) && !near(after) || told.subject.IsZero() {
		return
	}
	for _, carer := range slices.Compact([]string{before.CareGiverID, after.CareGiverID}) {
		carers[carer] = append(carers[carer], told.lines...)
	}
}

// notice is a notification that has no language yet.
type notice struct {
	subject words.Text
	lines   []words.Text
	urgent  bool
	visitID string
	shift   *shift
}

// describe has no subject for a change that does not matter to the client's day.
func (x *tx) describe(s *shift) notice {
	before, after := s.before, s.after
	if after.UserID != before.UserID { // for its old client, it is gone
		after = before
		after.Status, after.ID = api.CareMissionStatusCanceled, ""
	}
	canceled := before.Status == api.CareMissionStatusPlanned && after.Status == api.CareMissionStatusCanceled
	if id := x.news.added[x.errand(before)]; id != "" && canceled && before.PlannedFrom.After(x.now) {
		if successor, found := visits.get(x, id); found { // a row without an id has a new time
			after = x.planned(successor)
		}
	}
	was, is := words.Spelled(before.PlannedFrom.In(x.zone())), words.Spelled(after.PlannedFrom.In(x.zone()))
	say := func(urgent bool, subject, line words.Text) notice {
		return notice{subject, []words.Text{line}, urgent, after.ID, s}
	}
	changed := words.New("Your visit has changed")
	switch {
	case before.PlannedTo.Before(x.now) && after.PlannedTo.Before(x.now):
	case before.Status == api.CareMissionStatusPlanned && after.Status == api.CareMissionStatusCanceled:
		return say(true, words.New("Your visit is canceled"), words.New("The visit on %s will not take place.", was))
	case after.Status != api.CareMissionStatusPlanned:
	case before.Status == api.CareMissionStatusCanceled:
		return say(true, words.New("Your visit takes place after all"), words.New("We are coming on %s.", is))
	case !before.PlannedFrom.Equal(after.PlannedFrom):
		return say(true, words.New("Your visit has moved"), words.New("The visit on %s is now on %s.", was, is))
	case !sameTimes(before, after):
		return say(false, changed, words.New("The visit on %s now ends at %s.", is, after.PlannedTo.In(x.zone()).Format("15:04")))
	case before.NameCareGiver != after.NameCareGiver && after.NameCareGiver != "":
		return say(false, changed, words.New("%s is coming on %s.", after.NameCareGiver, is))
	case before.Subject != after.Subject:
		return say(false, changed, words.New("The visit on %s is now: %s.", is, after.Subject))
	}
	return notice{}
}

// Wording is a notification's text in one language.
type Wording struct {
	Subject     string `json:"subject"`
	Description string `json:"description"`
}

// tell words a notice in each language, because only Carewire knows which one the person has chosen in the app.
func (x *tx) tell(userID string, n notice) {
	person, err := x.registrable(userID)
	if err != nil {
		return
	}
	if more := len(n.lines) - maxLines; more > 0 {
		n.lines = append(n.lines[:maxLines:maxLines], words.New("There are %d more changes. Please look at the app.", more))
	}
	wordings := map[words.Language]Wording{}
	for _, l := range words.Languages {
		text := l.Join(n.lines, "\n")
		wordings[l] = Wording{l.Say(n.subject), strings.ToValidUTF8(text[:min(len(text), maxTextBytes)], "")}
	}
	own := wordings[x.languageOf(person)]
	notification := api.Notification{
		UserID:        userID,
		Subject:       own.Subject,
		Description:   own.Description,
		CareMissionID: n.visitID,
		Priority:      api.PriorityMedium,
	}
	if n.urgent {
		notification.Priority = api.PriorityHigh
	}
	x.notify(notification, wordings)
}
