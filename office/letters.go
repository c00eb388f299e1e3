package office

import (
	"time"

	"github.com/carewire/carewire/internal/fault"
	"github.com/carewire/carewire/office/words"
)

// Letter is the state of a person's registration letter.
type Letter struct {
	UserID string `json:"userId"`
	// Awaited is the message whose answer will bring the token. The answer to any
	// earlier one is void by then.
	Awaited      string    `json:"awaited,omitempty"`
	Token        string    `json:"token,omitempty"`
	ValidThrough time.Time `json:"validThrough,omitzero"`
	// Printed says that the token has left the office.
	Printed bool `json:"printed,omitempty"`
	// Outdated says that the person's details have changed since.
	Outdated bool `json:"outdated,omitempty"`
}

var letters = newTable("letters", 0, func(l Letter) place { return place{id: l.UserID} })

// Usable reports whether the letter has a token that has not expired.
func (l Letter) Usable(now time.Time) bool {
	return l.Token != "" && (l.ValidThrough.IsZero() || now.Before(l.ValidThrough))
}

// Letter returns the state of a person's letter.
func (o *Office) Letter(userID string) (Letter, error) {
	return about(o, userID, func(x *tx) Letter {
		letter, _ := letters.get(x, userID)
		return letter
	})
}

// PrintLetter hands out a person's token. From then on no import replaces it.
func (o *Office) PrintLetter(userID string) (letter Letter, err error) {
	err = o.act(PrintedLetter, userID, func(x *tx) error {
		if err := x.settled(userID); err != nil {
			return err
		}
		letter, _ = letters.get(x, userID)
		switch {
		case letter.Awaited != "":
			return words.Refusal(fault.Conflict, "letter: Carewire has not sent the code yet; try again shortly, or look at the outbox")
		case !letter.Usable(x.now):
			return words.Refusal(fault.Conflict, "letter: its code has expired; get a new one at the desk")
		}
		letter.Printed = true
		letters.put(x, letter)
		return nil
	})
	return letter, err
}

// RenewLetter asks Carewire for a new token. The present one stops working.
func (o *Office) RenewLetter(userID string) error {
	return o.act(RenewedLetter, userID, func(x *tx) error {
		if err := x.settled(userID); err != nil {
			return err
		}
		person, _ := people.get(x, userID)
		x.register(person)
		return nil
	})
}

func (x *tx) registrable(userID string) (Person, error) {
	person, found := people.get(x, userID)
	switch {
	case !found:
		return person, errNoPerson
	case person.ContactOnly:
		return person, words.Refusal(fault.Conflict, "userId: is only a contact, and not registered with Carewire; import them with register set to yes")
	case departures.has(x, userID):
		return person, errLeft
	}
	return person, nil
}

// register asks Carewire for a person's token.
func (x *tx) register(person Person) {
	x.requestToken(Message{UserID: person.ID, Registration: new(person.Record())})
}

// requestToken drops an earlier registration that was refused: sent again later,
// that would void the new token. The undoing of a redemption has one follow anyway.
func (x *tx) requestToken(registration Message) {
	letter, _ := letters.get(x, registration.UserID)
	switch earlier, _ := outbox.get(x, letter.Awaited); {
	case earlier.Ending != "":
		return
	case earlier.Refusal != "":
		outbox.remove(x, earlier.ID)
	}
	if x.awaitsCoordinator(registration) {
		registration.Refusal = OtherName
	}
	letters.put(x, Letter{UserID: registration.UserID, Awaited: x.post(registration)})
}
