package model

import (
	"strconv"
	"time"

	"github.com/carewire/carewire/internal/fault"
)

// Caller is whoever a request has been shown to come from.
type Caller struct {
	// A signed-in person has both.
	PersonID uint64
	Role     string

	// OrganizationID is set for an organisation's system.
	OrganizationID string

	// The token that was shown. A local operator has none.
	ClientID  string
	AppID     uint64
	SignInID  string
	TokenHash string
	Expires   time.Time
}

// LocalOperator is a caller on the node's own socket, which only the owner of
// the data folder can open.
var LocalOperator = Caller{Role: RoleAdmin}

// RequirePerson refuses anyone but a signed-in person.
func (c Caller) RequirePerson() error {
	if c.PersonID == 0 {
		return fault.New(fault.Forbidden, "this needs the token of a signed-in person")
	}
	return nil
}

// RequireOrganization refuses anyone but an organisation's system.
func (c Caller) RequireOrganization() error {
	if c.OrganizationID == "" {
		return fault.New(fault.Forbidden, "this needs an organisation's client-credentials token")
	}
	return nil
}

// RequireAdmin refuses anyone but an administrator.
func (c Caller) RequireAdmin() error {
	if c.Role != RoleAdmin {
		return fault.New(fault.Forbidden, "this needs the token of an administrator")
	}
	return nil
}

// Resolve reads a userId of the App API or the Broker: an account id, or "me".
func (c Caller) Resolve(userID string) (uint64, error) {
	if userID == "me" {
		return c.PersonID, c.RequirePerson()
	}
	id, err := strconv.ParseUint(userID, 10, 64)
	if err != nil || id == 0 {
		return 0, fault.New(fault.Invalid, `userId: must be an account id or "me"`)
	}
	return id, nil
}
