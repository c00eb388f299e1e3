// Package usage is the actor of one person's part in usage recording and
// surveys, and the [Service] that reaches it. Its id is the person's, and its kind
// "research".
//
// It handles ChangeResearchChoices, RecordUsage, CloseUsageBatch, SendUsage and
// OfferSurvey, and stores, among the person's rows:
//
//	user/ID/research    the choices, the pseudonym, and when a survey was last offered
//	user/ID/usage       the events that wait to be sent, for less than a day
//
// Its timer and letters are empty, and it keeps no row in memory, so deleting
// those two rows leaves nothing of the person here.
package usage

import (
	"cmp"
	"crypto/rand"
	"encoding/hex"
	"time"

	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/actors/user/account"
	"github.com/carewire/carewire/cluster"
)

// Settings say what the operator has set up.
type Settings struct {
	Tracker Tracker // nil if usage is not recorded
	// BatchTime is how long events are collected before they are sent.
	BatchTime time.Duration

	Surveys Surveys // nil if there are none
	// SurveyPeriod is the least time between two offers to one person.
	SurveyPeriod time.Duration
}

// Kind declares the usage actor.
func Kind(settings Settings) *cluster.Kind {
	load := func(t *cluster.Turn) (*participant, error) {
		id, err := model.Caller{}.Resolve(t.Self().ID)
		return &participant{id: id, settings: &settings}, err
	}
	return cluster.NewKind(model.UsageKind, load,
		cluster.On((*participant).change),
		// recording.go
		cluster.On((*participant).record),
		cluster.On((*participant).closeBatch),
		cluster.On((*participant).send),
		// survey.go
		cluster.On((*participant).offer),
	)
}

type participant struct {
	id       uint64
	settings *Settings
	offering bool // a survey's link is being fetched
}

func actor(personID uint64) cluster.Address {
	return cluster.Address{Kind: model.UsageKind, ID: model.UserActor(personID).ID}
}

// choicesOf never returns nil.
func choicesOf(r cluster.Reader, personID uint64) (*model.ResearchChoices, error) {
	choices, err := cluster.Get[*model.ResearchChoices](r, model.ResearchChoicesKey(personID))
	return cmp.Or(choices, &model.ResearchChoices{}), err
}

// save stages the choices, unless the account has been erased meanwhile.
func (p *participant) save(t *cluster.Turn, choices *model.ResearchChoices) error {
	person, err := cluster.Get[*model.Person](t, model.PersonKey(p.id))
	if person.GetUsername() == "" {
		return cmp.Or[error](err, account.ErrNoPerson)
	}
	t.Put(model.ResearchChoicesKey(p.id), choices)
	return nil
}

func (p *participant) change(t *cluster.Turn, m *model.ChangeResearchChoices) (*model.ResearchChoices, error) {
	choices, err := choicesOf(t, p.id)
	if err != nil {
		return nil, err
	}
	model.SetIfGiven(&choices.SurveysDeclined, m.SurveysDeclined)
	if m.UsageConsent != nil && m.GetUsageConsent() != choices.UsageConsent {
		choices.UsageConsent, choices.Answered, choices.Pseudonym = m.GetUsageConsent(), timestamppb.New(t.Now()), ""
		if choices.UsageConsent == model.ConsentYes {
			choices.Pseudonym = newPseudonym()
		}
		p.keepWaiting(t, nil)
	}
	return choices, p.save(t, choices)
}

// newPseudonym returns 16 hexadecimal digits that owe nothing to the account.
func newPseudonym() string {
	var random [8]byte
	_, _ = rand.Read(random[:])
	return hex.EncodeToString(random[:])
}
