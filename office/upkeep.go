package office

import (
	"time"
)

// How long the office keeps what it makes itself. What was imported stays until an import deletes it.
const (
	resolvedTaskLife   = 400 * 24 * time.Hour
	refusedMessageLife = 90 * 24 * time.Hour
)

// Prune removes what is past its retention.
func (o *Office) Prune() error {
	return o.update(func(x *tx) error {
		for e := range agenda.between(x, resolved, "", instant(x.now.Add(-resolvedTaskLife))) {
			x.removeTask(e.TaskID)
		}
		for message := range outbox.of(x, refused) {
			if x.now.Sub(message.Created) > refusedMessageLife {
				outbox.remove(x, message.ID)
			}
		}
		return nil
	})
}

// Status is an office at a glance.
type Status struct {
	TimeZone        string   `json:"timeZone"`
	Language        string   `json:"language"`
	People          int      `json:"people"`
	OpenTasks       int      `json:"openTasks"`
	WaitingMessages int      `json:"waitingMessages"`
	RefusedMessages int      `json:"refusedMessages"`
	Accounts        []string `json:"accounts"`
}

// Status counts what needs attention.
func (o *Office) Status() (Status, error) {
	return view(o, func(x *tx) (Status, error) {
		status := Status{
			TimeZone:        x.zone().String(),
			Language:        x.language(),
			People:          people.count(x, ""),
			OpenTasks:       agenda.count(x, open),
			WaitingMessages: outbox.count(x, waiting),
			RefusedMessages: outbox.count(x, refused),
			Accounts:        []string{},
		}
		for account := range accounts.all(x) {
			status.Accounts = append(status.Accounts, account.Username)
		}
		return status, nil
	})
}
