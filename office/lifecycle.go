package office

import (
	"reflect"
	"slices"

	"github.com/carewire/carewire/internal/fault"
	"github.com/carewire/carewire/office/words"
	"github.com/carewire/carewire/transport/api"
)

// This file is what follows from a person's row being added, changed or deleted.

func (r *run) preparePerson(at source, person, old Person) Person {
	person.AtDesk = person.AtDesk || r.batch.Form && old.ID == ""
	person.Address = r.completeAddress(at, person, old.Address)
	if old.ID != "" && person.Lastname != old.Lastname && !otherPerson(person, old) {
		r.note(at, "%s is now called %s", old.Name(), person.Name())
	}
	if old.ID != "" && person.ContactOnly && !old.ContactOnly {
		r.suspect(at, words.New("%s would be only a contact, and lose their membership with all rights", old.Name()))
	}
	return person
}

// personChanged tells Carewire of a person who is new or different. Only
// registering does that, and it replaces the token, so it must wait while a
// letter with the present one is out. A wholly new name may be another person's.
func (x *tx) personChanged(old, person Person) {
	x.staffChanged(old, person)
	member := old.ID != "" && !old.ContactOnly && !departures.has(x, old.ID)
	switch {
	case person.ID == "":
		x.erase(old)
		doubts.remove(x, old.ID)
		if member {
			x.endMembership(old.ID)
		}
		return
	case person.ContactOnly && member:
		x.endMembership(person.ID)
		return
	case person.ContactOnly || departures.has(x, person.ID):
		return
	case member && reflect.DeepEqual(old.Record(), person.Record()):
	case old.ID != "" && !person.sharesName(old.Firstname, old.Lastname) || doubts.has(x, person.ID):
		x.question(old, person)
		x.register(person)
	default:
		x.reregister(old, person)
	}
	if member && old.Expert != person.Expert && person.Type == api.UserTypeEmployee {
		x.post(Message{UserID: person.ID, Role: api.Role(person.Role())})
	}
}

// reregister does not wait with a new type, which decides what the person may see.
func (x *tx) reregister(old, person Person) {
	if letter, _ := letters.get(x, person.ID); letter.Printed && letter.Usable(x.now) && old.Type == person.Type {
		letter.Outdated = true
		letters.put(x, letter)
		return
	}
	x.register(person)
	if old.ContactOnly {
		x.regrant(person.ID)
	}
}

// SetExpert lets carers call an employee, or no longer.
func (o *Office) SetExpert(userID string, expert bool) error {
	return o.act(Edited, userID, func(x *tx) error {
		old, _ := people.get(x, userID)
		if err := x.settled(userID); err != nil {
			return err
		}
		if old.Type != api.UserTypeEmployee {
			return words.Refusal(fault.Conflict, "only an employee can be an expert")
		}
		person := old
		person.Expert = expert
		if !personKind.store(x, old, personKind.fromDesk(x, person, old, nil), nil) { // Carewire's operator may have changed it
			x.post(Message{UserID: userID, Role: api.Role(person.Role())})
		}
		return nil
	})
}

// erase removes all that is stored about a person but their row. Their rights end with their membership.
func (x *tx) erase(person Person) {
	id := person.ID
	for message := range outbox.all(x) {
		if message.UserID == id && message.Ending == "" {
			outbox.remove(x, message.ID)
		}
	}
	x.forgetGrants(grants, id)
	x.forgetGrants(deskGrants, id)
	for contact := range contacts.all(x) {
		if contact.ClientID == id || contact.ContactID == id {
			contacts.remove(x, contacts.place(contact).id)
		}
	}
	for task := range tasks.of(x, id) {
		x.removeTask(task.ID)
	}
	put(&x.news.erased, id, true)
	series.removeGroup(x, id)
	for _, visit := range slices.Collect(visits.of(x, id)) {
		visits.remove(x, visit.Sheet.ID)
		x.visitChanged(visit, Visit{})
	}
	x.eraseEvents(person)
	for _, t := range []interface{ removeGroup(*tx, string) }{carePlan, routines, invoices, vitals, overrides, changes, sent} {
		t.removeGroup(x, id)
	}
	letters.remove(x, id)
	departures.remove(x, id)
	x.forgetUndo()
	if x.journal != nil { // an earlier import would bring some of it back
		x.journal.erased[id] = true
	}
}
