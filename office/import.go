package office

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/carewire/carewire/internal/fault"
	"github.com/carewire/carewire/office/words"
	"github.com/carewire/carewire/transport/api"
)

// Row is one record to import, and where it stands.
type Row[T any] struct {
	Record     T      `json:"record"`
	Attachment []byte `json:"attachment,omitempty"` // a picture or document, whose id is in the record
	Delete     bool   `json:"delete,omitempty"`
	// Sheet counts the batch's sheets from 1. Number is 0 for a form.
	Sheet  int `json:"sheet,omitempty"`
	Number int `json:"number,omitempty"`
	// ClientName is what a row calls its client beside their id.
	ClientName string `json:"clientName,omitempty"`
	// Exported is when the office itself wrote the row, if it did.
	Exported time.Time `json:"exported,omitzero"`
}

// Sheet is a table that rows come from.
type Sheet struct {
	Name   string
	Absent []string // the columns that it does not have
}

// Batch is what is imported together: all of it, or nothing.
type Batch struct {
	// Zone is the one its times were read in. An office that has none takes it.
	Zone string
	Terms
	// CancelMissing cancels or removes what the sheets no longer have.
	CancelMissing bool
	// Form says that it is a coordinator's change of one record, which they saw in a version, or with none, add.
	Form    bool
	Version string
	// Headings are meanings to remember, by a heading as it is written. An empty one is forgotten.
	Headings map[string]string

	Sheets    []Sheet
	People    []Row[Person]
	Relatives []Row[Grant]
	Contacts  []Row[Contact]
	Visits    []Row[Visit]
	Series    []Row[Series]
	CarePlan  []Row[api.CarePlanItem]
	Routines  []Row[Routine]
	Invoices  []Row[api.Invoice]
	Vitals    []Row[api.VitalData]
}

// Terms say under which an import, or the undoing of one, is stored.
type Terms struct {
	// DryRun counts and checks everything, and then stores nothing.
	DryRun bool
	// Confirm accepts what looks like a mix-up.
	Confirm bool
	// Expect is the fingerprint of the dry run that a coordinator has agreed to, if there was one.
	Expect string
}

// Len is the number of rows.
func (b *Batch) Len() int {
	return len(b.People) + len(b.Relatives) + len(b.Contacts) + len(b.Visits) + len(b.Series) +
		len(b.CarePlan) + len(b.Routines) + len(b.Invoices) + len(b.Vitals)
}

// Tally says what an import did with one kind of record.
type Tally struct {
	Kind      string `json:"kind"`
	Added     int    `json:"added"`
	Changed   int    `json:"changed"`
	Unchanged int    `json:"unchanged"`
	Deleted   int    `json:"deleted"`
}

// Imported is what an import did, and what it has left to put right.
type Imported struct {
	Tallies []Tally
	Notes   []words.Text
	// Missing are the records that the sheets no longer have, and Suspicions the rows that look like a mix-up.
	Missing, Suspicions []words.Text
	// Changes are the first of Count, with those that change or delete a record before those that add one.
	Changes []Change
	Count   int
	// Messages are the notifications, and the changes of rights and memberships.
	Messages []Message
	// Fingerprint differs if anything of that does.
	Fingerprint string
}

// ErrOutdated says that an import would no longer do what was agreed to.
var ErrOutdated = words.Refusal(fault.Conflict, "something has changed since the preview; look at it again")

// run is an import in progress.
type run struct {
	*tx
	ctx      context.Context
	batch    *Batch
	progress func(rows int)
	rows     int
	erased   map[string]bool // the people whom the batch deletes
	survey   survey

	problems, suspicions, missing List
	notes                         map[string]*List // by their format
	tallies                       []Tally
}

