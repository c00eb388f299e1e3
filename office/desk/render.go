package desk

import (
	"bytes"
	"cmp"
	"embed"
	"fmt"
	"html/template"
	"io/fs"
	"net/http"
	"path"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"github.com/carewire/carewire/internal/fault"
	"github.com/carewire/carewire/office"
	"github.com/carewire/carewire/office/words"
)

//go:embed pages
var pages embed.FS

// parsed has the templates of each language. They are parsed on first use, so that other commands of the binary do not pay for them.
var parsed sync.Map

func templateOf(name, base string, l words.Language) *template.Template {
	key := [3]string{name, base, string(l)}
	if t, found := parsed.Load(key); found {
		return t.(*template.Template)
	}
	shared, _ := fs.Glob(pages, "pages/parts/*.html") // the pattern is valid
	funcs := speech(l)
	funcs["base"] = func() string { return base }
	t := template.Must(template.New("frame.html").Funcs(funcs).ParseFS(pages, append(shared, path.Join("pages", name+".html"))...))
	parsed.Store(key, t)
	return t
}

// speech is how a template speaks. t and strong take a format of the catalog, and strong sets its arguments in bold.
func speech(l words.Language) template.FuncMap {
	return template.FuncMap{
		"t":        func(format string, args ...any) string { return l.Say(words.New(format, args...)) },
		"term":     func(word any) string { return l.Say(words.Term(fmt.Sprint(word))) },
		"say":      l.Say,
		"capital":  capital,
		"sentence": func(text words.Text) string { return sentence(l.Say(text)) },
		"strong": func(format string, args ...any) template.HTML {
			for i, arg := range args {
				args[i] = "<strong>" + template.HTMLEscapeString(fmt.Sprint(arg)) + "</strong>"
			}
			return template.HTML(fmt.Sprintf(template.HTMLEscapeString(l.Say(words.Term(format))), args...))
		},
	}
}

func capital(text string) string {
	first, size := utf8.DecodeRuneInString(text)
	if size == 0 {
		return ""
	}
	return string(unicode.ToUpper(first)) + text[size:]
}

func sentence(text string) string { return capital(strings.TrimSuffix(text, ".")) + "." }

// confirmations are what a page can be asked to say after a form was sent.
var confirmations = map[string]words.Text{
	"resolved":   words.New("The task is resolved."),
	"begun":      words.New("The task is marked as in progress."),
	"notified":   words.New("The notification is on its way."),
	"renewed":    words.New("A new code has been requested."),
	"retried":    words.New("The refused messages will be sent again."),
	"discarded":  words.New("The message will not be sent."),
	"undone":     words.New("Carewire is being told to unlink that account. A new letter can be opened here in a moment."),
	"left":       words.New("Carewire is being told to end the membership."),
	"registered": words.New("The registration is on its way to Carewire."),
	"replaced":   words.New("The records under this id are erased, and the registration is on its way. Import this person's rows again."),
	"saved":      words.New("It is saved."),
	"told":       words.New("It is saved, and those whom it concerns are being told."),
	"erased":     words.New("The person and their records are erased."),
	"imported":   words.New("The files are imported."),
	"reverted":   words.New("The import is undone."),
}

// sections says under which entry of the menu a page is.
var sections = map[string]string{
	"board": "board", "visit": "board", "plan": "board", "circular": "board", "circulars": "board",
	"tasks": "tasks", "task": "tasks", "import": "import", "preview": "import", "history": "history", "outbox": "outbox", "signin": "", "problem": "",
}

func (d *desk) page(r *request, name string, body any) (p page, err error) {
	p = page{Session: r.session, Name: name, Body: body, Confirmation: confirmations[r.URL.Query().Get("done")]}
	p.Agency, p.Phone = d.Agency()
	section, listed := sections[name]
	p.Section = section
	if !listed {
		p.Section = "people"
	}
	p.Address = "/"
	if r.Method == http.MethodGet {
		p.Address = r.URL.RequestURI()
	}
	zone, zoneErr := d.Office.Zone()
	p.Status, err = d.Office.Status()
	p.zone, p.office, p.names, p.Language = zone, d.Office, map[string]string{}, languageOf(r, p.Status)
	return p, cmp.Or(zoneErr, err)
}

// render writes a page. With a problem, it is a form that is shown again.
func (d *desk) render(w http.ResponseWriter, r *request, name string, body any, problem error) error {
	p, err := d.page(r, name, body)
	if err != nil {
		return err
	}
	status := http.StatusOK
	if problem != nil {
		status = office.HTTPStatus(problem)
		p.Problems = reasonsOf(problem)
	}
	var html bytes.Buffer
	if err := templateOf(name, d.Base, p.Language).Execute(&html, p); err != nil {
		return fmt.Errorf("render the page %s: %w", name, err)
	}
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	w.WriteHeader(status)
	_, _ = html.WriteTo(w) // a browser that has gone cannot be told
	return nil
}

func reasonsOf(problem error) []words.Text {
	if refused := refusedBy(problem); refused != nil {
		return refused.Reasons
	}
	if fault.Has(problem, fault.Internal) {
		return []words.Text{words.New("the office has failed; try again, and if it fails again, tell whoever runs it")}
	}
	return []words.Text{words.Of(problem)}
}
