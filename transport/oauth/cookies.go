package oauth

import (
	"net/http"
	"net/url"
	"time"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/internal/fault"
	"github.com/carewire/carewire/transport/edge"
	"github.com/carewire/carewire/transport/endpoint"
)

type cookie struct {
	name string
	life time.Duration // 0 for as long as the browser runs
}

var (
	sessionCookie = cookie{name: "carewire-session"}
	formCookie    = cookie{name: "carewire-form"}
	markCookie    = cookie{name: "carewire-browser", life: 365 * 24 * time.Hour}
)

// on returns the cookie's settings. Over HTTPS its name has the prefix that
// keeps a neighbouring domain from setting it.
func (c cookie) on(r *endpoint.Request) *http.Cookie {
	settings := &http.Cookie{Name: c.name, Path: "/", MaxAge: int(c.life.Seconds()), HttpOnly: true, SameSite: http.SameSiteLaxMode}
	if edge.BaseURL(r.Request).Scheme == "https" {
		settings.Name, settings.Secure = "__Host-"+c.name, true
	}
	return settings
}

func (c cookie) read(r *endpoint.Request) string {
	sent, err := r.Cookie(c.on(r).Name)
	if err != nil {
		return ""
	}
	return sent.Value
}

// write sets the cookie, or removes it if value is empty.
func (c cookie) write(w http.ResponseWriter, r *endpoint.Request, value string) {
	settings := c.on(r)
	if settings.Value = value; value == "" {
		settings.MaxAge = -1
	}
	http.SetCookie(w, settings)
}

var errForged = fault.New(fault.Forbidden, "the form did not come from this server's page").Named("forged")

// formToken returns what a form must send back. All tabs of a browser share it.
func formToken(w http.ResponseWriter, r *endpoint.Request) string {
	secret := formCookie.read(r)
	if secret == "" {
		secret = model.NewSecret()
		formCookie.write(w, r, secret)
	}
	return model.HashSecret(secret)
}

// readOwnForm reads a form, unless another site had the browser send it.
func readOwnForm(r *endpoint.Request) (url.Values, error) {
	form, err := readForm(r)
	if err != nil {
		return nil, err
	}
	secret, site := formCookie.read(r), r.Header.Get("Sec-Fetch-Site")
	// The browser's own word comes first, because a proxy may have changed the host.
	own := site == "same-origin" || site == "" && edge.SameOrigin(r.Request)
	if !own || secret == "" || !model.SecretMatches(secret, form.Get("csrf_token")) {
		return nil, errForged
	}
	return form, nil
}
