// Package requestid lets one id follow a request through contexts, between
// nodes, and into the log.
package requestid

import (
	"context"
	"encoding/binary"
	"encoding/hex"
	"log/slog"
	"math/rand/v2"
)

// New returns a random id. It is no secret.
func New() string {
	var random [8]byte
	var text [16]byte
	binary.BigEndian.PutUint64(random[:], rand.Uint64())
	hex.Encode(text[:], random[:])
	return string(text[:])
}

// Harmless reports whether an id from outside may be logged and sent back.
func Harmless(id string) bool {
	const longest = 64
	for _, c := range []byte(id) {
		letter := 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z'
		if !letter && (c < '0' || c > '9') && c != '-' && c != '_' && c != '.' {
			return false
		}
	}
	return id != "" && len(id) <= longest
}

// carrier costs one allocation, where context.WithValue would cost two.
type carrier struct {
	context.Context
	id string
}

type key struct{}

func (c *carrier) Value(wanted any) any {
	if wanted == (key{}) {
		return c
	}
	return c.Context.Value(wanted)
}

// With returns a context that carries an id, unless that is empty.
func With(ctx context.Context, id string) context.Context {
	if id == "" {
		return ctx
	}
	return &carrier{ctx, id}
}

// From returns the id in ctx, or "".
func From(ctx context.Context) string {
	if c, ok := ctx.Value(key{}).(*carrier); ok {
		return c.id
	}
	return ""
}

// Log returns a logger whose lines name the request in ctx, if there is one.
func Log(ctx context.Context, log *slog.Logger) *slog.Logger {
	if id := From(ctx); id != "" {
		return log.With("request", id)
	}
	return log
}
