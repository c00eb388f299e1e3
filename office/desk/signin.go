package desk

import (
	"crypto/rand"
	"maps"
	"net/http"
	"net/netip"
	"sync"
	"time"

	"github.com/carewire/carewire/internal/fault"
	"github.com/carewire/carewire/office"
	"github.com/carewire/carewire/office/words"
)

const (
	cookieName  = "care_office"
	sessionLife = 12 * time.Hour
	maxSessions = 10_000
)

// session is a coordinator who has signed in. It lives in memory, so a restart ends it.
type session struct {
	Username  string
	FormToken string

	passwordHash string // a new password ends the session
	expires      time.Time
}

type sessions struct {
	mu       sync.Mutex
	byCookie map[string]session
}

func (s *sessions) start(account office.Account, now time.Time) (cookie string, err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.byCookie == nil {
		s.byCookie = map[string]session{}
	}
	maps.DeleteFunc(s.byCookie, func(_ string, old session) bool { return now.After(old.expires) })
	if len(s.byCookie) >= maxSessions {
		return "", words.Refusal(fault.Unavailable, "too many people are signed in; try again later")
	}
	cookie = rand.Text()
	s.byCookie[cookie] = session{
		Username:     account.Username,
		FormToken:    rand.Text(),
		passwordHash: account.PasswordHash,
		expires:      now.Add(sessionLife),
	}
	return cookie, nil
}

func (s *sessions) find(cookie string) session {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.byCookie[cookie]
}

func (s *sessions) end(cookie string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	delete(s.byCookie, cookie)
}

func (r *request) cookie() string {
	if cookie, err := r.Cookie(cookieName); err == nil {
		return cookie.Value
	}
	return ""
}

// sessionOf returns the zero session for a request that has none in force.
func (d *desk) sessionOf(r *request) (session, error) {
	found := d.sessions.find(r.cookie())
	if d.Office.Now().After(found.expires) {
		return session{}, nil
	}
	account, err := d.Office.Account(found.Username)
	if account.PasswordHash != found.passwordHash {
		found = session{}
	}
	return found, err
}

func (d *desk) showSignIn(w http.ResponseWriter, r *request) error {
	return d.render(w, r, "signin", "", nil)
}

func (d *desk) signIn(w http.ResponseWriter, r *request) error {
	username := r.PostForm.Get("username")
	address, secure := d.Caller(r.Request)
	cookie, err := d.admit(r, address, username, r.PostForm.Get("password"))
	if fault.Has(err, fault.Internal) {
		return err
	}
	if err != nil {
		return d.render(w, r, "signin", username, err)
	}
	http.SetCookie(w, &http.Cookie{Name: cookieName, Value: cookie, Path: r.base + "/", HttpOnly: true, Secure: secure, SameSite: http.SameSiteLaxMode})
	return redirect(w, r, "/")
}

func (d *desk) admit(r *request, address netip.Addr, username, password string) (cookie string, err error) {
	by := attemptOf(address, username)
	if wait := d.failures.charge(by, d.Office.Now()); wait > 0 {
		return "", words.Refusal(fault.TooMany, "too many attempts have failed; try again in %s", wait.Truncate(time.Second)+time.Second)
	}
	account, err := d.Office.Account(username)
	if err != nil {
		return "", err
	}
	matches, err := d.PasswordMatches(r.Context(), password, account.PasswordHash)
	if err != nil {
		return "", err
	}
	if !matches {
		return "", words.Refusal(fault.Forbidden, "the username or the password is wrong")
	}
	d.failures.forgive(by)
	return d.sessions.start(account, d.Office.Now())
}

func (d *desk) signOut(w http.ResponseWriter, r *request) error {
	d.sessions.end(r.cookie())
	http.SetCookie(w, &http.Cookie{Name: cookieName, Path: r.base + "/", MaxAge: -1})
	return redirect(w, r, "/signin")
}
