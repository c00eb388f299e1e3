package office

import (
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"strings"
)

// NewID returns an id that no office has used, even one restored from a backup.
func NewID() string { return "office-" + strings.ToLower(rand.Text()) }

// Digest is an id for what has none: the same parts give the same one.
func Digest(parts ...string) string {
	sum := sha256.Sum256([]byte(strings.Join(parts, "\x00")))
	return hex.EncodeToString(sum[:12])
}

// versionOf differs for each state of a record.
func versionOf(record any) string {
	data, _ := json.Marshal(record) // it has been stored so
	return Digest(string(data))
}
