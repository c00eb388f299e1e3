// Package auth holds the rules of signing in: which client may use which
// grant, and whom a token stands for. Tokens are stored only as hashes, by the
// user or client actor that they belong to. Checking one reads the local
// replica, with no write and no message.
package auth

import (
	"context"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/cluster/fault"
)

// Service is the Authentication Service.
type Service struct {
	Node *cluster.Node
}

var (
	errTokenUnknown = tokenFault("NotFound")
	errTokenExpired = tokenFault("Expired")
)

func tokenFault(result string) error {
	return fault.New(fault.Unauthenticated, "Token not valid or expired (result=%s).", result)
}

// Authenticate returns whom an access token stands for.
func (s *Service) Authenticate(ctx context.Context, token string) (model.Caller, error) {
	if token == "" {
		return model.Caller{}, errTokenUnknown
	}
	return s.callerOf(ctx, model.HashSecret(token))
}

// Verify returns nil if the token that a caller once showed still works.
func (s *Service) Verify(ctx context.Context, caller model.Caller) error {
	_, err := s.callerOf(ctx, caller.TokenHash)
	return err
}

// Watch calls changed when a signed-in person's token may have been revoked;
// [Service.Verify] then tells. changed must not block.
func (s *Service) Watch(caller model.Caller, changed func()) (stop func()) {
	signIn, person := model.SignInKey(caller.PersonID, caller.SignInID), model.PersonKey(caller.PersonID)
	return s.Node.Watch(model.UserActor(caller.PersonID), func(writes []*cluster.Write) {
		for _, write := range writes {
			if write.Key == signIn || write.Key == person {
				changed()
				return
			}
		}
	})
}

func (s *Service) callerOf(ctx context.Context, tokenHash string) (model.Caller, error) {
	token, err := cluster.Lookup[*model.AccessToken](ctx, s.Node, model.AccessTokenKey(tokenHash))
	if token == nil {
		return refuse(err)
	}
	if !s.Node.Now().Before(token.Expires.AsTime()) {
		return model.Caller{}, errTokenExpired
	}
	client, err := cluster.Get[*model.Client](s.Node, model.ClientKey(token.ClientId))
	if client == nil {
		return refuse(err)
	}
	caller := model.Caller{ClientID: client.Id, AppID: client.AppId, TokenHash: tokenHash, Expires: token.Expires.AsTime()}
	if token.PersonId == 0 {
		caller.OrganizationID = client.OrganizationId
		return caller, nil
	}

	if _, found, err := s.Node.Get(model.SignInKey(token.PersonId, token.SignInId)); !found {
		return refuse(err)
	}
	person, err := cluster.Get[*model.Person](s.Node, model.PersonKey(token.PersonId))
	if person == nil || person.Disabled {
		return refuse(err)
	}
	caller.PersonID, caller.Role, caller.SignInID = person.Id, person.Role, token.SignInId
	return caller, nil
}

// refuse answers for a row that a token needs and that is missing, or could not be read.
func refuse(readErr error) (model.Caller, error) {
	if readErr != nil {
		return model.Caller{}, readErr
	}
	return model.Caller{}, errTokenUnknown
}
