package device

import (
	"context"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/internal/fault"
)

// ErrUnknown says that there is no such account, or that it may not connect.
var ErrUnknown = fault.New(fault.Forbidden, "the account cannot make calls").Named("no_device_account")

// Login is what a person's devices prove themselves with.
type Login struct {
	Person   *model.Person
	Password string
}

// Login returns a person's current login.
func (d *Directory) Login(ctx context.Context, personID uint64) (Login, error) {
	credential, err := cluster.Lookup[*model.Credential](ctx, d.node, model.CredentialKey(personID))
	if err != nil {
		return Login{}, err
	}
	person, err := cluster.Get[*model.Person](d.node, model.PersonKey(personID))
	if err != nil {
		return Login{}, err
	}
	if person == nil || person.Disabled || credential.GetDeviceSecret() == "" {
		return Login{}, ErrUnknown
	}
	return Login{Person: person, Password: model.DeriveSecret(credential.DeviceSecret, "sip")}, nil
}
