package user

import (
	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/cluster/fault"
)

func (u *user) startSignIn(t *cluster.Turn, m *model.StartSignIn) (*cluster.Done, error) {
	credential, err := cluster.Get[*model.Credential](t, model.CredentialKey(u.id))
	if err != nil {
		return nil, err
	}
	if credential == nil || credential.PasswordHash != m.PasswordHash || u.person.Disabled {
		return nil, fault.New(fault.Forbidden, "the account cannot sign in with that password")
	}
	expires := t.Now().Add(model.AccessTokenLife)
	t.PutUntil(model.SignInKey(u.id, m.Id), &model.SignIn{Id: m.Id, ClientId: m.ClientId, Started: timestamppb.New(t.Now())}, expires)
	t.PutUntil(model.AccessTokenKey(m.TokenHash), &model.AccessToken{
		ClientId: m.ClientId,
		PersonId: u.id,
		SignInId: m.Id,
		Expires:  timestamppb.New(expires),
	}, expires)
	return nil, nil
}
