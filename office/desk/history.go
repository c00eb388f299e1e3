package desk

import (
	"net/http"

	"github.com/carewire/carewire/office"
)

func (d *desk) showHistory(w http.ResponseWriter, r *request) error {
	const perPage = 30
	deeds, err := d.Office.History(r.id(), r.Form.Get("before"), perPage+1)
	if err != nil {
		return err
	}
	body := struct {
		PersonID, Before string
		Deeds            []office.Deed
	}{PersonID: r.id(), Deeds: deeds}
	if len(deeds) > perPage {
		body.Deeds, body.Before = deeds[:perPage], deeds[perPage-1].ID
	}
	return d.render(w, r, "history", body, nil)
}
