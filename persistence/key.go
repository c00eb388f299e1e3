package persistence

import (
	"bytes"
	"crypto/cipher"
	"crypto/hkdf"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"os"
	"unicode/utf8"

	"filippo.io/age"
	"golang.org/x/crypto/chacha20poly1305"
)

const (
	keyBytes   = 32
	maxKeyFile = 4 << 10
	stanzaType = "carewire-key"
)

// Key encrypts what a node writes to disk. A nil Key leaves everything as it is.
type Key struct {
	fingerprint string
	store       []byte
	records     cipher.AEAD
}

// ReadKey derives a key from the secret in a file. White space around a text
// does not count, so that an editor's line end does not make another key.
func ReadKey(path string) (*Key, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	secret, err := io.ReadAll(io.LimitReader(file, maxKeyFile+1))
	if err != nil {
		return nil, err
	}
	tooLong := len(secret) > maxKeyFile
	if utf8.Valid(secret) {
		secret = bytes.Trim(secret, "\ufeff \t\r\n")
	}
	if len(secret) < keyBytes || tooLong {
		return nil, fmt.Errorf("%s must hold a secret of %d to %d bytes; make one with `openssl rand -base64 32`", path, keyBytes, maxKeyFile)
	}
	derived, err := hkdf.Key(sha256.New, secret, nil, "carewire encryption at rest", 2*keyBytes+8)
	if err != nil {
		return nil, err
	}
	// The nonces of XChaCha20 are long enough to be drawn at random for ever.
	records, err := chacha20poly1305.NewX(derived[keyBytes : 2*keyBytes])
	return &Key{store: derived[:keyBytes], records: records, fingerprint: hex.EncodeToString(derived[2*keyBytes:])}, err
}

// Fingerprint tells keys apart, and is no secret. A nil key has an empty one.
func (k *Key) Fingerprint() string {
	if k == nil {
		return ""
	}
	return k.fingerprint
}

// Seal encrypts a record, so that it opens only under the same label.
func (k *Key) Seal(record, label []byte) []byte {
	if k == nil {
		return record
	}
	nonce := make([]byte, chacha20poly1305.NonceSizeX, chacha20poly1305.NonceSizeX+len(record)+chacha20poly1305.Overhead)
	_, _ = rand.Read(nonce) // it never fails
	return k.records.Seal(nonce, nonce, record, label)
}

// Open undoes [Key.Seal].
func (k *Key) Open(sealed, label []byte) ([]byte, error) {
	if k == nil {
		return sealed, nil
	}
	if n := chacha20poly1305.NonceSizeX; len(sealed) >= n {
		if record, err := k.records.Open(nil, sealed[:n], sealed[n:], label); err == nil {
			return record, nil
		}
	}
	return nil, errors.New("it was changed, or encrypted with another key")
}

// Encrypt starts a stream in the age format, whose chunks cannot be changed,
// reordered or cut off unnoticed. Close ends the stream, and leaves w open.
func (k *Key) Encrypt(w io.Writer) (io.WriteCloser, error) {
	if k == nil {
		return unencrypted{w}, nil
	}
	return age.Encrypt(w, keyWrapper{k})
}

// Decrypt undoes [Key.Encrypt].
func (k *Key) Decrypt(r io.Reader) (io.Reader, error) {
	if k == nil {
		return r, nil
	}
	return age.Decrypt(r, keyWrapper{k})
}

type unencrypted struct{ io.Writer }

func (unencrypted) Close() error { return nil }

// keyWrapper is age's recipient and identity for a symmetric key. With one of
// age's public keys, anyone who knew it could forge a backup.
type keyWrapper struct{ key *Key }

func (w keyWrapper) Wrap(fileKey []byte) ([]*age.Stanza, error) {
	return []*age.Stanza{{Type: stanzaType, Body: w.key.Seal(fileKey, []byte(stanzaType))}}, nil
}

func (w keyWrapper) Unwrap(stanzas []*age.Stanza) ([]byte, error) {
	if len(stanzas) != 1 || stanzas[0].Type != stanzaType {
		return nil, age.ErrIncorrectIdentity
	}
	return w.key.Open(stanzas[0].Body, []byte(stanzaType))
}
