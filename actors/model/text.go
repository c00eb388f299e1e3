package model

import (
	"net/url"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"

	"github.com/carewire/carewire/internal/fault"
	"github.com/carewire/carewire/internal/origin"
)

const (
	maxIDBytes   = 512
	maxNameBytes = 512
)

// CheckID refuses what cannot be an outside system's id. Any other text is one.
func CheckID(field, id string) error { return checkText(field, id, maxIDBytes) }

// CheckName refuses a missing or overlong name.
func CheckName(field, name string) error {
	return checkText(field, strings.TrimSpace(name), maxNameBytes)
}

func checkText(field, text string, maxBytes int) error {
	switch {
	case text == "":
		return fault.New(fault.Invalid, "%s: is required", field)
	case len(text) > maxBytes:
		return fault.New(fault.Invalid, "%s: is longer than %d bytes", field, maxBytes)
	case !utf8.ValidString(text):
		return fault.New(fault.Invalid, "%s: is not UTF-8 text", field)
	}
	return nil
}

// CheckHandle refuses an id of Carewire's own that would be awkward in a URL or a shell.
func CheckHandle(field, id string) error {
	awkward := func(r rune) bool {
		return r > unicode.MaxASCII || !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune("._-", r)
	}
	if id == "" || len(id) > 64 || strings.ContainsFunc(id, awkward) || strings.ContainsRune(".-", rune(id[0])) {
		return fault.New(fault.Invalid, "%s: must be 1 to 64 letters, digits, dots, dashes or underscores, and start with a letter or digit", field)
	}
	return nil
}

// OneOf returns the allowed value that text names in any letter case.
func OneOf(field, text string, allowed []string) (string, error) {
	i := slices.IndexFunc(allowed, func(value string) bool { return strings.EqualFold(value, text) })
	if i < 0 {
		return "", fault.New(fault.Invalid, "%s: must be one of %s", field, strings.Join(allowed, ", "))
	}
	return allowed[i], nil
}

// IsWebURL reports whether text is an absolute http or https address.
func IsWebURL(text string) bool {
	u, err := url.Parse(text)
	return err == nil && origin.IsWeb(u) && u.Hostname() != ""
}

// CleanUsername returns a new username as it will be shown.
func CleanUsername(username string) (string, error) {
	username = norm.NFC.String(strings.TrimSpace(username))
	if err := checkText("username", username, 254); err != nil {
		return "", err
	}
	if strings.ContainsFunc(username, func(r rune) bool { return !unicode.IsPrint(r) }) {
		return "", fault.New(fault.Invalid, "username: must not contain control or invisible characters")
	}
	return username, nil
}

// FoldUsername maps every way of typing a username to one text: letter case,
// surrounding spaces and Unicode normal form do not matter.
func FoldUsername(username string) string {
	return norm.NFKC.String(cases.Fold().String(norm.NFKC.String(strings.TrimSpace(username))))
}
