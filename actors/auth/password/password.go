// Package password hashes passwords with argon2id. It is slow on purpose, so
// it runs on the caller's goroutine and never inside an actor.
package password

import (
	"context"
	"crypto/rand"
	"crypto/subtle"
	"encoding/base64"
	"errors"
	"fmt"
	"runtime"
	"strings"
	"time"
	"unicode/utf8"

	"golang.org/x/crypto/argon2"
	"golang.org/x/text/unicode/norm"

	"github.com/carewire/carewire/internal/fault"
)

// MinLength is the least number of characters in a new password.
const MinLength = 8

const (
	maxBytes = 1024
	maxWait  = 45 * time.Second
	costs    = "m=%d,t=%d,p=%d"
)

// params are the costs of one hash. They are stored with it, so that they can be raised.
type params struct {
	memoryKiB, passes uint32
	lanes             uint8
}

var current = params{memoryKiB: 19 << 10, passes: 2, lanes: 1}

// slots bounds the hashes in progress, and with them the memory they take.
var slots = make(chan struct{}, min(runtime.GOMAXPROCS(0), 8))

var encoding = base64.RawStdEncoding

// Hash checks that a new password is acceptable, and returns its hash in the
// PHC string format. field names it in a refusal.
func Hash(ctx context.Context, field, password string) (string, error) {
	if utf8.RuneCountInString(password) < MinLength || len(password) > maxBytes {
		return "", fault.New(fault.Invalid, "%s: must have at least %d characters and at most %d bytes", field, MinLength, maxBytes)
	}
	salt := make([]byte, 16)
	_, _ = rand.Read(salt)
	key, err := derive(ctx, password, salt, current)
	if err != nil {
		return "", err
	}
	return fmt.Sprintf("$argon2id$v=%d$"+costs+"$%s$%s", argon2.Version,
		current.memoryKiB, current.passes, current.lanes, encoding.EncodeToString(salt), encoding.EncodeToString(key)), nil
}

// Matches reports whether password is the one behind hash. An empty hash
// matches nothing and takes as long, so timing does not show who has an account.
func Matches(ctx context.Context, password, hash string) (bool, error) {
	if hash == "" {
		_, err := derive(ctx, password, make([]byte, 16), current)
		return false, err
	}
	parts := strings.Split(hash, "$")
	if len(parts) != 6 || parts[1] != "argon2id" {
		return false, errors.New("a stored password hash is not argon2id")
	}
	var p params
	_, costErr := fmt.Sscanf(parts[3], costs, &p.memoryKiB, &p.passes, &p.lanes)
	salt, saltErr := encoding.DecodeString(parts[4])
	want, keyErr := encoding.DecodeString(parts[5])
	if err := errors.Join(costErr, saltErr, keyErr); err != nil {
		return false, fmt.Errorf("read a stored password hash: %w", err)
	}
	got, err := derive(ctx, password, salt, p)
	return err == nil && subtle.ConstantTimeCompare(got, want) == 1, err
}

func derive(ctx context.Context, password string, salt []byte, p params) ([]byte, error) {
	select {
	case slots <- struct{}{}:
		defer func() { <-slots }()
	case <-ctx.Done():
		return nil, ctx.Err()
	case <-time.After(maxWait):
		return nil, fault.New(fault.Unavailable, "too many sign-ins are waiting; try again shortly").After(5 * time.Second)
	}
	// Keyboards differ in how they compose accents.
	return argon2.IDKey(norm.NFKC.Bytes([]byte(password)), salt, p.passes, p.memoryKiB, p.lanes, 32), nil
}
