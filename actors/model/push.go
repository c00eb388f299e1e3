package model

import "github.com/carewire/carewire/cluster"

// WebPushKind is the kind of the actor that sends a person's pushes.
const WebPushKind = "wake"

// WebPushActor is the address of the actor that sends a person's pushes.
func WebPushActor(personID uint64) cluster.Address {
	return cluster.Address{Kind: WebPushKind, ID: UserActor(personID).ID}
}

// PushSubscriptionsKey is the key of a person's [PushSubscriptions].
func PushSubscriptionsKey(personID uint64) string { return UserActor(personID).Key("push") }

// ID names a subscription without giving its address away.
func (s *PushSubscription) ID() string { return HashSecret(s.Endpoint) }

// Repeatable implements [cluster.Repeatable].
func (*MakePushKey) Repeatable() {}

// Repeatable implements [cluster.Repeatable].
func (*SubscribeToPush) Repeatable() {}

// Repeatable implements [cluster.Repeatable].
func (*UnsubscribeFromPush) Repeatable() {}
