package oauth

import (
	"net/http"

	"github.com/carewire/carewire/internal/fault"
	"github.com/carewire/carewire/transport/endpoint"
)

// resetPage belongs to the sign-in request in the query, if there is one, and
// leads back to it. It also works alone, as an address in a letter.
func (h handler) resetPage(r *endpoint.Request) *page {
	a, _ := h.recognize(r)
	return h.newPage(r, a.Client)
}

func (h handler) showReset(w http.ResponseWriter, r *endpoint.Request) error {
	return h.resetPage(r).show(w, "reset")
}

func (h handler) submitReset(w http.ResponseWriter, r *endpoint.Request) error {
	page := h.resetPage(r)
	form, err := readOwnForm(r)
	if err != nil {
		return page.failed(err).show(w, "reset")
	}
	page.Code = form.Get("code")
	if form.Get("password") != form.Get("repeat") {
		page.Problem = page.Text.PasswordsDiffer
		return page.show(w, "reset")
	}

	switch page.Username, err = h.Auth.ResetPassword(r.Context(), page.Code, form.Get("password")); {
	case err == nil:
		return page.show(w, "done")
	case fault.Has(err, fault.NotFound):
		page.Problem = page.Text.WrongCode
	case fault.Has(err, fault.Invalid):
		page.Problem = page.Text.PasswordRule
	default:
		page.failed(err)
	}
	return page.show(w, "reset")
}
