package office

import (
	"cmp"
	"encoding/base64"
	"net/http"
	"slices"
	"time"

	"github.com/carewire/carewire/internal/fault"
	"github.com/carewire/carewire/transport/api"
)

// earliestEvent is how long before its start something can happen at a visit. What
// is older was recorded before the visit was moved, and does not say that it is made.
const earliestEvent = 12 * time.Hour

// Event is what a carer has recorded. It is kept under its client and apart from
// the visit, so nothing that an import does to the visit touches it.
type Event struct {
	api.VisitEvent
	VisitID  string    `json:"visitId"`
	Received time.Time `json:"received"`
	// Services are those that it names, as they were called then, with the reasons.
	Services []api.Service `json:"services,omitempty"`
	PhotoIDs []string      `json:"photoIds,omitempty"`
	// NotPictures counts the attachments that were dropped.
	NotPictures int `json:"notPictures,omitempty"`
}

type photo struct {
	ID string `json:"id"`
}

var (
	events = newTable("events", undoable|namedOrder, func(e Event) place { return place{e.UserID, e.VisitID, e.VisitID + separator + e.ID} })
	photos = newTable("photos", undoable, func(p photo) place { return place{id: p.ID} })

	// No browser runs a script in these.
	pictureTypes = []string{"image/jpeg", "image/png", "image/webp", "image/gif"}
	// eventOrder is that of events of one moment.
	eventOrder = []api.VisitEventType{
		api.VisitEventTypeOnTheWay, api.VisitEventTypeDelayed, api.VisitEventTypeArrived,
		api.VisitEventTypeConsultation, api.VisitEventTypeNotMet, api.VisitEventTypeLeft,
	}
)

// RecordEvent stores an event, unless the visit has one with its id. The visit
// may have been canceled, deleted or given to someone else meanwhile.
func (o *Office) RecordEvent(visitID string, sent api.VisitEvent) error {
	if len(visitID) > maxIDBytes || len(sent.ID) > maxIDBytes {
		return fault.New(fault.Invalid, "id: is longer than %d bytes", maxIDBytes)
	}
	return o.update(func(x *tx) error {
		visit, _ := x.visit(visitID)
		event := Event{VisitEvent: sent, VisitID: visitID, Received: x.now, Services: servicesIn(sent, visit.Sheet.PlannedServices)}
		event.UserID = cmp.Or(sent.UserID, visit.Sheet.UserID)
		switch {
		case events.has(x, events.place(event).id):
			return nil
		case !people.has(x, event.UserID):
			return errNoPerson
		case doubts.has(x, event.UserID):
			return errInDoubt
		}
		for _, file := range sent.Photos {
			x.keepPhoto(&event, file)
		}
		event.Photos, event.ServicesDone, event.ServicesNotDone, event.Reasons = nil, nil, nil, nil
		events.put(x, event)
		if event.Type == api.VisitEventTypeNotMet {
			x.raiseNotMet(event)
		}
		return nil
	})
}

// raiseNotMet puts a closed door before the coordinator, unless an open task is about that visit already.
func (x *tx) raiseNotMet(event Event) {
	for task := range tasks.of(x, event.UserID) {
		if task.CareMissionID == event.VisitID && task.Status == api.TaskStatusOpen && purposeOf(task).AboutArrival() {
			return
		}
	}
	task := api.Task{
		ID: NewID(), UserID: event.UserID, CareMissionID: event.VisitID, Type: api.TaskTypePhoneCallback, Status: api.TaskStatusOpen,
		CreationDate: x.now, Description: "Not met: the carer came, and met nobody.",
	}
	tasks.put(x, task)
	agenda.put(x, agendaEntry{TaskID: task.ID, Since: x.now})
}

func servicesIn(event api.VisitEvent, planned []api.Service) (services []api.Service) {
	add := func(ids []string, status api.Resolution) {
		for _, id := range ids {
			service := api.Service{ID: id, Name: id, Status: status, StatusDescription: event.Reasons[id]}
			if i := slices.IndexFunc(planned, func(s api.Service) bool { return s.ID == id }); i >= 0 {
				service.Name = planned[i].Name
			}
			services = append(services, service)
		}
	}
	add(event.ServicesDone, api.ResolutionDone)
	add(event.ServicesNotDone, api.ResolutionNotdone)
	return services
}

