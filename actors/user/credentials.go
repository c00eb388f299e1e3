package user

import (
	"time"

	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/internal/fault"
)

const resetCodeLife = 3 * 24 * time.Hour

// checkPassword refuses what rests on a password that has changed since it was checked.
func (u *user) checkPassword(t *cluster.Turn, hash string) error {
	credential, err := cluster.Get[*model.Credential](t, model.CredentialKey(u.id))
	if err == nil && (credential == nil || credential.PasswordHash != hash || !u.maySignIn()) {
		return fault.New(fault.Forbidden, "the account cannot sign in with that password")
	}
	return err
}

func (u *user) changePassword(t *cluster.Turn, m *model.ChangePassword) (*cluster.Done, error) {
	if err := u.checkPassword(t, m.OldHash); err != nil {
		return nil, err
	}
	t.Then(func() { t.Log().Info("the password was changed") })
	return nil, u.replaceCredential(t, m.NewHash, m.SignInId)
}

func (u *user) issueResetCode(t *cluster.Turn, m *model.IssueResetCode) (*model.ResetCode, error) {
	switch err := u.present(); {
	case err != nil:
		return nil, err
	case u.person.Username == "":
		return nil, fault.New(fault.Conflict, "userId: the person has no password yet; their organisation can give them a registration token")
	case u.person.Disabled:
		return nil, fault.New(fault.Conflict, "userId: the account is disabled; enable it first")
	}
	if err := u.withdrawResetCode(t); err != nil {
		return nil, err
	}
	expires := t.Now().Add(resetCodeLife).Truncate(time.Second)
	code := &model.ResetCode{Hash: m.Hash, PersonId: u.id, Expires: timestamppb.New(expires)}
	t.PutUntil(model.ResetCodeKey(m.Hash), code, expires)
	t.PutUntil(u.resetCodeKey(), code, expires)
	return code, nil
}

func (u *user) resetPassword(t *cluster.Turn, m *model.ResetPassword) (*model.Person, error) {
	code, err := cluster.Get[*model.ResetCode](t, u.resetCodeKey())
	if err != nil {
		return nil, err
	}
	if code.GetHash() != m.CodeHash || !t.Now().Before(code.Expires.AsTime()) || !u.maySignIn() {
		return nil, fault.New(fault.NotFound, "the reset code is not the account's")
	}
	t.Then(func() { t.Log().Info("the password was reset") })
	return u.person, u.replaceCredential(t, m.NewHash, "")
}

func (u *user) setDisabled(t *cluster.Turn, m *model.SetAccountDisabled) (*model.Person, error) {
	if err := u.present(); err != nil {
		return nil, err
	}
	credential, err := cluster.Get[*model.Credential](t, model.CredentialKey(u.id))
	if err == nil && m.Disabled && credential != nil {
		err = u.replaceCredential(t, credential.PasswordHash, "")
	}
	if err != nil {
		return nil, err
	}
	return u.update(t, func(p *model.Person) { p.Disabled = m.Disabled }), nil
}

// replaceCredential stages a password, and the end of everything that was got
// with the last one: sign-ins but the one to keep, browser sessions, the
// credentials of devices, and a reset code.
func (u *user) replaceCredential(t *cluster.Turn, passwordHash, keepSignIn string) error {
	if err := u.signOutEverywhere(t, keepSignIn); err != nil {
		return err
	}
	t.Put(model.CredentialKey(u.id), &model.Credential{PasswordHash: passwordHash, DeviceSecret: model.NewSecret()})
	return u.withdrawResetCode(t)
}

func (u *user) withdrawResetCode(t *cluster.Turn) error {
	code, err := cluster.Get[*model.ResetCode](t, u.resetCodeKey())
	if code != nil {
		t.DeleteEarly(model.ResetCodeKey(code.Hash))
		t.DeleteEarly(u.resetCodeKey())
	}
	return err
}

func (u *user) resetCodeKey() string { return model.UserActor(u.id).Key("reset-code") }
