package persistence

import (
	"errors"
	"fmt"
	"io"
	"reflect"
	"runtime/debug"
	"strings"
	"sync/atomic"
	"unsafe"

	"github.com/dgraph-io/badger/v4"
	"github.com/dgraph-io/badger/v4/table"
	"github.com/dgraph-io/badger/v4/y"
)

// Badger checks each block that it reads, but reports a bad one to nobody: its
// iterators take it for the end of the table. A read would then miss rows or
// return older ones, and a compaction would drop the rest of the table for good.
// This file brings those failures to light. It leans on Badger's private fields,
// so a release of Badger that renames one stops every test at start-up.

var (
	errBlock = fmt.Errorf("%w: a block of a table fails its checksum", ErrUntrusted)
	errIndex = fmt.Errorf("%w: the index of a table cannot be read", ErrUntrusted)
)

// cursor is the only way in which this package reads from Badger.
type cursor struct {
	*badger.Iterator
	tables []*table.Iterator
	levels []level
}

type level struct {
	*table.ConcatIterator
	at *table.Iterator // as of the last check
}

// newCursor takes an iterator of txn from open. Badger chooses its tables by
// their indexes, which it reads from the mapped files, and panics on a damaged one.
func newCursor(txn *badger.Txn, open func() *badger.Iterator) (c *cursor, err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if recover() != nil {
			iteratorsOf(txn).Add(-1) // or discarding it would panic too
			c, err = nil, errIndex
		}
	}()
	c = &cursor{Iterator: open()}
	c.watch(sourceOf(c.Iterator))
	return c, nil
}

func (c *cursor) watch(source y.Iterator) {
	switch source := source.(type) {
	case *table.MergeIterator:
		c.watch(leftOf(source))
		c.watch(rightOf(source))
	case *table.ConcatIterator:
		c.levels = append(c.levels, level{ConcatIterator: source})
	case *table.Iterator:
		c.tables = append(c.tables, source)
	}
}

func (c *cursor) seek(key string) error { return c.move(func() { c.Seek([]byte(key)) }) }
func (c *cursor) next() error           { return c.move(c.Next) }

// move returns nil only if no row was passed over for being unreadable.
func (c *cursor) move(step func()) (err error) {
	// Badger parses a block before it checks it, and a file that was cut faults in its mapping.
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if recover() != nil {
			err = errBlock
		}
	}()
	step()

	failed := anyFailed(c.tables...)
	for i := range c.levels {
		l := &c.levels[i]
		if now := currentOf(l.ConcatIterator); now == l.at && now != nil {
			failed = failed || anyFailed(now)
		} else {
			l.at, failed = now, failed || anyFailed(openedBy(l.ConcatIterator)...)
		}
	}
	if failed {
		return errBlock
	}
	return nil
}

func anyFailed(tables ...*table.Iterator) bool {
	for _, t := range tables {
		if t != nil && errorOf(t) != nil && !errors.Is(errorOf(t), io.EOF) {
			return true
		}
	}
	return false
}

var (
	sourceOf  = private[badger.Iterator, y.Iterator]("iitr")
	leftOf    = private[table.MergeIterator, y.Iterator]("left.iter")
	rightOf   = private[table.MergeIterator, y.Iterator]("right.iter")
	currentOf = private[table.ConcatIterator, *table.Iterator]("cur")
	openedBy  = private[table.ConcatIterator, []*table.Iterator]("iters")
	errorOf   = private[table.Iterator, error]("err")

	iteratorsOf = privateAt[badger.Txn, atomic.Int32]("numIterators")
)

// private returns a reader of an unexported field of T, which must be an F.
func private[T, F any](path string) func(*T) F {
	at := privateAt[T, F](path)
	return func(of *T) F { return *at(of) }
}

func privateAt[T, F any](path string) func(*T) *F {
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

// mismatches counts the bad blocks that Badger has met in this process. A
// compaction's iterators are out of reach, but it words the error before it
// discards it, and so before it replaces any table.
var mismatches atomic.Uint64

type countedMismatch struct{}

func (countedMismatch) Error() string {
	mismatches.Add(1)
	return "checksum mismatch"
}

func init() { y.ErrChecksumMismatch = countedMismatch{} }
