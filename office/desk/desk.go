// Package desk is the coordinators' pages: the day's board, tasks, people with their letters
// and memberships, visits and series, imports, history and the outbox. They are rendered on the
// server. One script keeps some of them up to date, and all work without it.
package desk

import (
	"context"
	"crypto/subtle"
	"log/slog"
	"net/http"
	"net/netip"
	"net/url"

	"github.com/carewire/carewire/internal/fault"
	"github.com/carewire/carewire/office"
	"github.com/carewire/carewire/office/words"
)

const (
	maxFormBytes = 64 << 10
	maxListed    = 200 // rows of one list
	uploading    = "POST /import"

	policy = "default-src 'none'; style-src 'self'; script-src 'self'; connect-src 'self'; img-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)

// Config is what the desk needs of the program around it.
type Config struct {
	Office *office.Office
	Base   string // the path that it is served under, such as /office, or empty
	// Agency returns its name, and the office's number if that is known.
	Agency func() (name, phone string)
	AppURL string // where a letter sends its reader
	// Trouble says why the outbox is not emptying, if something is in its way.
	Trouble  func() string
	Carewire Carewire
	// PasswordMatches must take as long for an empty hash as for any other.
	PasswordMatches func(ctx context.Context, password, hash string) (bool, error)
	// Caller says where a request comes from, and whether it came over TLS.
	Caller func(*http.Request) (address netip.Addr, secure bool)
	Log    *slog.Logger
}

type desk struct {
	Config
	sessions sessions
	failures failures
	uploads  uploads
	known    knownLimits
}

// request comes from a coordinator if its session has a username.
type request struct {
	*http.Request
	base    string
	session session
	office  *office.Office // as theirs
}

type handler func(http.ResponseWriter, *request) error

// New returns the desk's handler.
func New(cfg Config) http.Handler {
	d := &desk{Config: cfg}
	mux := http.NewServeMux()
	for _, file := range []string{"/desk.css", "/desk.js"} {
		mux.HandleFunc("GET "+file, func(w http.ResponseWriter, r *http.Request) { http.ServeFileFS(w, r, pages, "pages"+file) })
	}
	mux.Handle("POST /language", d.public(d.chooseLanguage))
	mux.Handle("GET /signin", d.public(d.showSignIn))
	mux.Handle("POST /signin", d.public(d.signIn))
	for pattern, h := range map[string]handler{
		"POST /signout":        d.signOut,
		"GET /{$}":             d.showTasks,
		"GET /task":            d.showTask,
		"POST /task":           d.decide,
		"GET /board":           d.showBoard,
		"GET /export":          d.exportWeek,
		"GET /visit":           d.showVisit,
		"GET /plan":            d.showPlan,
		"POST /plan":           d.savePlan,
		"GET /circulars":       d.showCirculars,
		"POST /circulars":      d.sendCircular,
		"GET /circular":        d.showCircular,
		"GET /import":          d.showImport,
		uploading:              d.receive,
		"GET /progress":        d.showProgress,
		"GET /preview":         d.preview,
		"POST /preview":        d.preview,
		"GET /undo":            d.undo,
		"POST /undo":           d.undo,
		"POST /heading":        d.forgetHeading,
		"GET /history":         d.showHistory,
		"POST /backup":         d.downloadBackup,
		"GET /details":         d.showDetails,
		"POST /details":        d.saveDetails,
		"POST /expert":         d.setExpert,
		"GET /rights":          d.showRights,
		"POST /rights":         d.saveRights,
		"GET /erase":           d.confirm("erase"),
		"GET /people":          d.showPeople,
		"GET /person":          d.showPerson,
		"POST /person":         d.notify,
		"GET /picture":         showImage(d.Office.Picture),
		"GET /photo":           showImage(d.Office.Photo),
		"GET /letter":          d.showLetter,
		"POST /letter":         d.printLetter,
		"POST /letter/renew":   change((*office.Office).RenewLetter, "renewed"),
		"GET /forgotten":       d.confirm("forgotten"),
		"POST /forgotten":      d.printResetCode,
		"GET /wrong":           d.confirm("wrong"),
		"POST /wrong":          change((*office.Office).UndoRedemption, "undone"),
		"GET /leave":           d.confirm("leave"),
		"POST /leave":          change((*office.Office).Leave, "left"),
		"POST /rejoin":         change((*office.Office).Rejoin, "registered"),
		"POST /same":           change((*office.Office).SamePerson, "registered"),
		"GET /another":         d.confirm("another"),
		"POST /another":        change((*office.Office).AnotherPerson, "replaced"),
		"POST /outbox/discard": d.discard,
		"GET /outbox":          d.showOutbox,
		"POST /outbox":         d.retryOutbox,
		"/": func(http.ResponseWriter, *request) error {
			return words.Refusal(fault.NotFound, "there is no such page")
		},
	} {
		mux.Handle(pattern, d.public(d.signedIn(h)))
	}
	guarded := http.StripPrefix(d.Base, http.NewCrossOriginProtection().Handler(mux))
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Security-Policy", policy)
		w.Header().Set("X-Content-Type-Options", "nosniff")
		w.Header().Set("Referrer-Policy", "same-origin")
		w.Header().Set("Cache-Control", "no-store")
		guarded.ServeHTTP(w, r)
	})
}

func (d *desk) public(h handler) http.HandlerFunc {
	return func(w http.ResponseWriter, plain *http.Request) {
		r := &request{Request: plain, base: d.Base}
		if r.Pattern != uploading {
			r.Body = http.MaxBytesReader(w, r.Body, maxFormBytes)
		}
		err := words.Refusal(fault.Invalid, "the form is too large or incomplete; go back, and send it again")
		if r.ParseForm() == nil {
			err = h(w, r)
		}
		if err == nil {
			return
		}
		if fault.Has(err, fault.Internal) {
			d.Log.Error("a page of the desk failed", "route", r.Pattern, "error", err)
		}
		if err := d.render(w, r, "problem", nil, err); err != nil {
			http.Error(w, fault.From(err).Description, http.StatusInternalServerError)
		}
	}
}

// signedIn admits a coordinator, and a form only if it is one that the desk gave them.
func (d *desk) signedIn(h handler) handler {
	return func(w http.ResponseWriter, r *request) (err error) {
		if r.session, err = d.sessionOf(r); err != nil {
			return err
		}
		if r.session.Username == "" {
			return redirect(w, r, "/signin")
		}
		r.office = d.Office.As(r.session.Username)
		if r.Pattern == uploading {
			r.Body = http.MaxBytesReader(w, r.Body, maxUploadBytes)
			if r.ParseMultipartForm(maxUploadBytes) != nil {
				return d.renderImport(w, r, words.Refusal(fault.TooLarge, "the upload was cut off, or is larger than %d MiB; send the files in parts", maxUploadBytes>>20))
			}
		}
		if r.Method == http.MethodPost && subtle.ConstantTimeCompare([]byte(r.PostForm.Get("form")), []byte(r.session.FormToken)) != 1 {
			return words.Refusal(fault.Forbidden, "this form is out of date; go back, load the page again, and repeat it")
		}
		return h(w, r)
	}
}

// id is the task or person that a page is about. It is in the query, because any text can be one.
func (r *request) id() string { return r.URL.Query().Get("id") }

// redirect sends the browser to a page. pairs are the names and values of its query.
func redirect(w http.ResponseWriter, r *request, path string, pairs ...string) error {
	http.Redirect(w, r.Request, (&url.URL{Path: r.base + path, RawQuery: valuesOf(pairs...).Encode()}).String(), http.StatusSeeOther)
	return nil
}
