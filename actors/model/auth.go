package model

import (
	"cmp"
	"context"
	"time"

	"github.com/carewire/carewire/cluster"
)

// The OAuth grants that a client can be given.
const (
	GrantAuthorizationCode = "authorization_code"
	GrantImplicit          = "implicit"
	GrantPassword          = "password"
	GrantClientCredentials = "client_credentials"
)

// Grants lists every grant.
var Grants = []string{GrantAuthorizationCode, GrantImplicit, GrantPassword, GrantClientCredentials}

// AccessTokenLife is how long an access token works, unless its client is set to less.
const AccessTokenLife = 4 * time.Hour

// AppKind is the kind of an OAuth client's actor.
const AppKind = "client"

// PagesClient is the client of Carewire's own pages. It is not stored, and must
// not be changed. Its redirect addresses are paths on the node's own origin.
var PagesClient = &Client{
	Id:           "carewire",
	AppId:        1,
	Name:         "Carewire",
	Grants:       []string{GrantAuthorizationCode},
	RedirectUris: []string{"/app/", "/cxc/", "/rs/", "/admin/"},
	JsonErrors:   true,
}

// AppActor is the address of an OAuth client's actor.
func AppActor(id string) cluster.Address { return cluster.Address{Kind: AppKind, ID: id} }

// ClientKey is the key of a [Client]. With an empty id it is the prefix of all of them.
func ClientKey(id string) string { return cluster.Key("application", id) }

// ClientLogoKey is the key of a [ClientLogo].
func ClientLogoKey(id string) string { return AppActor(id).Key("logo") }

// FindClient returns a client, which must not be changed, or nil if there is none.
func FindClient(ctx context.Context, node *cluster.Node, id string) (*Client, error) {
	if id == PagesClient.Id {
		return PagesClient, nil
	}
	return cluster.LookupShared[*Client](ctx, node, ClientKey(id))
}

// TokenLife is how long the client's access tokens work.
func (c *Client) TokenLife() time.Duration {
	return cmp.Or(time.Duration(c.TokenSeconds)*time.Second, AccessTokenLife)
}

// AccessTokenKey is the key of an [AccessToken].
func AccessTokenKey(tokenHash string) string { return cluster.Key("token", tokenHash) }

// SignInOwner is the actor that stores a sign-in: the person's or, if there is
// no person, the client's.
func SignInOwner(personID uint64, clientID string) cluster.Address {
	if personID == 0 {
		return AppActor(clientID)
	}
	return UserActor(personID)
}

// SignInKey is the key of a [SignIn]. With an empty id it is the prefix of all
// of an owner's.
func SignInKey(owner cluster.Address, id string) string { return owner.Key("signin", id) }

// BrowserSessionKey is the key of a [BrowserSession]. With an empty id it is
// the prefix of all of a person's.
func BrowserSessionKey(personID uint64, id string) string {
	return UserActor(personID).Key("browser", id)
}

// AuthorizationCodeKey is the key of an [AuthorizationCode].
func AuthorizationCodeKey(codeHash string) string { return cluster.Key("code", codeHash) }

// ResetCodeKey is the key of a [ResetCode].
func ResetCodeKey(codeHash string) string { return cluster.Key("reset", codeHash) }

// DatastorePrefix starts the keys of a person's [DatastoreEntry] rows.
func DatastorePrefix(personID uint64) string { return UserActor(personID).Key("datastore", "") }

// Repeatable implements [cluster.Repeatable].
func (*EndSignIn) Repeatable() {}

// Repeatable implements [cluster.Repeatable].
func (*RefreshSignIn) Repeatable() {}

// Repeatable implements [cluster.Repeatable].
func (*PasswordAttempt) Repeatable() {}
