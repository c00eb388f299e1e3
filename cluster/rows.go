package cluster

import (
	"context"
	"fmt"
	"iter"
	"strconv"
	"strings"

	"google.golang.org/protobuf/proto"

	"github.com/carewire/carewire/persistence"
)

// Range selects rows by the start of their keys.
type Range = persistence.Range

// Reader reads rows. A [Node] reads the local replica; a [Turn] does too, and
// its Get also sees what the turn has staged.
type Reader interface {
	Get(key string) (value []byte, found bool, err error)
	Scan(r Range, visit func(key string, value []byte) bool) error
}

var (
	partEscaper   = strings.NewReplacer("%", "%25", "/", "%2F")
	partUnescaper = strings.NewReplacer("%25", "%", "%2F", "/")
)

// Key joins parts with slashes. A part may be any text: it cannot reach into
// another part. An empty last part makes the prefix of the keys below.
func Key(parts ...string) string {
	var key strings.Builder
	key.Grow(64)
	for i, part := range parts {
		if i > 0 {
			key.WriteByte('/')
		}
		key.WriteString(partEscaper.Replace(part))
	}
	return key.String()
}

func unescapePart(part string) string { return partUnescaper.Replace(part) }

// Num writes a number as a key part that sorts numerically.
func Num(n uint64) string {
	digits := strconv.FormatUint(n, 16)
	return "0000000000000000"[len(digits):] + digits
}

// Decode reads a stored value.
func Decode[M proto.Message](value []byte) (M, error) {
	var none M
	row := none.ProtoReflect().Type().New().Interface().(M)
	if err := proto.Unmarshal(value, row); err != nil {
		return none, fmt.Errorf("decode a stored %s: %w", proto.MessageName(row), err)
	}
	return row, nil
}

// Get returns the row at key, or nil if there is none.
func Get[M proto.Message](r Reader, key string) (M, error) {
	value, found, err := r.Get(key)
	if !found {
		var none M
		return none, err
	}
	return Decode[M](value)
}

// Lookup is Get for code outside an actor that is about to answer "not found"
// or "not allowed". It reads only a fresh replica, and catches up with the
// leader before it reports a miss.
func Lookup[M proto.Message](ctx context.Context, n *Node, key string) (M, error) {
	var none M
	if err := n.Fresh(); err != nil {
		return none, err
	}
	row, err := Get[M](n, key)
	if err != nil || row.ProtoReflect().IsValid() {
		return row, err
	}
	if err := n.CatchUp(ctx); err != nil {
		return none, err
	}
	return Get[M](n, key)
}

// Rows yields the rows of a range in key order, and ends with the first error.
func Rows[M proto.Message](r Reader, within Range) iter.Seq2[M, error] {
	return func(yield func(M, error) bool) {
		more := true
		err := r.Scan(within, func(_ string, value []byte) bool {
			row, err := Decode[M](value)
			more = yield(row, err) && err == nil
			return more
		})
		if err != nil && more {
			var none M
			yield(none, err)
		}
	}
}

// List returns the first rows of a range, at most limit of them.
func List[M proto.Message](r Reader, within Range, limit int) ([]M, error) {
	var rows []M
	for row, err := range Rows[M](r, within) {
		if err != nil {
			return nil, err
		}
		if rows = append(rows, row); len(rows) >= limit {
			break
		}
	}
	return rows, nil
}

// First returns the first row of a range, or nil if it is empty.
func First[M proto.Message](r Reader, within Range) (M, error) {
	for row, err := range Rows[M](r, within) {
		return row, err
	}
	var none M
	return none, nil
}
