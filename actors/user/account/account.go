// Package account is the part of the user actor that says who a person is, and
// the [Service] that finds, registers and changes accounts. Every other part
// builds on it.
//
// It handles CreateAccount, Register, TakeOverName, Redeem, ChangeProfile,
// SetMembership and RemoveAccount; the steps of a merge, HandOver, Adopt and
// Dissolve; and those that undo one, PrepareSuccessor and Succeed. It stores:
//
//	person/ID                        the account
//	username/NAME, link/ORG/USERID   the claims that lead to it
//	expert/ID                        what leads to it if it is an expert's
//	registration/HASH                its registration tokens, until they expire
//	user/ID/profile, user/ID/photo   what the person or an administrator has set
//
// With a username it also writes the first credential, which is from then on
// package signin's.
package account

import (
	"strconv"

	"google.golang.org/protobuf/proto"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/internal/fault"
)

// Handlers are the account's entries in the user actor's table.
var Handlers = []cluster.Handler[*Account]{
	cluster.On((*Account).create),
	cluster.On((*Account).register),
	cluster.On((*Account).takeOverName),
	cluster.On((*Account).redeem),
	cluster.On((*Account).changeProfile),
	cluster.On((*Account).setMembership),
	cluster.On((*Account).handOver),
	cluster.On((*Account).adopt),
	cluster.On((*Account).dissolve),
	cluster.On((*Account).prepareSuccessor),
	cluster.On((*Account).succeed),
	cluster.On((*Account).remove),
}

// Account is a person's account in the memory of their actor.
type Account struct {
	ID uint64
	// Person is nil until the account exists. Only [Account.Update] may change it.
	Person *model.Person

	inbox Inbox
}

var (
	// ErrNoPerson is an account that does not exist, or no longer does.
	ErrNoPerson = fault.New(fault.NotFound, "userId: there is no such person")

	// ErrMerged has [AskLinked] look again for the account behind an organisation's id.
	ErrMerged = fault.New(fault.Unavailable, "the person's accounts are being linked; try again").Named("merged")
	// errErasing does so too: the id is about to be free.
	errErasing = fault.New(fault.Unavailable, "userId: the person is being erased; try again shortly").Named(ErrMerged.Name)
)

// Load reads the account of the actor whose turn it is.
func Load(t *cluster.Turn, inbox Inbox) (Account, error) {
	id, err := strconv.ParseUint(t.Self().ID, 10, 64)
	if err != nil || model.UserActor(id) != t.Self() {
		return Account{}, ErrNoPerson
	}
	person, err := cluster.Get[*model.Person](t, model.PersonKey(id))
	return Account{ID: id, Person: person, inbox: inbox}, err
}

// Present refuses a message for an account that does not exist, or no longer does.
func (a *Account) Present() error {
	switch {
	case a.Person == nil || a.Person.Erasing:
		return ErrNoPerson
	case a.Person.MergedInto != 0:
		return ErrMerged
	}
	return nil
}

// Update stages a change of the account, and returns the changed copy. It also
// migrates a row of format 1, once the cluster can read roles in memberships.
func (a *Account) Update(t *cluster.Turn, change func(*model.Person)) *model.Person {
	person := &model.Person{Id: a.ID}
	proto.Merge(person, a.Person)
	person.AssignRoles()
	change(person)
	if t.Node().Needs(model.MembershipFormat) != nil {
		for _, m := range person.Memberships {
			m.Role = "" // an older node would not keep it up to date
		}
	}
	t.Put(model.PersonKey(a.ID), person)
	indexExpert(t, a.Person, person)
	t.Then(func() { a.Person = person })
	return person
}

// MaySignIn reports whether the account has a username, and is not disabled.
func (a *Account) MaySignIn() bool { return a.Person.GetUsername() != "" && !a.Person.Disabled }

// Link returns the person as an organisation knows them.
func (a *Account) Link(organizationID string) *model.Link {
	return &model.Link{OrganizationId: organizationID, UserId: a.Person.Membership(organizationID).GetUserId()}
}

// Holding refuses a message that came by an organisation's id which is no longer
// this account's. The sender's replica was behind, and will soon know where it leads.
func (a *Account) Holding(link *model.Link) error {
	if !a.Person.Holds(link) {
		return ErrMerged
	}
	return nil
}

// remove is the last step of an erasure.
func (a *Account) remove(t *cluster.Turn, _ *model.RemoveAccount) (*cluster.Done, error) {
	if !a.Person.GetErasing() {
		return nil, nil
	}
	claims := []string{model.UsernameKey(a.Person.Username)}
	for _, link := range a.Person.Links() {
		claims = append(claims, model.LinkKey(link.OrganizationId, link.UserId))
	}
	for _, key := range claims {
		ref, err := cluster.Get[*model.PersonRef](t, key)
		if err != nil {
			return nil, err
		}
		if ref.GetId() == a.ID {
			t.Delete(key)
		}
	}
	indexExpert(t, a.Person, &model.Person{Id: a.ID})
	t.Delete(model.PersonKey(a.ID))
	t.Then(func() { a.Person = nil })
	return nil, nil
}
