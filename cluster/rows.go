package cluster

import (
	"context"
	"fmt"
	"iter"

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
	row, err := n.lookUp(ctx, key)
	if err != nil || row.Value == nil {
		var none M
		return none, err
	}
	return Decode[M](row.Value)
}

// LookupShared is Lookup for a row that is read far more often than written. It
// is decoded once for all readers, so none may change it.
func LookupShared[M proto.Message](ctx context.Context, n *Node, key string) (M, error) {
	row, err := n.lookUp(ctx, key)
	if err != nil || row.Value == nil {
		var none M
		return none, err
	}
	if decoded, ok := row.Decoded.Load().(M); ok {
		return decoded, nil
	}
	decoded, err := Decode[M](row.Value)
	if err == nil {
		row.Decoded.Store(decoded)
	}
	return decoded, err
}

func (n *Node) lookUp(ctx context.Context, key string) (*persistence.Row, error) {
	if err := n.Fresh(); err != nil {
		return nil, err
	}
	if row, err := n.replica.Row(key); err != nil || row.Value != nil {
		return row, err
	}
	if err := n.CatchUp(ctx); err != nil {
		return nil, err
	}
	return n.replica.Row(key)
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
