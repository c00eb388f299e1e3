package office

import (
	"time"

	"github.com/carewire/carewire/office/words"
	"github.com/carewire/carewire/transport/api"
)

const (
	waiting = "waiting"
	refused = "refused"
)

// Message is one thing that Carewire must be told. Sending it twice does no harm.
type Message struct {
	ID      string    `json:"id"` // ascending
	UserID  string    `json:"userId"`
	Created time.Time `json:"created"`
	Refusal string    `json:"refusal,omitempty"` // why Carewire would not take it

	// One of these is set.
	Registration *api.User         `json:"registration,omitempty"`
	Grant        *Grant            `json:"grant,omitempty"`
	Notification *api.Notification `json:"notification,omitempty"`
	Ending       Ending            `json:"ending,omitempty"`
	Refresh      bool              `json:"refresh,omitempty"` // the person's visits, or their round, are to be read again
	Role         api.Role          `json:"role,omitempty"`    // an employee's, or an expert's

	// Wordings are a notification in each language, for a person who has chosen one in the app.
	Wordings map[words.Language]Wording `json:"wordings,omitempty"`

	// SamePerson has Carewire take a registration with a wholly new name.
	SamePerson bool `json:"samePerson,omitempty"`
}

var outbox = newTable("outbox", 0, func(m Message) place {
	if m.Refusal != "" {
		return place{refused, m.ID, m.ID}
	}
	return place{waiting, m.ID, m.ID}
})

func (x *tx) post(message Message) (id string) {
	message.ID, message.Created = x.next(sequenceKey), x.now
	outbox.put(x, message)
	x.posted = append(x.posted, message)
	return message.ID
}

// Posted signals that the outbox has something new. It is for one receiver.
func (o *Office) Posted() <-chan struct{} { return o.posted }

// Waiting returns, oldest first, at most limit messages that follow the one with the id after.
func (o *Office) Waiting(after string, limit int) ([]Message, error) {
	if after != "" {
		after += last
	}
	return view(o, func(x *tx) ([]Message, error) { return take(outbox.between(x, waiting, after, ""), limit), nil })
}

// Refused returns, oldest first, at most limit messages that Carewire would not take.
func (o *Office) Refused(limit int) ([]Message, error) {
	return view(o, func(x *tx) ([]Message, error) { return take(outbox.of(x, refused), limit), nil })
}

// Receipt is Carewire's final answer to a message.
type Receipt struct {
	MessageID    string
	Refusal      string
	Registration api.RegistrationResult
	// OtherName says that a registration was refused because Carewire knows the id under another name.
	OtherName bool
}

// Settle takes answered messages out of those that wait.
func (o *Office) Settle(receipts []Receipt) error {
	if len(receipts) == 0 {
		return nil
	}
	return o.update(func(x *tx) error {
		for _, receipt := range receipts {
			x.settle(receipt)
		}
		return nil
	})
}

func (x *tx) settle(receipt Receipt) {
	message, found := outbox.get(x, receipt.MessageID)
	if !found {
		return
	}
	if message.Grant != nil { // sent again later, an older one would undo this
		x.dropRefused(message.UserID, func(older Message) bool { return older.Grant != nil && older.Grant.place() == message.Grant.place() })
	}
	if receipt.OtherName && !doubts.has(x, message.UserID) {
		doubts.put(x, doubt{UserID: message.UserID})
	}
	letter, _ := letters.get(x, message.UserID)
	superseded := message.Registration != nil && letter.Awaited != message.ID
	if message.Refusal = receipt.Refusal; message.Refusal != "" && !superseded {
		outbox.put(x, message)
		return
	}
	outbox.remove(x, message.ID)
	if letter.Awaited == message.ID {
		x.answered(message, receipt.Registration)
	}
}

// answered takes the next step towards a person's letter.
func (x *tx) answered(message Message, result api.RegistrationResult) {
	id := message.UserID
	letters.put(x, Letter{UserID: id, Token: result.Token, ValidThrough: result.ValidThrough})
	if message.Ending == "" {
		// Sent again later, an ending would hit whoever has the id now.
		x.dropRefused(id, func(older Message) bool { return older.Ending != "" })
		x.identified(id)
		if person, err := x.registrable(id); err == nil && person.Expert { // a new membership does not know
			x.post(Message{UserID: id, Role: api.RoleExpert})
		}
	} else if person, err := x.registrable(id); err == nil {
		x.register(person)
	}
}

func (x *tx) dropRefused(userID string, unwanted func(Message) bool) {
	for message := range outbox.of(x, refused) {
		if message.UserID == userID && unwanted(message) {
			outbox.remove(x, message.ID)
		}
	}
}

// RetryRefused lets every refused message wait again, in its old place.
func (o *Office) RetryRefused() error {
	return o.update(func(x *tx) error {
		x.retryRefused(func(Message) bool { return true })
		return nil
	})
}

func (x *tx) retryRefused(wanted func(Message) bool) {
	for message := range outbox.of(x, refused) {
		if wanted(message) && !x.awaitsCoordinator(message) {
			message.Refusal = ""
			outbox.put(x, message)
			x.posted = append(x.posted, message)
		}
	}
}

// Discardable reports whether a message was refused, and nothing waits for it.
func (m Message) Discardable() bool {
	return m.Refusal != "" && m.Registration == nil && m.Ending == ""
}

// Discard gives up a message, if it is [Message.Discardable].
func (o *Office) Discard(messageID string) error {
	return o.act(Discarded, "", func(x *tx) error {
		if message, _ := outbox.get(x, messageID); message.Discardable() {
			outbox.remove(x, messageID)
		}
		return nil
	})
}
