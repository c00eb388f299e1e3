package persistence

import (
	"fmt"
	"reflect"
	"strings"
	"unsafe"

	"github.com/dgraph-io/badger/v4"
	"github.com/dgraph-io/badger/v4/table"
	"github.com/dgraph-io/badger/v4/y"
)

// This file is all that the store knows of Badger's private fields. A release
// of Badger that renames one stops every test at start-up.

// tombstone is the bit of a deletion in an entry's meta.
const tombstone = 1

// What a [cursor] looks into.
var (
	sourceOf  = private[badger.Iterator, y.Iterator]("iitr")
	leftOf    = private[table.MergeIterator, y.Iterator]("left.iter")
	rightOf   = private[table.MergeIterator, y.Iterator]("right.iter")
	currentOf = private[table.ConcatIterator, *table.Iterator]("cur")
	openedBy  = private[table.ConcatIterator, []*table.Iterator]("iters")
	tablesOf  = private[table.ConcatIterator, []*table.Table]("tables")
	tableOf   = private[table.Iterator, *table.Table]("t")
	errorOf   = private[table.Iterator, error]("err")
)

// A transaction commits the writes in its map, if there is any, and then those in this list.
var (
	orderedWrites = privateField[badger.Txn, []*badger.Entry]("duplicateWrites")
	metaOf        = privateField[badger.Entry, byte]("meta")
)

// private returns a reader of an unexported field of T, which must be an F.
func private[T, F any](path string) func(*T) F {
	field := privateField[T, F](path)
	return func(of *T) F { return *field(of) }
}

// privateField is [private] for a field that is to be changed.
func privateField[T, F any](path string) func(*T) *F {
	within, offset := reflect.TypeFor[T](), uintptr(0)
	for name := range strings.SplitSeq(path, ".") {
		field, _ := within.FieldByName(name)
		within, offset = field.Type, offset+field.Offset
	}
	if within != reflect.TypeFor[F]() {
		panic(fmt.Sprintf("%v has no field %s of type %v", reflect.TypeFor[T](), path, reflect.TypeFor[F]()))
	}
	return func(of *T) *F { return (*F)(unsafe.Add(unsafe.Pointer(of), offset)) }
}
