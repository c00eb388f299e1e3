package cluster

import (
	"encoding/binary"
	"encoding/hex"
	"strings"
)

var partUnescaper = strings.NewReplacer("%25", "%", "%2F", "/")

// Key joins parts with slashes. A part may be any text: it cannot reach into
// another part. An empty last part makes the prefix of the keys below.
func Key(parts ...string) string {
	var room [128]byte
	return string(appendKey(room[:0], parts...))
}

func appendKey(key []byte, parts ...string) []byte {
	for i, part := range parts {
		if i > 0 {
			key = append(key, '/')
		}
		for _, c := range []byte(part) {
			switch c {
			case '%':
				key = append(key, "%25"...)
			case '/':
				key = append(key, "%2F"...)
			default:
				key = append(key, c)
			}
		}
	}
	return key
}

func unescapePart(part string) string { return partUnescaper.Replace(part) }

// Num writes a number as a key part that sorts numerically.
func Num(n uint64) string {
	var number [8]byte
	var digits [16]byte
	binary.BigEndian.PutUint64(number[:], n)
	hex.Encode(digits[:], number[:])
	return string(digits[:])
}
