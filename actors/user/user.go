// Package user is the actor of a person, and the [Service] that reaches it.
//
// It stores, with its own rows under user/ID/:
//
//	person/ID                          the account
//	username/NAME, link/ORG/USERID     the claims that lead to it
//	expert/ID                          what leads to it if it is an expert's
//	registration/HASH, token/HASH      its tokens, until they expire
//	…/credential, …/signin/ID          how the person signs in, and where they have
//	…/browser/ID, code/HASH            single sign-on, and its authorization codes
//	…/reset-code, reset/HASH           a code that replaces a forgotten password
//	…/datastore/APP/KEY                what applications keep for the person
//	…/push                             the Web Push subscriptions
//	…/inbox/SEQ, …/inbox-state         notifications, and how far they have come
//	…/notification/ORG/SOURCE/ID       the ids that have been delivered
//	…/profile, …/photo                 what the person or an administrator has set
//	linked/ORG/USERID/rights           the grants that the person has given
//	linked/ORG/HELPER/helps/USERID     what leads from a helper to those grants,
//	user/HELPER/helps/ORG/USERID       or from one whom the organisation does not know
//	…/invitation/ID, invitation/HASH   invitations to helpers, until they expire
//	…/calendar/PERSON, calendar/HASH   the addresses of calendar feeds
//
// In memory it keeps only the account, the inbox's cursors, and whether and when
// to push.
package user

import (
	"strconv"

	"google.golang.org/protobuf/proto"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/internal/fault"
)

var handlers = []cluster.Handler[*user]{
	// account.go
	cluster.On((*user).createAccount),
	// registration.go
	cluster.On((*user).register),
	cluster.On((*user).redeem),
	// merge.go
	cluster.On((*user).handOver),
	cluster.On((*user).adopt),
	cluster.On((*user).dissolve),
	// signin.go
	cluster.On((*user).startSignIn),
	cluster.On((*user).refreshSignIn),
	cluster.On((*user).endSignIn),
	cluster.On((*user).openBrowserSession),
	cluster.On((*user).issueCode),
	// credentials.go
	cluster.On((*user).changePassword),
	cluster.On((*user).issueResetCode),
	cluster.On((*user).resetPassword),
	cluster.On((*user).setDisabled),
	// datastore.go
	cluster.On((*user).writeDatastore),
	cluster.On((*user).deleteFromDatastore),
	// inbox.go
	cluster.On((*user).deliver),
	cluster.On((*user).retract),
	cluster.On((*user).track),
	cluster.On((*user).markRead),
	// notice.go
	cluster.On((*user).announce),
	// profile.go
	cluster.On((*user).changeProfile),
	// rights.go
	cluster.On((*user).replaceRights),
	cluster.On((*user).withdrawRights),
	// invitation.go
	cluster.On((*user).invite),
	cluster.On((*user).acceptInvitation),
	cluster.On((*user).approveInvitation),
	cluster.On((*user).cancelInvitation),
	// calendar.go
	cluster.On((*user).setCalendarFeed),
	// cursor.go
	cluster.On((*user).ack),
	cluster.On((*user).saveAck),
	cluster.On((*user).readCursor),
	// push.go
	cluster.On((*user).subscribe),
	cluster.On((*user).unsubscribe),
	cluster.On((*user).expireSubscriptions),
	cluster.On((*user).orderPush),
	// erase.go
	cluster.On((*user).closeAccount),
	cluster.On((*user).removeAccount),
	// traces.go
	cluster.On((*user).redact),
	// retention.go
	cluster.On((*user).prune),
}

// Kind declares the user actor.
func Kind(limits model.Limits) *cluster.Kind {
	return cluster.NewKind(model.UserKind, func(t *cluster.Turn) (*user, error) { return load(t, &limits) }, handlers...)
}

type user struct {
	id     uint64
	limits *model.Limits
	person *model.Person // nil until the account exists
	inbox  cursors
	push   pushing
}

var (
	errNoPerson = fault.New(fault.NotFound, "userId: there is no such person")

	// errMerged has the service look again for the account behind an organisation's id.
	errMerged = fault.New(fault.Unavailable, "the person's accounts are being linked; try again").Named("merged")
	// errErasing does so too: the id is about to be free.
	errErasing = fault.New(fault.Unavailable, "userId: the person is being erased; try again shortly").Named(errMerged.Name)
)

func load(t *cluster.Turn, limits *model.Limits) (*user, error) {
	id, err := strconv.ParseUint(t.Self().ID, 10, 64)
	if err != nil || model.UserActor(id) != t.Self() {
		return nil, errNoPerson
	}
	u := &user{id: id, limits: limits}
	if u.person, err = cluster.Get[*model.Person](t, model.PersonKey(id)); err != nil {
		return nil, err
	}
	if u.push, err = loadPushing(t, id); err != nil {
		return nil, err
	}
	u.inbox, err = loadCursors(t, id)
	return u, err
}

// present refuses a message for an account that does not exist, or no longer does.
func (u *user) present() error {
	switch {
	case u.person == nil || u.person.Erasing:
		return errNoPerson
	case u.person.MergedInto != 0:
		return errMerged
	}
	return nil
}

// update stages a change of the account, and returns the changed copy.
func (u *user) update(t *cluster.Turn, change func(*model.Person)) *model.Person {
	person := &model.Person{Id: u.id}
	proto.Merge(person, u.person)
	change(person)
	t.Put(model.PersonKey(u.id), person)
	indexExpert(t, u.person, person)
	t.Then(func() { u.person = person })
	return person
}

// Describe implements [cluster.Describer].
func (u *user) Describe() map[string]string {
	return map[string]string{
		"role":          u.person.GetRole(),
		"canSignIn":     strconv.FormatBool(u.maySignIn()),
		"organizations": strconv.Itoa(len(u.person.GetMemberships())),
		"inboxHead":     strconv.FormatUint(u.inbox.head, 10),
		"inboxAcked":    strconv.FormatUint(u.inbox.acked, 10),
		"inboxExpired":  strconv.FormatUint(u.inbox.expired, 10),
	}
}
