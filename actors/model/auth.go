package model

import (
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

// AccessTokenLife is how long an access token works.
const AccessTokenLife = 4 * time.Hour

// ClientKind is the kind of an OAuth client's actor.
const ClientKind = "client"

// ClientActor is the address of an OAuth client's actor.
func ClientActor(id string) cluster.Address { return cluster.Address{Kind: ClientKind, ID: id} }

// ClientKey is the key of a [Client]. With an empty id it is the prefix of all of them.
func ClientKey(id string) string { return cluster.Key("application", id) }

// AccessTokenKey is the key of an [AccessToken].
func AccessTokenKey(tokenHash string) string { return cluster.Key("token", tokenHash) }

// SignInKey is the key of a [SignIn]. With an empty id it is the prefix of all
// of a person's.
func SignInKey(personID uint64, id string) string { return UserActor(personID).Key("signin", id) }
