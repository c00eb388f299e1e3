package usage

import (
	"cmp"
	"context"
	"regexp"
	"time"

	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/internal/fault"
)

const maxReport = 50

// eventWord leaves no room for an id, a date or a sentence.
var eventWord = regexp.MustCompile(`^[a-z][a-zA-Z]{0,39}$`)

// Service is how people take part. Nobody can do so in another's name.
type Service struct {
	Node     *cluster.Node
	Settings Settings
}

// Status is what a person has chosen, and what there is to choose.
type Status struct {
	UsageAvailable  bool
	UsageConsent    string
	SurveyAvailable bool
	SurveysDeclined bool
}

// Event is something that a person did. Without a time it is now.
type Event struct {
	Category, Action string
	At               time.Time
}

// Status returns the caller's choices.
func (s *Service) Status(ctx context.Context, caller model.Caller, personID uint64) (Status, error) {
	if err := cmp.Or(own(caller, personID), s.Node.CatchUp(ctx)); err != nil {
		return Status{}, err
	}
	choices, err := choicesOf(s.Node, personID)
	return s.status(choices), err
}

// Change changes the caller's choices, as far as they are given.
func (s *Service) Change(ctx context.Context, caller model.Caller, personID uint64, change *model.ChangeResearchChoices) (Status, error) {
	if err := own(caller, personID); err != nil {
		return Status{}, err
	}
	choices, err := cluster.Ask[*model.ResearchChoices](ctx, s.Node, actor(personID), change)
	return s.status(choices), err
}

func own(caller model.Caller, personID uint64) error {
	if caller.PersonID == 0 || caller.PersonID != personID {
		return fault.New(fault.Forbidden, "userId: only the person themselves may see or change these choices")
	}
	return nil
}

func (s *Service) status(choices *model.ResearchChoices) Status {
	return Status{
		UsageAvailable:  s.Settings.Tracker != nil,
		UsageConsent:    cmp.Or(choices.GetUsageConsent(), model.ConsentUnasked),
		SurveyAvailable: s.Settings.Surveys != nil,
		SurveysDeclined: choices.GetSurveysDeclined(),
	}
}

// Record stores the caller's events to be sent later, if they have agreed and
// the application is tracked. It never waits for the tracker.
func (s *Service) Record(ctx context.Context, caller model.Caller, application string, events []Event) error {
	if err := cmp.Or(caller.RequirePerson(), checkEvents(events)); err != nil || !s.Settings.tracks(application) {
		return err
	}
	now, m := s.Node.Now(), &model.RecordUsage{}
	for _, event := range events {
		if event.At.IsZero() || event.At.After(now) {
			event.At = now
		}
		m.Events = append(m.Events, &model.UsageEvent{
			Application: application, Category: event.Category, Action: event.Action, At: timestamppb.New(event.At),
		})
	}
	return s.Node.Do(ctx, actor(caller.PersonID), m)
}

func checkEvents(events []Event) error {
	const rule = "must be 1 to 40 letters from a to z, the first in lower case, such as openVisit"
	if len(events) > maxReport {
		return fault.New(fault.Invalid, "events: the limit is %d in one request", maxReport)
	}
	for i, event := range events {
		switch {
		case !eventWord.MatchString(event.Category):
			return fault.New(fault.Invalid, "events[%d].category: %s", i, rule)
		case !eventWord.MatchString(event.Action):
			return fault.New(fault.Invalid, "events[%d].action: %s", i, rule)
		}
	}
	return nil
}

// Offer returns the address of a survey for the caller, or "" if none is to be offered.
func (s *Service) Offer(ctx context.Context, caller model.Caller, occasion string) (string, error) {
	if err := caller.RequirePerson(); err != nil || s.Settings.Surveys == nil {
		return "", err
	}
	ctx, cancel := context.WithTimeout(ctx, 2*linkTimeout)
	defer cancel()
	offer, err := cluster.Ask[*model.SurveyOffer](ctx, s.Node, actor(caller.PersonID), &model.OfferSurvey{Occasion: occasion})
	return offer.GetUrl(), err
}
