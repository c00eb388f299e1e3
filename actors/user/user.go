// Package user is the actor of a person. It is one actor in seven parts, each a
// package that lists its own messages and rows:
//
//	account     who the person is: registration, profile, and merging two accounts
//	signin      their password, passkeys and e-mail address for recovery, and where they are signed in
//	rights      the grants that they have given, and the invitations that lead to them
//	inbox       their notifications, and the feeds that follow them
//	webpush     when to push a notification to a closed app
//	calendar    the secret addresses of their calendar feeds
//	datastore   what applications keep for them
//
// A part imports only those above it. Where it needs one below, it declares an
// interface, and load passes that part in. The parts share a mailbox and a turn,
// so a notification, its letters to helpers and its push timer are one commit.
//
// What concerns several parts is handled here: EndMembership, IssueResetCode,
// CheckResetCode, ResetPassword and CloseAccount.
//
// Callers use a part's own service or functions. These run on the caller's
// goroutine: they check who may ask, do what is slow, read the local replica,
// and send every change to this actor.
package user

import (
	"slices"
	"strconv"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/actors/user/account"
	"github.com/carewire/carewire/actors/user/calendar"
	"github.com/carewire/carewire/actors/user/datastore"
	"github.com/carewire/carewire/actors/user/inbox"
	"github.com/carewire/carewire/actors/user/rights"
	"github.com/carewire/carewire/actors/user/signin"
	"github.com/carewire/carewire/actors/user/webpush"
	"github.com/carewire/carewire/cluster"
)

type user struct {
	account   account.Account
	rights    rights.Grantor
	inbox     inbox.Inbox
	webpush   webpush.Subscriber
	datastore datastore.Store
}

var handlers = slices.Concat(
	cluster.Within(func(u *user) *account.Account { return &u.account }, account.Handlers),
	cluster.Within(func(u *user) *account.Account { return &u.account }, signin.Handlers),
	cluster.Within(func(u *user) *rights.Grantor { return &u.rights }, rights.Handlers),
	cluster.Within(func(u *user) *inbox.Inbox { return &u.inbox }, inbox.Handlers),
	cluster.Within(func(u *user) *webpush.Subscriber { return &u.webpush }, webpush.Handlers),
	cluster.Within(func(u *user) *account.Account { return &u.account }, calendar.Handlers),
	cluster.Within(func(u *user) *datastore.Store { return &u.datastore }, datastore.Handlers),
	// What is for several parts at once.
	[]cluster.Handler[*user]{
		cluster.On((*user).endMembership),
		cluster.On((*user).issueResetCode),
		cluster.On((*user).checkResetCode),
		cluster.On((*user).resetPassword),
		cluster.On((*user).closeAccount),
	},
)

// Kind declares the user actor.
func Kind(limits model.Limits) *cluster.Kind {
	return cluster.NewKind(model.UserKind, func(t *cluster.Turn) (*user, error) { return load(t, &limits) }, handlers...)
}

func load(t *cluster.Turn, limits *model.Limits) (u *user, err error) {
	u = &user{}
	if u.account, err = account.Load(t, &u.inbox); err != nil {
		return nil, err
	}
	if u.inbox, err = inbox.Load(t, &u.account, limits, &u.webpush); err != nil {
		return nil, err
	}
	if u.webpush, err = webpush.Load(t, &u.account, &u.inbox); err != nil {
		return nil, err
	}
	u.rights = rights.Grantor{Account: &u.account, Inbox: &u.inbox}
	u.datastore = datastore.Store{Account: &u.account, Limits: limits}
	return u, nil
}

// Flush implements [cluster.Flusher].
func (u *user) Flush(t *cluster.Turn) { u.inbox.Flush(t) }

// Describe implements [cluster.Describer].
func (u *user) Describe() map[string]string {
	head, acked, expired := u.inbox.Cursors()
	return map[string]string{
		"role":          u.account.Person.MainRole(),
		"canSignIn":     strconv.FormatBool(u.account.MaySignIn()),
		"organizations": strconv.Itoa(len(u.account.Person.GetMemberships())),
		"inboxHead":     strconv.FormatUint(head, 10),
		"inboxAcked":    strconv.FormatUint(acked, 10),
		"inboxExpired":  strconv.FormatUint(expired, 10),
	}
}
