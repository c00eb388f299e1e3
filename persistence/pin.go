package persistence

import (
	"bytes"
	"os"
	"runtime"
	"sync"
	"unsafe"

	"github.com/dgraph-io/badger/v4/table"
	"golang.org/x/sys/unix"
)

// pinned has a [tableKey] for each open table whose index is pinned.
var pinned sync.Map

// tableKey does not keep its table alive. The id tells it from a later one at that address.
type tableKey struct {
	address uintptr
	id      uint64
}

// pinIndex takes a table's index out of the disk's reach, and checks it. Badger
// checks it once, and then goes on reading it from the mapped file, where a flipped
// bit would send a search to the wrong block. A failure is a panic, which
// [cursor.move] takes for damage.
func pinIndex(t *table.Table) {
	key := tableKey{uintptr(unsafe.Pointer(t)), t.ID()}
	if _, done := pinned.Load(key); done {
		return
	}
	// The pages are mapped anew in their place, as private ones that a write then copies.
	page := os.Getpagesize()
	start := pinnedFrom(t)
	tail := t.Data[start:]
	if _, err := unix.MmapPtr(int(t.Fd.Fd()), int64(start), unsafe.Pointer(&tail[0]), uintptr(len(tail)), unix.PROT_READ|unix.PROT_WRITE, unix.MAP_PRIVATE|unix.MAP_FIXED); err != nil {
		panic(err)
	}
	for at := 0; at < len(tail); at += page {
		store(&tail[at], tail[at])
	}
	if _, err := readIndex(bytes.NewReader(t.Data), int64(len(t.Data))); err != nil {
		panic(err)
	}
	pinned.Store(key, true)
	runtime.AddCleanup(t, func(key tableKey) { pinned.Delete(key) }, key)
}

// pinnedFrom is the start of the page in which a table's index begins.
func pinnedFrom(t *table.Table) int {
	const footer = 64 // at most
	return max(len(t.Data)-t.IndexSize()-footer, 0) / os.Getpagesize() * os.Getpagesize()
}

// verifyPinned compares a table's pinned pages with the disk, which reads no longer do.
func verifyPinned(t *table.Table) error {
	file, err := OpenUncached(t.Filename())
	if err != nil {
		return err
	}
	defer file.Close()
	start := pinnedFrom(t)
	stored := make([]byte, len(t.Data)-start)
	if _, err = file.ReadAt(stored, int64(start)); err == nil && !bytes.Equal(stored, t.Data[start:]) {
		return ErrAltered
	}
	return err
}

// store is a write that the compiler cannot drop for changing nothing.
//
//go:noinline
func store(b *byte, value byte) { *b = value }
