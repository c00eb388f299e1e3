// Package intake turns an agency's spreadsheets, and the desk's forms, into a batch
// for the office. It holds what each kind of file looks like, in English, German,
// French and Dutch, and writes a week as a workbook that it reads again.
package intake

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"slices"
	"strings"

	"github.com/carewire/carewire/office"
	"github.com/carewire/carewire/office/sheet"
	"github.com/carewire/carewire/office/words"
	"github.com/carewire/carewire/transport/api"
)

const maxSheetBytes = 256 << 20

// kind is one kind of file.
type kind struct {
	layout *sheet.Layout
	add    func(*office.Batch, *source)
}

var kinds = []kind{
	newKind("people", peopleColumns, func(b *office.Batch, s *source) { addRow(&b.People, s, readPerson(s)) }),
	newKind("relatives", relativeColumns, func(b *office.Batch, s *source) { addRow(&b.Relatives, s, readRelative(s)) }),
	newKind("contacts", contactColumns, func(b *office.Batch, s *source) { addRow(&b.Contacts, s, readContact(s)) }),
	newKind("visits", visitColumns, addVisit),
	newKind("careplan", carePlanColumns, addCarePlanItem),
	newKind("invoices", invoiceColumns, func(b *office.Batch, s *source) { addRow(&b.Invoices, s, readInvoice(s)) }),
	newKind("vitals", vitalColumns, func(b *office.Batch, s *source) { addRow(&b.Vitals, s, readVital(s)) }),
}

func newKind(name string, columns []sheet.Column, add func(*office.Batch, *source)) kind {
	return kind{&sheet.Layout{Name: name, Columns: append(columns, sheet.Optional("delete", "remove, löschen, supprimer, verwijderen"))}, add}
}

func addRow[T any](rows *[]office.Row[T], s *source, record T) {
	*rows = append(*rows, office.Row[T]{
		Record: record, Attachment: s.attachment, Delete: s.Bool("delete", false), Sheet: s.table.number, Number: s.Number,
		ClientName: s.Text("client name"), Exported: s.Dated("exported").Time(),
	})
}

// Layouts returns the columns of each kind of file.
func Layouts() []*sheet.Layout {
	return api.Each(kinds, func(k kind) *sheet.Layout { return k.layout })
}

// ColumnNames returns each name that some kind of file has for a column.
func ColumnNames() (names []string) {
	for _, layout := range Layouts() {
		for _, column := range layout.Columns {
			if !slices.Contains(names, column.Name) {
				names = append(names, column.Name)
			}
		}
	}
	return names
}

// IsSheet reports whether a file's name is that of a table, also of one in a format that is refused.
func IsSheet(name string) bool {
	return slices.ContainsFunc([]string{".csv", ".tsv", ".xlsx", ".xlsm", ".ods", ".xls", ".xlsb", ".numbers"}, func(ending string) bool {
		return strings.HasSuffix(strings.ToLower(name), ending)
	})
}

// File is a CSV file or a workbook to read.
type File struct {
	Name string // as messages call it
	Open func() (io.ReadCloser, error)
	// Attachment opens a picture or document that a row names.
	Attachment func(name string) (io.ReadCloser, error)
}

// Reader reads the files of one import.
type Reader struct {
	sheet.Options
	// Kind says what the files hold. If it is empty, their headers do.
	Kind string
	// Remembered are the headings that the office knows, and Mapped those that it is told now, as they are written.
	Remembered []office.Heading
	Mapped     map[string]string
	// Progress is told of each row. total is 0 while a workbook is unpacked. It may be nil.
	Progress func(file string, done, total int)

	// Notes say what was left out or assumed, and Unknown are the headings that mean nothing.
	Notes   []words.Text
	Unknown []string

	attached int
}

