package office

import (
	"bytes"
	"slices"
	"time"
)

// Action is what a coordinator has done.
type Action string

// The actions. Their values are stored.
const (
	Uploaded      Action = "import"
	Undone        Action = "undo"
	Edited        Action = "edit"
	Decided       Action = "decide"
	Wrote         Action = "write"
	PrintedLetter Action = "letter"
	RenewedLetter Action = "renew"
	AskedForReset Action = "reset"
	Unlinked      Action = "unlink"
	Ended         Action = "leave"
	Rejoined      Action = "rejoin"
	KeptPerson    Action = "same"
	Replaced      Action = "another"
	Discarded     Action = "discard"
	Exported      Action = "export"
	BackedUp      Action = "backup"
	Restored      Action = "restore"
	SetPassword   Action = "account"
	RemovedLogin  Action = "no account"
)

// CommandLine is who acts when a command is run.
const CommandLine = "command line"

// As returns the office for one coordinator. What they do through it is on record.
func (o *Office) As(username string) *Office {
	theirs := *o
	theirs.by = username
	return &theirs
}

// Act is one thing that a coordinator has done.
type Act struct {
	ID     string    `json:"id"` // ascending
	At     time.Time `json:"at"`
	By     string    `json:"by"`
	Action Action    `json:"action"`
	// Detail names files or an account, and never a person.
	Detail string `json:"detail,omitempty"`
	// Count is how many records it has changed, and People are some whose they are.
	Count  int      `json:"count,omitempty"`
	People []string `json:"people,omitempty"`
}

// Change is what an act has done to one record, or without a kind, that it concerns a person.
type Change struct {
	ActID    string `json:"actId,omitempty"`
	PersonID string `json:"personId"`
	Kind     string `json:"kind,omitempty"`
	ID       string `json:"id,omitempty"`
	Added    bool   `json:"added,omitempty"`
	Deleted  bool   `json:"deleted,omitempty"`
	// Title tells the record from the person's others.
	Title  string  `json:"title,omitempty"`
	Fields []Field `json:"fields,omitempty"`
}

// Field is a value that has changed, under the name of its column.
type Field struct {
	Column string `json:"column"`
	Before string `json:"before"`
	After  string `json:"after"`
}

var (
	acts    = newTable("acts", 0, func(a Act) place { return place{order: a.ID, id: a.ID} })
	changes = newTable("changes", 0, func(c Change) place {
		return place{c.PersonID, c.ActID, c.ActID + separator + c.Kind + separator + c.ID + separator + c.PersonID}
	})
)

// journal has each undoable record that a transaction has touched, as it was before.
type journal struct {
	act     Act
	entries []priorRecord
	seen    map[[2]string]bool
	erased  map[string]bool // people of whom no history may stay
}

type priorRecord struct {
	table, id    string
	record, file []byte // nil if there was none
}

func (t table[T]) remember(x *tx, id string) {
	if j, key := x.journal, [2]string{t.name, id}; j != nil && t.traits&undoable != 0 && !j.seen[key] {
		j.seen[key] = true
		j.entries = append(j.entries, priorRecord{t.name, id, bytes.Clone(t.raw(x, id)), bytes.Clone(t.file(x, id))})
	}
}

// act is update for something that a coordinator does, about one person or none.
func (o *Office) act(action Action, personID string, change func(*tx) error) error {
	return o.update(func(x *tx) error {
		x.begin(o.by, action)
		if err := change(x); err != nil {
			return err
		}
		found := x.changes()
		if len(found) == 0 && people.has(x, personID) {
			found = []Change{{PersonID: personID}}
		}
		x.record(found)
		return nil
	})
}

func (x *tx) begin(by string, action Action) {
	if by != "" {
		x.journal = &journal{
			act:    Act{ID: x.next(actKey), At: x.now, By: by, Action: action},
			seen:   map[[2]string]bool{},
			erased: map[string]bool{},
		}
	}
}

// detail adds to the record of the present act.
func (x *tx) detail(text string) {
	if x.journal != nil {
		x.journal.act.Detail = text
	}
}

// changes returns what the transaction has done so far, as a coordinator would put it.
func (x *tx) changes() (found []Change) {
	if x.journal == nil {
		return nil
	}
	for _, prior := range x.journal.entries {
		if k := kindOf(prior.table); k != nil {
			if change, visible := k.describe(x, prior.id, prior.record); visible {
				found = append(found, change)
			}
		}
	}
	return found
}

// record keeps each change, except that of many added records it keeps the first.
func (x *tx) record(found []Change) {
	const maxAdded, maxPeople = 1000, 10
	j, added := x.journal, 0
	if j == nil {
		return
	}
	for _, change := range found {
		if j.erased[change.PersonID] {
			if change.Kind != people.name {
				continue
			}
			change = Change{PersonID: change.PersonID, Kind: change.Kind, ID: change.ID, Deleted: true}
		}
		j.act.Count++
		if change.Added {
			if added++; added > maxAdded {
				continue
			}
		}
		change.ActID = j.act.ID
		changes.put(x, change)
		if len(j.act.People) < maxPeople && !slices.Contains(j.act.People, change.PersonID) {
			j.act.People = append(j.act.People, change.PersonID)
		}
	}
	acts.put(x, j.act)
}

// Deed is an act with some of its changes.
type Deed struct {
	Act
	Changes []Change `json:"changes"`
}

// History returns, newest first, at most limit acts before the one with an id, or with "" the latest.
// With a person's id it has those that concern them, and else a few changes of each.
func (o *Office) History(personID, before string, limit int) ([]Deed, error) {
	const changesShown = 10
	if before == "" {
		before = last
	}
	return view(o, func(x *tx) (deeds []Deed, _ error) {
		for ; personID != "" && len(deeds) < limit; before = deeds[len(deeds)-1].ID {
			latest := changes.newest(x, personID, before, 1)
			if len(latest) == 0 {
				break
			}
			act, _ := acts.get(x, latest[0].ActID)
			own := take(changes.at(x, personID, latest[0].ActID), unlimited)
			act.ID, act.Count = latest[0].ActID, len(own)
			deeds = append(deeds, Deed{act, own})
		}
		if personID != "" {
			return deeds, nil
		}
		for _, act := range acts.newest(x, "", before, limit) {
			deed := Deed{Act: act, Changes: []Change{}}
			for _, id := range act.People {
				deed.Changes = append(deed.Changes, take(changes.at(x, id, act.ID), changesShown-len(deed.Changes))...)
			}
			deeds = append(deeds, deed)
		}
		return deeds, nil
	})
}

func (x *tx) expireHistory(before time.Time) {
	oldest := last
	for act := range acts.all(x) {
		if !act.At.Before(before) {
			oldest = act.ID
			break
		}
		acts.remove(x, act.ID)
	}
	for change := range changes.all(x) {
		if change.ActID < oldest {
			changes.remove(x, changes.place(change).id)
		}
	}
}
