// Package cluster is the actor base: where an actor lives, and everything that
// all actors share. It knows nothing of care.
//
// A [Kind] is a load function and a table of handlers. An actor is activated
// by its first message, on the node that its [Address] hashes to, and stops
// when it has been idle. Each message is one [Turn]:
//
//  1. The handler reads rows, decides, and stages writes, letters and timers.
//  2. If it returns no error, all of that is committed as one batch.
//  3. Only then do its [Turn.Then] functions change memory, and is the reply sent.
//
// A handler never waits for the network. It reaches other actors and outside
// services through its outbox ([Turn.Send]) or with [Await].
//
// A panic fails that one request. Proto.Actor's supervision restarts that one
// actor from its stored rows, with back-off.
//
// What an operator sees of all this is in package inspect, which reaches the
// base only through an [Observer] and a [View].
package cluster
