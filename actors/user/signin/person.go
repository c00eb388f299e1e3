package signin

import (
	"cmp"
	"slices"
	"time"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/actors/user/account"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/internal/fault"
)

const (
	browserSessionLife = 12 * time.Hour
	codeLife           = 5 * time.Minute
)

var errSignedOut = fault.New(fault.Unauthenticated, "the browser's session has ended; sign in again")

func startSignIn(a *account.Account, t *cluster.Turn, m *model.StartSignIn) (*cluster.Done, error) {
	var err error
	switch {
	case m.CodeHash != "":
		err = spendCode(a, t, m.CodeHash, m.SignIn.Id)
	case m.SignIn.SessionId != "":
		err = checkBrowserSession(a, t, m.SignIn.SessionId)
	default:
		err = checkPassword(a, t, m.PasswordHash)
	}
	if err != nil {
		return nil, err
	}
	record := proto.CloneOf(m.SignIn)
	record.Proven = timestamppb.New(t.Now())
	if record.SessionId != "" {
		session, err := cluster.Get[*model.BrowserSession](t, model.BrowserSessionKey(a.ID, record.SessionId))
		if err != nil {
			return nil, err
		}
		record.PasskeyId, record.Proven = session.GetPasskeyId(), session.GetOpened()
	}
	start(t, record, m.Token)
	return nil, nil
}

// checkSignIn refuses what was asked for in a sign-in that has ended since, as by a reset.
func checkSignIn(a *account.Account, t *cluster.Turn, id string) error {
	record, err := cluster.Get[*model.SignIn](t, model.SignInKey(t.Self(), id))
	if err == nil && (!Live(record, t.Now()) || !a.MaySignIn()) {
		return fault.New(fault.Unauthenticated, "the sign-in has ended; sign in again")
	}
	return err
}

func refreshSignIn(a *account.Account, t *cluster.Turn, m *model.RefreshSignIn) (*model.Rotation, error) {
	if !a.MaySignIn() {
		return nil, ErrEnded
	}
	return Refresh(t, m)
}

func endSignIn(a *account.Account, t *cluster.Turn, m *model.EndSignIn) (*cluster.Done, error) {
	End(t, m.Id)
	for _, id := range m.SessionIds {
		t.DeleteEarly(model.BrowserSessionKey(a.ID, id))
	}
	if m.Lost {
		return nil, replaceDeviceSecret(a, t)
	}
	return nil, nil
}

// signOutEverywhere ends every browser session, and every sign-in but the one
// to keep. Codes end with their sessions.
func signOutEverywhere(a *account.Account, t *cluster.Turn, keep string) error {
	const perCommit = 1000
	sessions, sessionsErr := keysUnder(t, model.BrowserSessionKey(a.ID, ""))
	signIns, err := keysUnder(t, model.SignInKey(t.Self(), ""))
	if err := cmp.Or(sessionsErr, err); err != nil {
		return err
	}
	kept := model.SignInKey(t.Self(), keep)
	keys := slices.DeleteFunc(append(sessions, signIns...), func(key string) bool { return key == kept })
	for i, key := range keys {
		t.DeleteEarly(key)
		if (i+1)%perCommit == 0 {
			if err := t.Commit(); err != nil {
				return err
			}
		}
	}
	return nil
}

func keysUnder(r cluster.Reader, prefix string) (keys []string, err error) {
	err = r.Scan(cluster.Range{Prefix: prefix}, func(key string, _ []byte) bool {
		keys = append(keys, key)
		return true
	})
	return keys, err
}

func openBrowserSession(a *account.Account, t *cluster.Turn, m *model.OpenBrowserSession) (*cluster.Done, error) {
	if err := checkPassword(a, t, m.PasswordHash); err != nil {
		return nil, err
	}
	putBrowserSession(a, t, m.Id, "")
	return nil, nil
}

func putBrowserSession(a *account.Account, t *cluster.Turn, id, passkeyID string) {
	expires := t.Now().Add(browserSessionLife)
	session := &model.BrowserSession{Id: id, PasskeyId: passkeyID, Opened: timestamppb.New(t.Now()), Expires: timestamppb.New(expires)}
	t.PutUntil(model.BrowserSessionKey(a.ID, id), session, expires)
}

func checkBrowserSession(a *account.Account, t *cluster.Turn, id string) error {
	session, err := cluster.Get[*model.BrowserSession](t, model.BrowserSessionKey(a.ID, id))
	if err == nil && (session == nil || !t.Now().Before(session.Expires.AsTime()) || !a.MaySignIn()) {
		return errSignedOut
	}
	return err
}

func issueCode(a *account.Account, t *cluster.Turn, m *model.IssueAuthorizationCode) (*cluster.Done, error) {
	if err := checkBrowserSession(a, t, m.Code.SessionId); err != nil {
		return nil, err
	}
	code := proto.CloneOf(m.Code)
	code.Expires = timestamppb.New(t.Now().Add(codeLife))
	t.PutUntil(model.AuthorizationCodeKey(m.Hash), code, code.Expires.AsTime().Add(KeepExpired))
	return nil, nil
}

// spendCode stages the one use of an authorization code. A second use means
// that the code was copied, so it ends the sign-in that the first began.
func spendCode(a *account.Account, t *cluster.Turn, hash, signInID string) error {
	key := model.AuthorizationCodeKey(hash)
	code, err := cluster.Get[*model.AuthorizationCode](t, key)
	switch {
	case err != nil:
		return err
	case code == nil:
		return ErrCodeUnknown
	case code.SignInId != "":
		t.Log().Warn("an authorization code was used again; its sign-in is ended")
		return EndAndRefuse(t, code.SignInId, ErrCodeUnknown)
	case !t.Now().Before(code.Expires.AsTime()):
		return ErrCodeExpired
	}
	if err := checkBrowserSession(a, t, code.SessionId); fault.Final(err) {
		return ErrCodeUnknown
	} else if err != nil {
		return err
	}
	code.SignInId = signInID
	t.Put(key, code)
	return nil
}
