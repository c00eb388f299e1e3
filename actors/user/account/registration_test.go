package account

import (
	"testing"

	"github.com/carewire/carewire/actors/model"
)

func TestOnlyASignedInCallerWithoutNewCredentialsLinks(t *testing.T) {
	person := model.Caller{ClientID: "app", PersonID: 7}
	system := model.Caller{ClientID: "sunrise", OrganizationID: "sunrise"}
	for name, c := range map[string]struct {
		caller             model.Caller
		username, password string
		links              bool
	}{
		"signed in":                    {caller: person, links: true},
		"signed in, with a username":   {caller: person, username: "otto"},
		"signed in, with a password":   {caller: person, password: "long enough"},
		"a stranger":                   {username: "otto", password: "long enough"},
		"a stranger with nothing":      {},
		"the local operator":           {caller: model.LocalOperator},
		"a system, for Link to refuse": {caller: system, links: true},
	} {
		if got := meansToLink(c.caller, c.username, c.password); got != c.links {
			t.Errorf("%s: got %v", name, got)
		}
	}
}