// Read returns the files as one batch, or all that is wrong with them.
func (r *Reader) Read(ctx context.Context, files []File) (*office.Batch, error) {
	layouts, err := r.layouts()
	if err := errors.Join(err, r.mapHeadings()); err != nil {
		return nil, err
	}
	if r.Progress == nil {
		r.Progress = func(string, int, int) {}
	}
	batch := &office.Batch{Zone: r.Zone.String(), Headings: r.Mapped}
	var problems office.List
	for _, file := range files {
		book, err := r.open(file, layouts)
		if err != nil {
			problems.Add(words.New("%s: %s", file.Name, err))
			continue
		}
		for _, found := range book.Sheets {
			r.readSheet(ctx, batch, newTable(batch, found, file), &problems)
		}
	}
	if err := ctx.Err(); err != nil {
		return nil, fmt.Errorf("nothing was imported: %w", err)
	}
	return batch, problems.Err()
}

// ReadForm returns a batch of the one record that a form holds. Its fields are named as the columns of a kind of file.
func (r *Reader) ReadForm(kind string, fields map[string]string) (*office.Batch, error) {
	r.Kind = kind
	layouts, err := r.layouts()
	if err != nil {
		return nil, err
	}
	batch := &office.Batch{Zone: r.Zone.String(), Form: true}
	s := &source{reader: r, table: newTable(batch, sheet.Form(layouts[0], fields, r.Options), File{})}
	s.Row = s.table.Row(0)
	s.table.add(batch, s)
	if s.Err() != nil {
		return nil, &office.Refused{Reasons: []words.Text{words.Of(s.Err())}}
	}
	return batch, nil
}

func (r *Reader) readSheet(ctx context.Context, batch *office.Batch, t *table, problems *office.List) {
	for i := 0; i < t.Len() && ctx.Err() == nil; i++ {
		s := &source{Row: t.Row(i), reader: r, table: t}
		t.add(batch, s)
		if s.Err() != nil {
			problems.Add(words.New("%s, %s", t.name, s.Err()))
		}
		r.Progress(t.name, i+1, t.Len())
	}
	r.note(t.name, t.Notes())
}

func (r *Reader) note(file string, notes []words.Text) {
	for _, note := range notes {
		r.Notes = append(r.Notes, words.New("%s: %s", file, note))
	}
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

func (r *Reader) mapHeadings() error {
	r.Headings = map[string]string{}
	for _, h := range r.Remembered {
		r.Headings[sheet.Key(h.Text)] = h.Column
	}
	for _, heading := range slices.Sorted(maps.Keys(r.Mapped)) {
		column := r.Mapped[heading]
		if column != "" && column != sheet.Ignored && !slices.Contains(ColumnNames(), column) {
			return fmt.Errorf("--column: no kind of file has a column %q; `carewire office columns` lists them", column)
		}
		r.Headings[sheet.Key(heading)] = column
	}
	maps.DeleteFunc(r.Headings, func(key, column string) bool { return key == "" || column == "" })
	return nil
}

func (r *Reader) open(file File, layouts []*sheet.Layout) (*sheet.Book, error) {
	data, err := readAll(file.Open, maxSheetBytes)
	if err != nil {
		return nil, err
	}
	options := r.Options
	options.Progress = func(rows int) { r.Progress(file.Name, rows, 0) }
	book, err := sheet.Read(data, layouts, options)
	r.note(file.Name, book.Notes)
	for _, heading := range book.Unknown {
		if !slices.Contains(r.Unknown, heading) {
			r.Unknown = append(r.Unknown, heading)
		}
	}
	return book, err
}

func readAll(open func() (io.ReadCloser, error), limit int) ([]byte, error) {
	file, err := open()
	if err != nil {
		return nil, unreadable(err)
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, int64(limit)+1))
	if err != nil {
		return nil, unreadable(err)
	}
	if len(data) > limit {
		return nil, words.New("is larger than the limit of %d MiB", limit>>20)
	}
	return data, nil
}

func unreadable(err error) error {
	if failed, ok := errors.AsType[*fs.PathError](err); ok {
		err = failed.Err // the message names the file already
	}
	return words.New("cannot be read: %s", err)
}
