package user

import (
	"time"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/actors/user/signin"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/internal/fault"
)

const (
	browserSessionLife = 12 * time.Hour
	codeLife           = 5 * time.Minute
)

var errSignedOut = fault.New(fault.Unauthenticated, "the browser's session has ended; sign in again")

func (u *user) startSignIn(t *cluster.Turn, m *model.StartSignIn) (*cluster.Done, error) {
	var err error
	switch {
	case m.CodeHash != "":
		err = u.spendCode(t, m.CodeHash, m.SignIn.Id)
	case m.SignIn.SessionId != "":
		err = u.checkBrowserSession(t, m.SignIn.SessionId)
	default:
		err = u.checkPassword(t, m.PasswordHash)
	}
	if err == nil {
		signin.Start(t, m)
	}
	return nil, err
}

func (u *user) refreshSignIn(t *cluster.Turn, m *model.RefreshSignIn) (*model.Rotation, error) {
	if !u.maySignIn() {
		return nil, signin.ErrEnded
	}
	return signin.Refresh(t, m)
}

func (u *user) endSignIn(t *cluster.Turn, m *model.EndSignIn) (*cluster.Done, error) {
	signin.End(t, m.Id)
	for _, id := range m.SessionIds {
		t.DeleteEarly(model.BrowserSessionKey(u.id, id))
	}
	return nil, nil
}

// signOutEverywhere ends every browser session, and every sign-in but the one
// to keep. Codes end with their sessions.
func (u *user) signOutEverywhere(t *cluster.Turn, keep string) error {
	const perCommit = 1000
	var keys []string
	for _, prefix := range []string{model.BrowserSessionKey(u.id, ""), model.SignInKey(t.Self(), "")} {
		err := t.Scan(cluster.Range{Prefix: prefix}, func(key string, _ []byte) bool {
			if key != model.SignInKey(t.Self(), keep) {
				keys = append(keys, key)
			}
			return true
		})
		if err != nil {
			return err
		}
	}
	for i, key := range keys {
		if t.DeleteEarly(key); (i+1)%perCommit == 0 {
			if err := t.Commit(); err != nil {
				return err
			}
		}
	}
	return nil
}

func (u *user) maySignIn() bool { return u.person.GetUsername() != "" && !u.person.Disabled }

func (u *user) openBrowserSession(t *cluster.Turn, m *model.OpenBrowserSession) (*cluster.Done, error) {
	if err := u.checkPassword(t, m.PasswordHash); err != nil {
		return nil, err
	}
	expires := t.Now().Add(browserSessionLife)
	t.PutUntil(model.BrowserSessionKey(u.id, m.Id), &model.BrowserSession{Id: m.Id, Expires: timestamppb.New(expires)}, expires)
	return nil, nil
}

func (u *user) checkBrowserSession(t *cluster.Turn, id string) error {
	session, err := cluster.Get[*model.BrowserSession](t, model.BrowserSessionKey(u.id, id))
	if err == nil && (session == nil || !t.Now().Before(session.Expires.AsTime()) || !u.maySignIn()) {
		return errSignedOut
	}
	return err
}

func (u *user) issueCode(t *cluster.Turn, m *model.IssueAuthorizationCode) (*cluster.Done, error) {
	if err := u.checkBrowserSession(t, m.Code.SessionId); err != nil {
		return nil, err
	}
	code := proto.CloneOf(m.Code)
	code.Expires = timestamppb.New(t.Now().Add(codeLife))
	t.PutUntil(model.AuthorizationCodeKey(m.Hash), code, code.Expires.AsTime().Add(signin.KeepExpired))
	return nil, nil
}

// spendCode stages the one use of an authorization code. A second use means
// that the code was copied, so it ends the sign-in that the first began.
func (u *user) spendCode(t *cluster.Turn, hash, signInID string) error {
	key := model.AuthorizationCodeKey(hash)
	code, err := cluster.Get[*model.AuthorizationCode](t, key)
	switch {
	case err != nil:
		return err
	case code == nil:
		return signin.ErrCodeUnknown
	case code.SignInId != "":
		t.Log().Warn("an authorization code was used again; its sign-in is ended")
		return signin.EndAndRefuse(t, code.SignInId, signin.ErrCodeUnknown)
	case !t.Now().Before(code.Expires.AsTime()):
		return signin.ErrCodeExpired
	}
	if err := u.checkBrowserSession(t, code.SessionId); fault.Final(err) {
		return signin.ErrCodeUnknown
	} else if err != nil {
		return err
	}
	code.SignInId = signInID
	t.Put(key, code)
	return nil
}
