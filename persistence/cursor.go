package persistence

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"reflect"
	"runtime/debug"
	"strings"
	"sync/atomic"
	"unsafe"

	"github.com/dgraph-io/badger/v4"
	"github.com/dgraph-io/badger/v4/fb"
	"github.com/dgraph-io/badger/v4/table"
	"github.com/dgraph-io/badger/v4/y"
)

// Badger checks each block that it reads, but reports a bad one to nobody: its
// iterators take it for the end of the table. A read would then miss rows or
// return older ones, and a compaction would drop the rest of the table for good.
// This file brings those failures to light. It leans on Badger's private fields,
// so a release of Badger that renames one stops every test at start-up.

var errBlock = fmt.Errorf("%w: a part of a table fails its checksum", ErrUntrusted)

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

// newCursor never makes one of Badger's key iterators, which would consult a
// table's Bloom filter before [pinIndex] has checked it.
func newCursor(txn *badger.Txn, opts badger.IteratorOptions) *cursor {
	return &cursor{Iterator: txn.NewIterator(opts)}
}

func (c *cursor) watch(source y.Iterator) {
	switch source := source.(type) {
	case *table.MergeIterator:
		c.watch(leftOf(source))
		c.watch(rightOf(source))
	case *table.ConcatIterator:
		c.levels = append(c.levels, level{ConcatIterator: source})
		for _, t := range tablesOf(source) {
			pinIndex(t)
		}
	case *table.Iterator:
		c.tables = append(c.tables, source)
		pinIndex(tableOf(source))
	}
}

// pinIndex replaces a table's index by a copy that is checked. Badger checks it
// once, and then goes on reading it from the file, where a flipped bit would send
// a search to the wrong block. It panics over a damaged one, for move to recover.
//
// Readers may get either index while the pointer changes, and both are equal.
//
//go:norace
func pinIndex(t *table.Table) {
	index := indexOf(t)
	if *index == nil { // it is encrypted, and Badger has a copy
		return
	}
	if start := uintptr(unsafe.Pointer(unsafe.SliceData(t.Data))); uintptr(unsafe.Pointer(unsafe.SliceData((*index).Table().Bytes)))-start >= uintptr(len(t.Data)) {
		return
	}
	data, err := readIndex(bytes.NewReader(t.Data), int64(len(t.Data)))
	if err != nil {
		panic(err)
	}
	pinned := fb.GetRootAsTableIndex(data, 0)
	pins.Add(1) // which orders the copy before the pointer to it
	*index = pinned
}

var pins atomic.Uint64

// seek must be a cursor's first move.
func (c *cursor) seek(key string) error {
	return c.move(func() {
		c.watch(sourceOf(c.Iterator))
		c.Seek([]byte(key))
	})
}

func (c *cursor) next() error { return c.move(c.Next) }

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
	tablesOf  = private[table.ConcatIterator, []*table.Table]("tables")
	tableOf   = private[table.Iterator, *table.Table]("t")
	indexOf   = addressOf[table.Table, *fb.TableIndex]("_index")
	errorOf   = private[table.Iterator, error]("err")
)

// private returns a reader of an unexported field of T, which must be an F.
func private[T, F any](path string) func(*T) F {
	address := addressOf[T, F](path)
	return func(of *T) F { return *address(of) }
}

func addressOf[T, F any](path string) func(*T) *F {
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
