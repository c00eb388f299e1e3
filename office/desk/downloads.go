package desk

import (
	"bytes"
	"cmp"
	"io"
	"mime"
	"net/http"
	"time"

	"github.com/carewire/carewire/office/intake"
	"github.com/carewire/carewire/office/words"
)

func (d *desk) exportWeek(w http.ResponseWriter, r *request) error {
	of, dayErr := d.dayOf(r)
	p, err := d.page(r, "board", nil)
	if err := cmp.Or(dayErr, err); err != nil {
		return err
	}
	calls, start, err := r.office.Export(of.From)
	if err != nil {
		return err
	}
	var workbook bytes.Buffer
	if err := intake.Export(&workbook, calls, p.Language, d.Office.Now().In(p.zone)); err != nil {
		return err
	}
	offer(w, "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", p.Language.Say(words.New("Visits"))+" "+start.Format(time.DateOnly)+".xlsx")
	_, _ = workbook.WriteTo(w) // a browser that has gone cannot be told
	return nil
}

func (d *desk) downloadBackup(w http.ResponseWriter, r *request) error {
	backup, err := r.office.Backup()
	if err != nil {
		return err
	}
	defer backup.Close()
	offer(w, "application/octet-stream", d.Office.Now().UTC().Format("2006-01-02-1504")+".office")
	if _, err := io.Copy(w, backup); err != nil {
		panic(http.ErrAbortHandler) // so that no browser takes a part for the whole
	}
	return nil
}

// offer has the browser save what follows.
func offer(w http.ResponseWriter, contentType, name string) {
	w.Header().Set("Content-Type", contentType)
	w.Header().Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": name}))
}
