package user

import (
	"cmp"
	"strings"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/cluster"
)

// LanguageOf returns a person's language without its region: de for de-AT.
func LanguageOf(r cluster.Reader, id uint64) (string, error) {
	profile, err := cluster.Get[*model.Profile](r, model.ProfileKey(id))
	base, _, _ := strings.Cut(profile.GetLanguage(), "-")
	return cmp.Or(base, defaultLanguage), err
}