// keepPhoto goes by what a file is, and not by what it is said to be.
func (x *tx) keepPhoto(event *Event, file api.File) {
	data, err := base64.StdEncoding.DecodeString(file.Data)
	if err != nil || !slices.Contains(pictureTypes, http.DetectContentType(data)) {
		event.NotPictures++
		return
	}
	id := NewID()
	photos.put(x, photo{id})
	photos.attach(x, id, data)
	event.PhotoIDs = append(event.PhotoIDs, id)
}

// Photo returns one of an event's photos.
func (o *Office) Photo(id string) (api.File, error) {
	return view(o, func(x *tx) (api.File, error) {
		if !photos.has(x, id) {
			return api.File{}, fault.New(fault.NotFound, "id: the office has no such photo")
		}
		return fileOf(id, photos.file(x, id)), nil
	})
}

// eventsAt returns a visit's events in the order in which they happened.
func (x *tx) eventsAt(userID, visitID string) []Event {
	return slices.SortedFunc(events.at(x, userID, visitID), func(a, b Event) int {
		return cmp.Or(a.At.Compare(b.At), slices.Index(eventOrder, a.Type)-slices.Index(eventOrder, b.Type), cmp.Compare(a.ID, b.ID))
	})
}

func (e Event) countsFor(visit api.CareMissionDetails) bool {
	return visit.PlannedFrom.Sub(e.At) <= earliestEvent
}

// withEvents fills in what the spreadsheet leaves open. It gives no reasons,
// because the client reads the result.
func withEvents(visit api.CareMissionDetails, happened []Event) api.CareMissionDetails {
	var arrived, left time.Time
	var services []api.Service
	for _, event := range happened {
		if !event.countsFor(visit) {
			continue
		}
		switch event.Type {
		case api.VisitEventTypeArrived:
			arrived, left = cmp.Or(arrived, event.At), time.Time{}
		case api.VisitEventTypeLeft:
			left = event.At
		case api.VisitEventTypeNotMet:
			arrived, left = time.Time{}, time.Time{}
		}
		for _, service := range event.Services {
			service.StatusDescription = ""
			services = append(slices.DeleteFunc(services, func(s api.Service) bool { return s.ID == service.ID }), service)
		}
	}
	visit.ActualFrom, visit.ActualTo.Time = cmp.Or(visit.ActualFrom, arrived), cmp.Or(visit.ActualTo.Time, left)
	if len(visit.ActualServices) == 0 {
		visit.ActualServices = services
	}
	if !left.IsZero() && visit.Status == api.CareMissionStatusPlanned {
		visit.Status = api.CareMissionStatusCompleted
	}
	return visit
}

func (x *tx) removeEvent(event Event) {
	events.remove(x, events.place(event).id)
	for _, id := range event.PhotoIDs {
		photos.remove(x, id)
	}
}

// eraseEvents removes those about a person. Those that they have recorded no longer name them.
func (x *tx) eraseEvents(person Person) {
	for event := range events.of(x, person.ID) {
		x.removeEvent(event)
	}
	if person.Type != api.UserTypeEmployee {
		return
	}
	for event := range events.all(x) {
		if event.By == person.ID {
			event.By, event.Author = "", ""
			events.put(x, event)
		}
	}
}

// expireEvents removes those that came before a time. A visit that they completed stays so.
func (x *tx) expireEvents(before time.Time) {
	var old []Event
	for event := range events.all(x) {
		if event.Received.Before(before) {
			old = append(old, event)
		}
	}
	for _, event := range old {
		if visit, found := visits.get(x, event.VisitID); found && x.visitAt(visit, x.now).Status == api.CareMissionStatusCompleted {
			visit.Made = true
			visits.put(x, visit)
		}
	}
	for _, event := range old {
		x.removeEvent(event)
	}
}
