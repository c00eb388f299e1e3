// Package intake turns an agency's spreadsheets into a batch for the office. It
// holds what each kind of file looks like, in English and in German.
package intake

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"strings"

	"github.com/carewire/carewire/office"
	"github.com/carewire/carewire/office/sheet"
	"github.com/carewire/carewire/transport/api"
)

const maxSheetBytes = 256 << 20

// kind is one kind of file.
type kind struct {
	layout *sheet.Layout
	add    func(*office.Batch, *source)
}

var kinds = []kind{
	newKind("people", peopleColumns, readPerson, func(b *office.Batch) *[]office.Row[office.Person] { return &b.People }),
	newKind("relatives", relativeColumns, readRelative, func(b *office.Batch) *[]office.Row[office.Grant] { return &b.Relatives }),
	newKind("contacts", contactColumns, readContact, func(b *office.Batch) *[]office.Row[office.Contact] { return &b.Contacts }),
	newKind("visits", visitColumns, readVisit, func(b *office.Batch) *[]office.Row[office.Visit] { return &b.Visits }),
	newKind("careplan", carePlanColumns, readCarePlanItem, func(b *office.Batch) *[]office.Row[api.CarePlanItem] { return &b.CarePlan }),
	newKind("invoices", invoiceColumns, readInvoice, func(b *office.Batch) *[]office.Row[api.Invoice] { return &b.Invoices }),
	newKind("vitals", vitalColumns, readVital, func(b *office.Batch) *[]office.Row[api.VitalData] { return &b.Vitals }),
}

func newKind[T any](name string, columns []sheet.Column, read func(*source) T, rows func(*office.Batch) *[]office.Row[T]) kind {
	return kind{
		layout: &sheet.Layout{Name: name, Columns: append(columns, sheet.Optional("delete", "remove", "löschen"))},
		add: func(batch *office.Batch, s *source) {
			row := office.Row[T]{Delete: s.Bool("delete", false), File: s.file.Name, Number: s.Number}
			row.Record = read(s)
			row.Attachment = s.attachment
			*rows(batch) = append(*rows(batch), row)
		},
	}
}

// Layouts returns the columns of each kind of file.
func Layouts() []*sheet.Layout {
	return api.Each(kinds, func(k kind) *sheet.Layout { return k.layout })
}

// File is a CSV file to read.
type File struct {
	Name string // as messages call it
	Open func() (fs.File, error)
	// Folder holds the pictures and documents that its rows name.
	Folder fs.FS
}

// Reader reads the files of one import.
type Reader struct {
	sheet.Options
	// Kind says what the files hold. If it is empty, their headers do.
	Kind string
	// Progress is told of each row. It may be nil.
	Progress func(file string, done, total int)
	// Notes say what was left out.
	Notes []string

	attached int
}

// Read returns the files as one batch, or all that is wrong with them.
func (r *Reader) Read(ctx context.Context, files []File) (*office.Batch, error) {
	layouts, err := r.layouts()
	if err != nil {
		return nil, err
	}
	batch := &office.Batch{Zone: r.Zone.String()}
	var problems office.Problems
	for _, file := range files {
		table, err := r.open(file, layouts)
		if err != nil {
			problems.Add("%s: %v", file.Name, err)
			continue
		}
		for _, note := range table.Notes {
			r.Notes = append(r.Notes, file.Name+": "+note)
		}
		add := kinds[slices.IndexFunc(kinds, func(k kind) bool { return k.layout == table.Layout })].add
		for i := range table.Len() {
			if err := ctx.Err(); err != nil {
				return nil, fmt.Errorf("nothing was imported: %w", err)
			}
			s := &source{Row: table.Row(i), reader: r, file: &file}
			if add(batch, s); s.Err() != nil {
				problems.Add("%s, %v", file.Name, s.Err())
			}
			if r.Progress != nil {
				r.Progress(file.Name, i+1, table.Len())
			}
		}
	}
	return batch, problems.Err()
}

func (r *Reader) layouts() ([]*sheet.Layout, error) {
	layouts := Layouts()
	if r.Kind == "" {
		return layouts, nil
	}
	if i := slices.IndexFunc(layouts, func(l *sheet.Layout) bool { return l.Name == sheet.Fold(r.Kind) }); i >= 0 {
		return layouts[i : i+1], nil
	}
	return nil, fmt.Errorf("--kind must be one of %s", strings.Join(api.Each(layouts, func(l *sheet.Layout) string { return l.Name }), ", "))
}

func (r *Reader) open(file File, layouts []*sheet.Layout) (*sheet.Sheet, error) {
	opened, err := file.Open()
	if err != nil {
		return nil, unreadable(err)
	}
	data, err := readAll(opened, maxSheetBytes)
	if err != nil {
		return nil, err
	}
	table, err := sheet.Read(data, layouts, r.Options)
	if err == nil && table.Len() == 0 {
		table.Notes = append(table.Notes, "has no rows below its header")
	}
	return table, err
}

func readAll(file fs.File, limit int) ([]byte, error) {
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, int64(limit)+1))
	if err != nil {
		return nil, unreadable(err)
	}
	if len(data) > limit {
		return nil, fmt.Errorf("is larger than the limit of %d MiB", limit>>20)
	}
	return data, nil
}

func unreadable(err error) error {
	if failed, ok := errors.AsType[*fs.PathError](err); ok {
		err = failed.Err // the message names the file already
	}
	return fmt.Errorf("cannot be read: %w", err)
}
