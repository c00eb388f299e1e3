// Package policy makes every decision on who may see or do what. Each takes the
// same four things: who asks, on whose behalf, through which app, and in which
// organisation.
//
//	app.go        what a token is good for, and who may recover an account
//	access.go     whose care data someone may use, by a right or as their own
//	directory.go  whom someone sees and calls
//	round.go      which clients a carer sees, and who follows a visit live
//
// It stores nothing, and reads the rows as they are now, so whatever ends acts at
// once. The services that read an organisation's data take an [Access] or a
// [Permit], and only this package can fill one in.
package policy

import (
	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/cluster"
)

// Party is a person as they act through one app or device.
type Party struct {
	// Person is nil if there is no such account.
	Person *model.Person
	// Scope is that of a [model.Caller].
	Scope string
}

// PartyOf reads a party from the local replica.
func PartyOf(r cluster.Reader, personID uint64, scope string) (Party, error) {
	person, err := cluster.Get[*model.Person](r, model.PersonKey(personID))
	return Party{Person: person, Scope: scope}, err
}

func (p Party) covers(organizationID string) bool { return model.InScope(p.Scope, organizationID) }
