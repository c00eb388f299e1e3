package oauth

import (
	"context"
	"errors"
	"net/http"
	"net/url"

	"github.com/carewire/carewire/actors/auth/password"
	"github.com/carewire/carewire/internal/fault"
	"github.com/carewire/carewire/transport/endpoint"
)

// linkParameter holds the token of a link from an e-mail.
const linkParameter = "link"

// resetPage belongs to the sign-in request in the query, if there is one, and
// leads back to it. It also works alone, as an address in a letter.
func (h handler) resetPage(r *endpoint.Request) *page {
	a, _ := h.recognize(r)
	return h.newPage(r, a.Client)
}

// showReset asks for a code, unless a link stands in for one. It spends
// nothing, because mail scanners open links too.
func (h handler) showReset(w http.ResponseWriter, r *endpoint.Request) error {
	page, link := h.resetPage(r), r.URL.Query().Get(linkParameter)
	if link == "" {
		return page.show(w, "reset")
	}
	reset, err := h.Auth.PreviewReset(r.Context(), link)
	if err != nil {
		page.ByEmail = true
		return page.refusedCode(err).show(w, "reset")
	}
	return page.about(link, reset).show(w, "password")
}

// submitReset takes a code and leads on to its next step, whose form comes here with the code again.
func (h handler) submitReset(w http.ResponseWriter, r *endpoint.Request) error {
	page := h.resetPage(r)
	form, err := readOwnForm(r)
	if err != nil {
		return page.failed(err).show(w, "reset")
	}
	page.Code, page.ByEmail = form.Get("code"), form.Has(linkParameter)
	reset, err := h.Auth.PreviewReset(r.Context(), page.Code)
	if fault.Has(err, fault.NotFound) && h.isForApp(r.Context(), page.Code) {
		w.Header().Set("Location", "/app/#/code?"+url.Values{"code": {page.Code}}.Encode())
		return endpoint.Empty(w, http.StatusSeeOther, nil)
	}
	if err != nil {
		return page.refusedCode(err).show(w, "reset")
	}
	page.about(page.Code, reset)
	if reset.MakesPasskey {
		return h.enrol(w, r, page, form)
	}
	return h.choosePassword(w, r, page, form)
}

// isForApp reports whether a code is a registration token or an invitation, which look like a reset code.
func (h handler) isForApp(ctx context.Context, code string) bool {
	if _, err := h.Accounts.Preview(ctx, code); err == nil {
		return true
	}
	_, err := h.Invitations.PreviewInvitation(ctx, code)
	return err == nil
}

func (h handler) choosePassword(w http.ResponseWriter, r *endpoint.Request, page *page, form url.Values) error {
	wanted := form.Get("password")
	if wanted != form.Get("repeat") {
		page.Problem = page.Text.PasswordsDiffer
	}
	if !form.Has("password") || page.Problem != "" {
		return page.show(w, "password")
	}
	switch _, err := h.Auth.ResetPassword(r.Context(), page.Code, wanted); {
	case err == nil:
		page.Common = password.IsCommon(wanted, page.Username)
		return page.show(w, "done")
	case fault.Has(err, fault.NotFound):
		return page.refusedCode(err).show(w, "reset")
	case errors.Is(err, password.ErrCommon("")):
		page.Problem = page.Text.TooCommon
	case fault.Has(err, fault.Invalid):
		page.Problem = page.Text.PasswordRule
	default:
		page.failed(err)
	}
	return page.show(w, "password")
}

func (h handler) enrol(w http.ResponseWriter, r *endpoint.Request, page *page, form url.Values) error {
	if !form.Has("passkey") {
		return page.show(w, "enrol")
	}
	switch err := h.Auth.Enrol(r.Context(), h.browser(r), page.Code, []byte(form.Get("passkey"))); {
	case err == nil:
		return page.show(w, "done")
	case fault.Has(err, fault.NotFound):
		return page.refusedCode(err).show(w, "reset")
	case fault.Final(err):
		page.Problem = page.Text.PasskeyFailed
	default:
		page.failed(err)
	}
	return page.show(w, "enrol")
}

func (h handler) requestResetMail(w http.ResponseWriter, r *endpoint.Request) error {
	page := h.resetPage(r)
	form, err := readOwnForm(r)
	if err == nil {
		err = h.Auth.RequestResetMail(r.Context(), visitor(r), form.Get("name"), page.Text.Language)
	}
	switch {
	case err == nil:
		return page.show(w, "sent")
	case fault.Has(err, fault.Invalid):
		page.Problem = page.Text.NameMissing
	default:
		page.failed(err)
	}
	return page.show(w, "reset")
}
