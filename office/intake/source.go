package intake

import (
	"cmp"
	"io"
	"io/fs"
	"net/http"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/carewire/carewire/office"
	"github.com/carewire/carewire/office/sheet"
	"github.com/carewire/carewire/transport/lenient"
)

const (
	maxAttachmentBytes = 10 << 20
	maxAttachedBytes   = 512 << 20 // an import is held in memory
)

// source is a row that is being read.
type source struct {
	*sheet.Row
	reader     *Reader
	table      *table
	attachment []byte
}

// table is a sheet that is being read.
type table struct {
	*sheet.Sheet
	file   File
	name   string
	number int // in its batch
	add    func(*office.Batch, *source)
	date   lenient.Date // of the rows above
}

func newTable(batch *office.Batch, found *sheet.Sheet, file File) *table {
	t := &table{Sheet: found, file: file, name: file.Name, number: len(batch.Sheets) + 1}
	if found.Name != "" {
		t.name += " (" + found.Name + ")"
	}
	t.add = kinds[slices.IndexFunc(kinds, func(k kind) bool { return k.layout == found.Layout })].add
	var absent []string
	for _, column := range found.Layout.Columns {
		// The days of a series can stand in the column of its date.
		if !found.Has(column.Name) && column.Name != "weekday" && column.Name != "repeat" {
			absent = append(absent, column.Name)
		}
	}
	batch.Sheets = append(batch.Sheets, office.Sheet{Name: t.name, Absent: absent})
	return t
}

// id reads an id that must be there.
func (s *source) id(column string) string {
	s.Need(column)
	id := s.Code(column)
	if id == "" || strings.Contains(id, "|") || strings.Trim(id, ".") == "" { // lists of ids are joined with |, and dots alone are a path
		s.Refuse(column, "%q cannot be an id; use more than dots, and no |", id)
	}
	return id
}

// local keeps a record the same however its time was spelled.
func (s *source) local(t time.Time) time.Time {
	if t.IsZero() {
		return t
	}
	return t.In(s.reader.Zone)
}

// attach reads the file that a cell names, and returns an id that changes with
// its content. The file goes out to a client, so it must lie in the
// spreadsheet's folder or below, and be of one of the given types.
func (s *source) attach(column string, types ...string) (id string) {
	name := strings.TrimPrefix(strings.ReplaceAll(s.Text(column), `\`, "/"), "./")
	if name == "" || s.Bool("delete", false) {
		return ""
	}
	if !fs.ValidPath(name) || strings.Contains(name, ":") {
		s.Refuse(column, "%q must lie in the folder of the spreadsheet or below; name it from there, like files/%s", s.Text(column), filepath.Base(name))
		return ""
	}
	var err error
	s.attachment, err = readAll(func() (io.ReadCloser, error) { return s.table.file.Attachment(name) }, maxAttachmentBytes)
	s.reader.attached += len(s.attachment)
	switch {
	case err != nil:
		s.Refuse(column, "%q %v", name, err)
	case !slices.Contains(types, http.DetectContentType(s.attachment)):
		s.Refuse(column, "%q must be one of %s", name, strings.Join(types, ", "))
	case s.reader.attached > maxAttachedBytes:
		s.attachment = nil
		s.Refuse(column, "the files of one import may have %d MiB together; import the rows in parts", maxAttachedBytes>>20)
	}
	return office.Digest(string(s.attachment))
}

// nameID is the id of something that a spreadsheet knows only by its name.
func nameID(name string) string { return cmp.Or(sheet.Fold(name), office.Digest(name)) }
