package call

import (
	"fmt"
	"slices"
	"strings"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/actors/policy"
	"github.com/carewire/carewire/actors/user/account"
	"github.com/carewire/carewire/cluster"
)

// missedSource is the source of the notifications about missed calls.
const missedSource = "calls"

// missedWording takes a name for its subject, and a time and an extension for its description.
// If the call could not be connected, unencrypted or incompatible comes before the description.
type missedWording struct{ subject, description, timeLayout, unencrypted, incompatible string }

var missedWordings = map[string]missedWording{
	"en": {
		"Missed call from %s", "They called on %s. Call back on extension %s.", "2 Jan at 15:04",
		"The call could not be connected, because one of the phones has encryption (SRTP) switched off. ",
		"The call could not be connected, because the phones’ settings for encryption or sound do not match. ",
	},
	"de": {
		"Verpasster Anruf von %s", "Der Anruf kam am %s Uhr. Rückruf unter der Durchwahl %s.", "2.1. um 15:04",
		"Der Anruf kam nicht zustande, weil an einem der Telefone die Verschlüsselung (SRTP) aus ist. ",
		"Der Anruf kam nicht zustande, weil die Einstellungen der Telefone für Verschlüsselung oder Ton nicht zusammenpassen. ",
	},
	"fr": {
		"Appel manqué de %s", "L’appel date du %s. Rappelez au poste %s.", "02/01 à 15:04",
		"L’appel n’a pas abouti, car le chiffrement (SRTP) est désactivé sur l’un des téléphones. ",
		"L’appel n’a pas abouti, car les réglages de chiffrement ou de son des téléphones ne concordent pas. ",
	},
}

func (c *call) notifyMissed(t *cluster.Turn, m missed) {
	from, to := c.person(m.from), c.person(m.to)
	met, _ := policy.Meeting(t, t.Now(), policy.Party{Person: from}, policy.Party{Person: to})
	if len(met) == 0 {
		return // one of them has left since
	}
	profile, _ := account.ProfileOf(t, to) // English will do if it cannot be read
	language, _, _ := strings.Cut(profile.GetLanguage(), "-")
	say, known := missedWordings[language]
	if !known {
		say = missedWordings["en"]
	}
	var why string
	if cause := c.record.Cause; cause == model.CauseUnencrypted {
		why = say.unencrypted
	} else if slices.Contains(mediaRefusals, cause) {
		why = say.incompatible
	}
	at := t.Now()
	if zone, err := model.LoadZone(profile.GetTimeZone()); err == nil {
		at = at.In(zone)
	}
	t.Send(model.UserActor(m.to), &model.Deliver{
		Sender: &model.Sender{OrganizationId: met[0], Source: missedSource},
		Notification: &model.Notification{
			Id:          "missed-call-" + c.self.ID,
			Subject:     fmt.Sprintf(say.subject, from.FullName()),
			Description: why + fmt.Sprintf(say.description, at.Format(say.timeLayout), from.Ext()),
			Priority:    "medium",
		},
	})
}
