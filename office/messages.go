package office

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/carewire/carewire/internal/fault"
	"github.com/carewire/carewire/office/words"
	"github.com/carewire/carewire/transport/api"
)

const (
	maxSubjectBytes = 300
	maxTextBytes    = 8000
)

// Sent is a notification of the office's, by which Carewire can be asked whether it was read.
type Sent struct {
	ID      string    `json:"id"`
	UserID  string    `json:"userId"`
	Subject string    `json:"subject"`
	At      time.Time `json:"at"`
}

// Circular is one notification to all of a day's clients.
type Circular struct {
	api.Notification
	At time.Time `json:"at"`
	// Clients also has those who are not registered, and so were not sent it.
	Clients []string `json:"clients"`
}

var (
	sent      = newTable("sent", 0, func(s Sent) place { return place{s.UserID, instant(s.At), s.ID} })
	circulars = newTable("circulars", 0, func(c Circular) place { return place{order: instant(c.At), id: c.ID} })
)

// IDFor is that of one client's notification.
func (c Circular) IDFor(userID string) string { return c.ID + "-" + Digest(userID) }

// notify gives the notification its id now, so that each attempt has the same.
func (x *tx) notify(notification api.Notification, wordings map[words.Language]Wording) {
	notification.ID = cmp.Or(notification.ID, NewID())
	if !sent.has(x, notification.ID) {
		sent.put(x, Sent{notification.ID, notification.UserID, notification.Subject, x.now})
	}
	x.post(Message{UserID: notification.UserID, Notification: &notification, Wordings: wordings})
}

func checkNotification(notification api.Notification) error {
	switch {
	case strings.TrimSpace(notification.Subject) == "":
		return words.Refusal(fault.Invalid, "subject: is required")
	case len(notification.Subject) > maxSubjectBytes || len(notification.Description) > maxTextBytes:
		return words.Refusal(fault.Invalid, "notification: is too long; keep the subject to %d bytes and the text to %d", maxSubjectBytes, maxTextBytes)
	case !slices.Contains(notification.Priority.Values(), string(cmp.Or(notification.Priority, api.PriorityMedium))):
		return words.Refusal(fault.Invalid, "priority: must be low, medium or high")
	}
	return nil
}

// Notify sends a person a coordinator's own words.
func (o *Office) Notify(notification api.Notification) error {
	return o.act(Wrote, notification.UserID, func(x *tx) error {
		_, err := x.registrable(notification.UserID)
		if err := cmp.Or(checkNotification(notification), err); err != nil {
			return err
		}
		x.notify(notification, nil)
		return nil
	})
}

// NotifyClients sends a coordinator's words to each client who has a visit in a period. The same id again sends nothing.
func (o *Office) NotifyClients(notification api.Notification, period Period) error {
	return o.act(Wrote, "", func(x *tx) error {
		if circulars.has(x, notification.ID) {
			return errDryRun // so that it is not on record twice
		}
		c := Circular{notification, x.now, api.Each(x.clientsIn(period), func(p Person) string { return p.ID })}
		if err := checkNotification(notification); err != nil {
			return err
		}
		if len(c.Clients) == 0 {
			return words.Refusal(fault.Conflict, "nobody has a visit on this day")
		}
		for _, id := range c.Clients {
			if _, err := x.registrable(id); err == nil {
				notification.ID, notification.UserID = c.IDFor(id), id
				x.notify(notification, nil)
			}
		}
		circulars.put(x, c)
		return nil
	})
}

// ClientsIn returns, by name, the clients who have a visit in a period that is not canceled.
func (o *Office) ClientsIn(period Period) ([]Person, error) {
	return view(o, func(x *tx) ([]Person, error) { return x.clientsIn(period), nil })
}

func (x *tx) clientsIn(period Period) []Person {
	return slices.DeleteFunc(x.everyone(), func(p Person) bool {
		return !slices.ContainsFunc(x.visitsIn(p.ID, period), func(v Visit) bool { return x.planned(v).Status != api.CareMissionStatusCanceled })
	})
}

// Circulars returns the latest, newest first.
func (o *Office) Circulars(limit int) ([]Circular, error) {
	return view(o, func(x *tx) ([]Circular, error) { return circulars.newest(x, "", last, limit), nil })
}

// Circular returns one.
func (o *Office) Circular(id string) (Circular, error) {
	return view(o, func(x *tx) (Circular, error) {
		if c, found := circulars.get(x, id); found {
			return c, nil
		}
		return Circular{}, words.Refusal(fault.NotFound, "there is no such message")
	})
}

// SentTo returns the latest notifications for a person, newest first.
func (o *Office) SentTo(userID string, limit int) ([]Sent, error) {
	return about(o, userID, func(x *tx) []Sent { return sent.newest(x, userID, last, limit) })
}
