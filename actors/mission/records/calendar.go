package records

import (
	"cmp"
	"context"
	"slices"
	"strconv"
	"time"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/actors/user/account"
	"github.com/carewire/carewire/actors/user/calendar"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/internal/fault"
)

// Appointment is as much of a visit as a calendar may have. It leaves out the
// description and the services, because calendars are kept by third parties.
type Appointment struct {
	ID        string // stays the same, and gives away none of the visit's ids
	Start     time.Time
	End       time.Time // zero unless it is after the start
	Subject   string
	CareGiver string
	Canceled  bool
	Tentative bool // a change has been asked for, or the visit could not be read lately
}

func appointmentOf(item Item[Visit]) Appointment {
	visit := item.Value
	appointment := Appointment{
		ID:        model.Digest(item.OrganizationID, strconv.FormatUint(item.PersonID, 10), visit.Id),
		Start:     visit.PlannedFrom.AsTime(),
		Subject:   visit.Subject,
		CareGiver: visit.NameCareGiver,
		Canceled:  visit.Status == model.MissionCanceled,
		Tentative: visit.Pending != nil || visit.unconfirmed,
	}
	if end := visit.PlannedTo.AsTime(); end.After(appointment.Start) {
		appointment.End = end
	}
	return appointment
}

// Calendar returns the visits for the feed at a secret address.
func (s *Service) Calendar(ctx context.Context, secret string) ([]Appointment, error) {
	feed, caller, err := calendar.Open(ctx, s.Node, secret)
	if err != nil {
		return nil, err
	}
	days := min(210, s.Limits.DateRangeDays)
	period := model.Around(s.Node.Now(), days/7, days-days/7)
	visits, freshness, err := s.possibleMissions(ctx, Ask{Caller: caller, PersonID: feed.PersonId, From: period.From, To: period.To})
	// A calendar deletes what a feed leaves out, and keeps what it has after an error.
	if feed.Lapsed && fault.Has(err, fault.Forbidden) {
		return nil, nil
	}
	if len(freshness.Missing) > 0 {
		return nil, fault.New(fault.Unavailable, "a care organisation's system cannot be reached; try again later").After(5 * time.Minute)
	}
	appointments := make([]Appointment, len(visits))
	taken := map[string]bool{}
	for i, visit := range visits {
		appointment := appointmentOf(visit)
		if taken[appointment.ID] { // as by the visits of a series; a calendar would show one of them
			appointment.ID = model.Digest(appointment.ID, appointment.Start.String())
		}
		appointments[i], taken[appointment.ID] = appointment, true
	}
	unconfirmed := slices.DeleteFunc(visits, func(v Item[Visit]) bool { return !v.Value.unconfirmed })
	if freshness.LeftOut > len(unconfirmed) {
		warning, err := s.incomplete(feed)
		return append(appointments, warning), err
	}
	return appointments, err
}

var incompleteWords = map[string]string{
	"en": "Some visits are missing from this calendar; please call the care service",
	"de": "In diesem Kalender fehlen Besuche; bitte rufen Sie den Pflegedienst an",
	"fr": "Des visites manquent dans ce calendrier ; veuillez appeler le service de soins",
}

// incomplete stands for visits that have never been readable, because a calendar shows no header. It moves along with today.
func (s *Service) incomplete(feed *model.CalendarFeed) (Appointment, error) {
	holder, err := cluster.Get[*model.Person](s.Node, model.PersonKey(feed.Holder))
	if holder == nil {
		return Appointment{}, cmp.Or[error](err, model.ErrErased)
	}
	language, err := account.LanguageOf(s.Node, holder.Id)
	start := s.Node.Now().Truncate(time.Hour)
	return Appointment{
		ID:    model.Digest("incomplete", strconv.FormatUint(feed.PersonId, 10)),
		Start: start, End: start.Add(24 * time.Hour),
		Subject: cmp.Or(incompleteWords[language], incompleteWords["en"]), Tentative: true,
	}, err
}
