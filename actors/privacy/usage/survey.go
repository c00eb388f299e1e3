package usage

import (
	"context"
	"time"

	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/actors/user/account"
	"github.com/carewire/carewire/cluster"
)

// linkTimeout is how long the survey system has. Later, the occasion has passed.
const linkTimeout = 8 * time.Second

// Surveys is where people answer surveys.
type Surveys interface {
	// Has reports whether there is a survey for an occasion.
	Has(occasion string) bool
	// Link returns the address at which one person takes it. An error holds no secret.
	Link(ctx context.Context, occasion, language string) (string, error)
}

func mayOffer(choices *model.ResearchChoices, now time.Time, period time.Duration) bool {
	offered := choices.SurveyOffered
	return !choices.SurveysDeclined && (offered == nil || now.Sub(offered.AsTime()) >= period)
}

func (p *participant) offer(t *cluster.Turn, m *model.OfferSurvey) (*model.SurveyOffer, error) {
	surveys := p.settings.Surveys
	choices, err := choicesOf(t, p.id)
	if err != nil || p.offering || surveys == nil || !surveys.Has(m.Occasion) || !mayOffer(choices, t.Now(), p.settings.SurveyPeriod) {
		return &model.SurveyOffer{}, err
	}
	language, err := account.LanguageOf(t, p.id)
	if err != nil {
		return nil, err
	}
	t.Then(func() { p.offering = true })
	link := func(ctx context.Context) (string, error) {
		ctx, cancel := context.WithTimeout(ctx, linkTimeout)
		defer cancel()
		return surveys.Link(ctx, m.Occasion, language)
	}
	return cluster.Await(t, link, p.offered)
}

// offered starts the period only if there is a link, so a failure costs no offer.
func (p *participant) offered(t *cluster.Turn, link string, failure error) (*model.SurveyOffer, error) {
	p.offering = false // it mirrors no row, and is over whether or not this turn commits
	if failure != nil {
		t.Log().Warn("a survey could not be offered", "error", failure)
		return &model.SurveyOffer{}, nil
	}
	choices, err := choicesOf(t, p.id)
	if err != nil || choices.SurveysDeclined {
		return &model.SurveyOffer{}, err
	}
	choices.SurveyOffered = timestamppb.New(t.Now())
	Note(t, p.id, "survey", "offered")
	return &model.SurveyOffer{Url: link}, p.save(t, choices)
}
