package auth

import (
	"context"
	"net/netip"
	"slices"
	"time"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/actors/password"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/cluster/fault"
)

// The names of these faults are OAuth's error codes.
var (
	errClient   = fault.New(fault.Unauthenticated, "The client id or secret is not valid.").Named("invalid_client")
	errPassword = fault.New(fault.Invalid, "The username or password is not correct.").Named("invalid_grant")
)

// ClientProof is how a client identified itself.
type ClientProof struct {
	ID     string
	Secret string
	From   netip.Addr
}

// Tokens are the result of a grant.
type Tokens struct {
	Access    string
	ExpiresIn time.Duration
}

// ClientCredentials gives a client a token with which it acts for itself, or
// for its organisation.
func (s *Service) ClientCredentials(ctx context.Context, proof ClientProof) (Tokens, error) {
	client, err := s.identify(ctx, proof, model.GrantClientCredentials)
	if err != nil {
		return Tokens{}, err
	}
	if proof.Secret == "" && (!client.IdOnly || !within(client.AllowFrom, proof.From)) {
		return Tokens{}, errClient
	}
	tokens := newTokens()
	return tokens, s.Node.Do(ctx, model.ClientActor(client.Id), &model.IssueClientToken{TokenHash: model.HashSecret(tokens.Access)})
}

// Password signs a person in with their username and password.
func (s *Service) Password(ctx context.Context, proof ClientProof, username, typed string) (Tokens, error) {
	client, err := s.identify(ctx, proof, model.GrantPassword)
	if err != nil {
		return Tokens{}, err
	}
	ref, err := cluster.Lookup[*model.PersonRef](ctx, s.Node, model.UsernameKey(username))
	if err != nil {
		return Tokens{}, err
	}
	credential, err := cluster.Get[*model.Credential](s.Node, model.CredentialKey(ref.GetId()))
	if err != nil {
		return Tokens{}, err
	}
	matches, err := password.Matches(ctx, typed, credential.GetPasswordHash())
	if err != nil {
		return Tokens{}, err
	}
	if !matches {
		return Tokens{}, errPassword
	}

	tokens := newTokens()
	err = s.Node.Do(ctx, model.UserActor(ref.Id), &model.StartSignIn{
		Id:           model.NewSecret(),
		ClientId:     client.Id,
		TokenHash:    model.HashSecret(tokens.Access),
		PasswordHash: credential.PasswordHash,
	})
	if fault.Final(err) {
		return Tokens{}, errPassword
	}
	return tokens, err
}

// identify finds the client, and checks its secret if it sent one. The
// interface's apps send only their id when they act for a person.
func (s *Service) identify(ctx context.Context, proof ClientProof, grant string) (*model.Client, error) {
	client, err := cluster.Lookup[*model.Client](ctx, s.Node, model.ClientKey(proof.ID))
	switch {
	case err != nil:
		return nil, err
	case client == nil, proof.Secret != "" && !model.SecretMatches(proof.Secret, client.SecretHash):
		return nil, errClient
	case !slices.Contains(client.Grants, grant):
		return nil, fault.New(fault.Invalid, "The %s grant is not enabled for this client.", grant).Named("unauthorized_client")
	}
	return client, nil
}

func newTokens() Tokens {
	return Tokens{Access: model.NewSecret(), ExpiresIn: model.AccessTokenLife}
}

func within(networks []string, address netip.Addr) bool {
	return slices.ContainsFunc(networks, func(network string) bool {
		prefix, err := netip.ParsePrefix(network)
		return err == nil && prefix.Contains(address)
	})
}

// WantsJSONErrors reports whether a client is set to get its errors as JSON.
func (s *Service) WantsJSONErrors(clientID string) bool {
	client, _ := cluster.Get[*model.Client](s.Node, model.ClientKey(clientID))
	return client.GetJsonErrors()
}
