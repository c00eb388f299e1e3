package convert

import (
	"encoding/base64"
	"strings"
	"unicode"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/internal/fault"
	"github.com/carewire/carewire/transport/api"
)

// FileToAPI converts a file.
func FileToAPI(f *model.CareFile) api.File {
	return api.File{ID: f.Id, Data: base64.StdEncoding.EncodeToString(f.Data), ContentType: f.ContentType}
}

// FileBytes reads base64 in either alphabet, with or without line breaks,
// padding and the prefix of a data URI. Padding counts only at the end: pieces
// that were each padded would run together into other bytes.
func FileBytes(field, text string) ([]byte, error) {
	if prefix, rest, found := strings.Cut(text, ","); found && strings.HasPrefix(strings.ToLower(prefix), "data:") {
		text = rest
	}
	text = strings.Map(func(r rune) rune {
		switch {
		case r == '-':
			return '+'
		case r == '_':
			return '/'
		case unicode.IsSpace(r):
			return -1
		}
		return r
	}, text)
	data, err := base64.RawStdEncoding.DecodeString(strings.TrimRight(text, "="))
	if err != nil {
		return nil, fault.New(fault.Invalid, "%s: is not base64", field)
	}
	return data, nil
}
