package intake

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"io/fs"
	"net/http"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/carewire/carewire/office/sheet"
)

const (
	maxAttachmentBytes = 10 << 20
	maxAttachedBytes   = 512 << 20 // an import is held in memory
)

// source is a row that is being read.
type source struct {
	*sheet.Row
	reader     *Reader
	file       *File
	attachment []byte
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
		s.Refuse(column, "%q must lie in the folder of the CSV file or below; name it from there, like files/%s", s.Text(column), filepath.Base(name))
		return ""
	}
	opened, err := s.file.Folder.Open(name)
	if err != nil {
		s.Refuse(column, "%q %v", name, unreadable(err))
		return ""
	}
	s.attachment, err = readAll(opened, maxAttachmentBytes)
	switch s.reader.attached += len(s.attachment); {
	case err != nil:
		s.Refuse(column, "%q %v", name, err)
	case !slices.Contains(types, http.DetectContentType(s.attachment)):
		s.Refuse(column, "%q must be one of %s", name, strings.Join(types, ", "))
	case s.reader.attached > maxAttachedBytes:
		s.attachment = nil
		s.Refuse(column, "the files of one import may have %d MiB together; import the rows in parts", maxAttachedBytes>>20)
	}
	return digest(string(s.attachment))
}

// digest is an id for what has none: the same parts give the same one.
func digest(parts ...string) string {
	sum := sha256.Sum256([]byte(strings.Join(parts, "\x00")))
	return hex.EncodeToString(sum[:12])
}

// nameID is the id of something that a spreadsheet knows only by its name.
func nameID(name string) string { return cmp.Or(sheet.Fold(name), digest(name)) }
