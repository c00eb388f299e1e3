package oauth

import (
	"bytes"
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"errors"
	"fmt"
	"html/template"
	"math"
	"net/http"
	"net/url"
	"strings"

	"github.com/carewire/carewire/actors/auth"
	"github.com/carewire/carewire/actors/auth/password"
	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/internal/fault"
	"github.com/carewire/carewire/transport/endpoint"
)

var (
	//go:embed page.html
	markup string
	//go:embed page.css
	style string
	//go:embed page.js
	script string

	templates = template.Must(template.New("").Funcs(template.FuncMap{
		"style":        func() template.CSS { return template.CSS(style) },
		"script":       func() template.JS { return template.JS(script) },
		"minLength":    func() int { return password.MinLength },
		"translations": func() []*texts { return translations },
	}).Parse(markup))

	// policy has no form-action. Browsers apply that to every redirect after the
	// form, and nobody knows where a client's callback sends the person next.
	policy = "default-src 'none'; img-src 'self'; base-uri 'none'; frame-ancestors 'none'; " +
		"connect-src 'self'; style-src " + hashSource(style) + "; script-src " + hashSource(script)
)

func hashSource(inline string) string {
	sum := sha256.Sum256([]byte(inline))
	return "'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
}

// page is what the templates show.
type page struct {
	Text      *texts
	Client    *model.Client // nil if the request names none that may be trusted
	FormToken string
	Username  string
	Code      string
	Problem   string // for the person
	Detail    string // for the app's developer

	OffersMail      bool
	PasskeyObstacle string // empty if passkeys can work here
	ByEmail         bool   // Code is the token of a link
	MakesPasskey    bool   // the person gets in only with a passkey
	Common          bool   // the password that was saved is easy to guess

	router  *endpoint.Router
	request *endpoint.Request
	failure *fault.Error // sets the status
}

func (h handler) newPage(r *endpoint.Request, client *model.Client) *page {
	query := r.URL.Query()
	return &page{
		Text:     translationFor(query.Get("ui_locales"), r.Header.Get("Accept-Language")),
		Client:   client,
		Username: query.Get("login_hint"),

		OffersMail:      h.Auth.OffersMail(),
		PasskeyObstacle: h.Auth.PasskeyObstacle(h.browser(r)),

		router:  h.router,
		request: r,
	}
}

// Link returns the address of a page beside this one, for the same request and
// with the given parameters replaced.
func (p *page) Link(name string, pairs ...string) string {
	query := p.request.URL.Query()
	query.Del(linkParameter)
	for ; len(pairs) >= 2; pairs = pairs[2:] {
		query.Set(pairs[0], pairs[1])
	}
	if name == "" {
		return "?" + query.Encode()
	}
	return "/oauth/" + name + "?" + query.Encode()
}

// Beside names this page for [page.Link]. The one that takes a request for e-mail cannot be opened by itself.
func (p *page) Beside() string {
	if strings.HasSuffix(p.request.URL.Path, "/reset/mail") {
		return "reset"
	}
	return ""
}

// SignInLink leads on from a reset: to the app that the person came from, or else to the Care App.
func (p *page) SignInLink() string {
	if p.Client == nil {
		return "/app/?" + url.Values{"user": {p.Username}}.Encode()
	}
	return p.Link("authorize", "login_hint", p.Username)
}

// about has the page carry a code that works to its next step.
func (p *page) about(code string, reset auth.Reset) *page {
	p.Code, p.Username, p.ByEmail, p.MakesPasskey = code, reset.Person.Username, reset.ByEmail, reset.MakesPasskey
	return p
}

// refusedCode is [page.failed] for the error of a code or a link.
func (p *page) refusedCode(err error) *page {
	if p.ByEmail {
		p.Code = ""
	}
	switch {
	case !fault.Has(err, fault.NotFound):
		return p.failed(err)
	case p.ByEmail:
		p.Problem = p.Text.WrongLink
	default:
		p.Problem = p.Text.WrongCode
	}
	return p
}

// failed has the page say what went wrong, in the person's language.
func (p *page) failed(err error) *page {
	switch p.failure = p.router.ExplainFor(p.request.Context(), p.request.Pattern, err); {
	case errors.Is(err, auth.ErrPassword):
		p.Problem, p.failure = p.Text.WrongPassword, nil
	case errors.Is(err, auth.ErrPasskeyRequired):
		p.Problem, p.MakesPasskey, p.failure = p.Text.PasskeyRequired, true, nil
	case errors.Is(err, auth.ErrPasskey):
		p.Problem, p.failure = p.Text.WrongPasskey, nil
	case errors.Is(err, errForged):
		p.Problem = p.Text.StaleForm
	case p.failure.Code == fault.TooMany:
		p.Problem = fmt.Sprintf(p.Text.Wait, int(math.Ceil(p.failure.RetryAfter.Minutes())))
	case fault.Final(err):
		p.Problem, p.Detail = p.Text.BadRequest, p.failure.Description
	default:
		p.Problem = p.Text.Unavailable
	}
	return p
}

func (p *page) show(w http.ResponseWriter, name string) error {
	p.FormToken = formToken(w, p.request)
	var body bytes.Buffer
	if err := templates.ExecuteTemplate(&body, name, p); err != nil {
		return fmt.Errorf("render the page %s: %w", name, err)
	}
	header := w.Header()
	header.Set("Content-Type", "text/html; charset=utf-8")
	header.Set("Content-Language", p.Text.Language)
	header.Set("Content-Security-Policy", policy)
	header.Set("X-Frame-Options", "DENY")
	header.Set("Referrer-Policy", "same-origin") // with none at all, the form's Origin would be null
	if p.failure != nil {
		status, _ := endpoint.Status(p.failure)
		endpoint.SetRetryAfter(w, p.failure)
		w.WriteHeader(status)
	}
	_, _ = body.WriteTo(w)
	return nil
}

func (h handler) logo(w http.ResponseWriter, r *endpoint.Request) error {
	logo, err := h.Clients.Logo(r.Context(), r.PathValue("clientId"))
	if err != nil {
		return err
	}
	w.Header().Set("Content-Type", logo.ContentType)
	// An SVG that is opened by itself must not run as a page of this origin.
	w.Header().Set("Content-Security-Policy", "default-src 'none'; style-src 'unsafe-inline'; sandbox")
	_, _ = w.Write(logo.Image)
	return nil
}