// Import stores a batch. A row changes the record with its id, and a record
// that has no row stays. progress is told how many rows are done.
func (o *Office) Import(ctx context.Context, batch *Batch, progress func(rows int)) (result Imported, err error) {
	err = o.update(func(x *tx) error {
		r := &run{tx: x, ctx: ctx, batch: batch, progress: progress, erased: map[string]bool{}, notes: map[string]*List{}}
		if x.read(settings, zoneKey) == nil && batch.Zone != "" {
			x.write(settings, zoneKey, []byte(batch.Zone))
		}
		if batch.Form {
			x.begin(o.by, Edited)
		} else {
			x.begin(o.by, Uploaded)
			x.detail(batch.names())
		}
		x.rememberHeadings(batch.Headings)
		r.applyAll()
		if err := ctx.Err(); err != nil {
			return fmt.Errorf("nothing was imported: %w", err)
		}
		if err := r.problems.Err(); err != nil {
			return err
		}
		result = r.outcome()
		if len(result.Suspicions) > 0 && !batch.Confirm {
			return &Refused{Reasons: result.Suspicions, Suspicious: true}
		}
		if err := x.conclude(&result, batch.Terms); err != nil || result.Count == 0 || x.journal == nil {
			return err
		}
		if !batch.Form {
			x.keepForUndo()
		}
		return nil
	})
	return result, err
}

func (b *Batch) names() string {
	const maxNamed = 5
	names := slices.Compact(api.Each(b.Sheets, func(s Sheet) string { return s.Name }))
	if len(names) > maxNamed {
		names = append(names[:maxNamed], "…")
	}
	return strings.Join(names, ", ")
}

func (r *run) applyAll() {
	b := r.batch
	r.watchPeople()
	apply(r, "people", personKind, b.People)
	for _, row := range b.People {
		r.erased[row.Record.ID] = row.Delete
	}
	apply(r, "relatives", grantKind, b.Relatives)
	apply(r, "contacts", contactKind, b.Contacts)
	r.watchVisits()
	apply(r, "visits", visitKind, b.Visits)
	apply(r, "series", seriesKind, b.Series)
	apply(r, "careplan", carePlanKind, b.CarePlan)
	apply(r, "careplan", routineKind, b.Routines)
	apply(r, "invoices", invoiceKind, b.Invoices)
	apply(r, "vitals", vitalKind, b.Vitals)
	if !b.Form && r.journal != nil && r.problems.count == 0 {
		r.findMissing()
	}
}

func (r *run) outcome() Imported {
	result := Imported{Tallies: r.tallies, Missing: r.missing.Texts(), Suspicions: r.suspicions.Texts()}
	for _, format := range slices.Sorted(maps.Keys(r.notes)) {
		result.Notes = append(result.Notes, r.notes[format].Texts()...)
	}
	if b := r.batch; !b.Form && len(b.People)+len(b.Visits)+len(b.Series) > 0 {
		result.Notes = append(result.Notes, r.unmatchedCarers()...)
	}
	return result
}

// conclude says what a transaction does, and puts that on record.
func (x *tx) conclude(result *Imported, terms Terms) error {
	const maxShown = 200
	x.postNews()
	found := x.changes()
	result.Count = len(found)
	for _, added := range []bool{false, true} {
		for _, change := range found {
			if change.Added == added && len(result.Changes) < maxShown {
				result.Changes = append(result.Changes, change)
			}
		}
	}
	result.Messages = slices.DeleteFunc(slices.Clone(x.posted), func(m Message) bool { return m.Refresh || m.Registration != nil })
	said, err := json.Marshal([]any{found, result.Suspicions})
	result.Fingerprint = Digest(string(said))
	switch {
	case err != nil:
		return err
	case cmp.Or(terms.Expect, result.Fingerprint) != result.Fingerprint:
		return ErrOutdated
	case terms.DryRun:
		return errDryRun
	case len(found) > 0:
		x.record(found)
	}
	return nil
}

func (r *run) tally(kind string) *Tally {
	i := slices.IndexFunc(r.tallies, func(t Tally) bool { return t.Kind == kind })
	if i < 0 {
		i, r.tallies = len(r.tallies), append(r.tallies, Tally{Kind: kind})
	}
	return &r.tallies[i]
}
