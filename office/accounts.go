package office

import (
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/carewire/carewire/internal/fault"
)

// Account lets a coordinator sign in at the desk.
type Account struct {
	Username     string `json:"username"`
	PasswordHash string `json:"passwordHash"`
}

var accounts = newTable("accounts", 0, func(a Account) place { return place{id: FoldUsername(a.Username)} })

// FoldUsername maps every way of typing a username to one text.
func FoldUsername(username string) string {
	return strings.ToLower(norm.NFKC.String(strings.TrimSpace(username)))
}

// Account returns an account, or the zero one if there is none.
func (o *Office) Account(username string) (Account, error) {
	return view(o, func(x *tx) (Account, error) {
		account, _ := accounts.get(x, FoldUsername(username))
		return account, nil
	})
}

// SetAccount adds an account, or replaces its password.
func (o *Office) SetAccount(account Account) error {
	const maxBytes = 254
	account.Username = strings.TrimSpace(account.Username)
	if name := account.Username; name == "" || len(name) > maxBytes || strings.ContainsFunc(name, unicode.IsControl) {
		return fault.New(fault.Invalid, "username: must be one line of 1 to %d bytes", maxBytes)
	}
	return o.act(SetPassword, "", func(x *tx) error {
		x.detail(account.Username)
		accounts.put(x, account)
		return nil
	})
}

// RemoveAccount removes an account.
func (o *Office) RemoveAccount(username string) error {
	return o.act(RemovedLogin, "", func(x *tx) error {
		x.detail(username)
		if !accounts.has(x, FoldUsername(username)) {
			return fault.New(fault.NotFound, "username: the desk has no account %q; `carewire office status` lists them", username)
		}
		accounts.remove(x, FoldUsername(username))
		return nil
	})
}
