package persistence

import (
	"errors"
	"fmt"
	"io"
	"runtime/debug"
	"slices"
	"sync/atomic"

	"github.com/dgraph-io/badger/v4"
	"github.com/dgraph-io/badger/v4/table"
	"github.com/dgraph-io/badger/v4/y"
)

// Badger checks each block that it reads, but reports a bad one to nobody: its
// iterators take it for the end of the table. A read would then miss rows or
// return older ones, and a compaction would drop the rest of the table for good.
// This file brings those failures to light.

var errBlock = fmt.Errorf("%w: a part of a table fails its checksum", ErrUntrusted)

// cursor is the only way in which this package reads from Badger.
type cursor struct {
	*badger.Iterator
	memTables []y.Iterator
	tables    []*table.Iterator
	levels    []level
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
	default:
		c.memTables = append(c.memTables, source)
	}
}

// allTables lists the tables that a cursor holds open, once it has moved.
func (c *cursor) allTables() (tables []*table.Table) {
	for _, it := range c.tables {
		tables = append(tables, tableOf(it))
	}
	for _, l := range c.levels {
		tables = append(tables, tablesOf(l.ConcatIterator)...)
	}
	return tables
}

// seek must be a cursor's first move.
func (c *cursor) seek(key string) error {
	return c.move(func() {
		c.watch(sourceOf(c.Iterator))
		c.Seek([]byte(key))
	})
}

// find is a cursor's only move if one row is wanted. It returns the row's newest version up to
// readTs, which is 0 if there is none. Unlike seek, it reads no block of a table that cannot have that.
func (c *cursor) find(key []byte, readTs uint64) (found y.ValueStruct, err error) {
	target, hash := y.KeyWithTs(key, readTs), y.Hash(key)
	mayHave := func(t *table.Table) bool { return t.MaxVersion() > found.Version && !t.DoesNotHave(hash) }
	look := func(source y.Iterator) {
		source.Seek(target)
		if source.Valid() && y.SameKey(source.Key(), target) && y.ParseTs(source.Key()) > found.Version {
			found = source.Value()
			found.Value, found.Version = append([]byte{}, found.Value...), y.ParseTs(source.Key())
		}
	}
	err = c.move(func() {
		c.watch(sourceOf(c.Iterator))
		for _, source := range c.memTables {
			look(source)
		}
		for _, source := range c.tables {
			if mayHave(tableOf(source)) {
				look(source)
			}
		}
		for _, l := range c.levels {
			if slices.ContainsFunc(tablesOf(l.ConcatIterator), mayHave) {
				look(l.ConcatIterator)
			}
		}
	})
	return found, err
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
