package persistence

import (
	"bufio"
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"hash"
	"io"
	"sync"

	"github.com/dgraph-io/badger/v4"
)

// A snapshot stream is the magic, the format, the rows in key order, an empty
// key, and the SHA-256 of all that. Numbers and lengths are uvarints.
const snapshotMagic = "carewire snapshot\n"

// ErrDamaged reports a snapshot that is cut off or was changed.
var ErrDamaged = errors.New("the snapshot is damaged or cut off")

// Snapshot is the store as of one moment. Updates go on beside it.
type Snapshot struct {
	view    *badger.Txn
	broken  error // the store had failed, so the view may lack rows
	release func()
}

// Snapshot freezes the present state. The caller must Close it.
func (s *Store) Snapshot() *Snapshot {
	s.updating.Lock()
	defer s.updating.Unlock()
	return s.freeze()
}

// freeze is Snapshot for the holder of s.updating.
func (s *Store) freeze() *Snapshot {
	s.handOver()
	g := s.hold()
	return &Snapshot{view: g.NewTransaction(false), broken: s.settle(), release: sync.OnceFunc(g.release)}
}

// Close releases the snapshot.
func (s *Snapshot) Close() {
	s.view.Discard()
	s.release()
}

// Get returns the value at key, or nil if there is none.
func (s *Snapshot) Get(key string) ([]byte, error) { return get(s.view, key) }

// Measure counts the rows, and roughly the bytes that Write takes for them.
func (s *Snapshot) Measure() (rows, bytes int64, err error) {
	const lengths = 3
	err = scan(s.view, Range{}, func(key string, value []byte) bool {
		rows, bytes = rows+1, bytes+int64(len(key)+len(value)+lengths)
		return true
	})
	return rows, bytes, err
}

// Write streams the snapshot. Equal stores give equal bytes.
func (s *Snapshot) Write(w io.Writer) error {
	sum := sha256.New()
	out := bufio.NewWriterSize(io.MultiWriter(w, sum), 64<<10)

	row := binary.AppendUvarint([]byte(snapshotMagic), Format)
	_, writeErr := out.Write(row)
	err := scan(s.view, Range{}, func(key string, value []byte) bool {
		row = append(binary.AppendUvarint(row[:0], uint64(len(key))), key...)
		row = append(binary.AppendUvarint(row, uint64(len(value))), value...)
		_, writeErr = out.Write(row)
		return writeErr == nil
	})
	if err := errors.Join(s.broken, err, writeErr, out.WriteByte(0), out.Flush()); err != nil {
		return fmt.Errorf("write snapshot: %w", err)
	}
	_, err = w.Write(sum.Sum(nil))
	return err
}

// ReadSnapshot passes each row of a snapshot stream to visit, which may keep
// the value. Only a nil result says that the rows were whole and unchanged.
func ReadSnapshot(r io.Reader, visit func(key string, value []byte) error) error {
	in := &summingReader{in: bufio.NewReaderSize(r, 64<<10), sum: sha256.New()}
	if magic := in.bytes(uint64(len(snapshotMagic))); string(magic) != snapshotMagic {
		return ErrDamaged
	}
	if format := in.number(); format > Format {
		return fmt.Errorf("the snapshot has format %d, and this carewire reads up to format %d; run a newer release", format, Format)
	}
	for {
		key := in.bytes(in.number())
		if len(key) == 0 {
			break
		}
		value := in.bytes(in.number())
		if in.err != nil {
			break
		}
		if err := visit(string(key), value); err != nil {
			return err
		}
	}
	want := in.sum.Sum(nil)
	if got := in.bytes(sha256.Size); in.err != nil || !bytes.Equal(got, want) {
		return errors.Join(ErrDamaged, in.err)
	}
	return nil
}

// summingReader hashes what it reads, and reads nothing after its first error.
type summingReader struct {
	in  *bufio.Reader
	sum hash.Hash
	err error
}

func (r *summingReader) number() (n uint64) {
	if r.err == nil {
		n, r.err = binary.ReadUvarint(r.in)
		r.sum.Write(binary.AppendUvarint(nil, n))
	}
	return n
}

func (r *summingReader) bytes(n uint64) []byte {
	if r.err == nil && n > MaxValue {
		r.err = errors.New("a row is too long")
	}
	if r.err != nil {
		return nil
	}
	data := make([]byte, n)
	_, r.err = io.ReadFull(r.in, data)
	r.sum.Write(data)
	return data
}

// Restore makes the store equal to a snapshot stream. The row at lastKey is
// removed first and written last, so its presence marks a finished restore.
// Readers see a mix of old and new rows until Restore returns.
func (s *Store) Restore(r io.Reader, lastKey string) error {
	s.rewriting.Lock()
	defer s.rewriting.Unlock()
	s.flush()
	s.dropFilters()
	defer s.cache.suspend()()

	db := s.current.Load()
	err := db.Update(func(txn *badger.Txn) error { return txn.Delete([]byte(lastKey)) })
	if err := errors.Join(err, s.Sync()); err != nil {
		return fmt.Errorf("restore store: %w", err)
	}
	last, err := s.replaceRows(r, lastKey)
	if err != nil {
		return fmt.Errorf("restore store: %w", err)
	}
	if last != nil {
		err = db.Update(func(txn *badger.Txn) error { return txn.Set([]byte(lastKey), last) })
	}
	return errors.Join(err, s.Sync())
}

// replaceRows walks the stream and the store side by side, and writes the
// difference. It returns the value of the row it held back.
func (s *Store) replaceRows(r io.Reader, holdBack string) (held []byte, err error) {
	old := s.Snapshot()
	defer old.Close()
	it := old.view.NewIterator(badger.IteratorOptions{})
	defer it.Close()
	it.Rewind()

	batch := s.current.Load().NewWriteBatch()
	defer batch.Cancel()
	deleteBefore := func(key string) error {
		for ; it.Valid() && string(it.Item().Key()) <= key; it.Next() {
			if string(it.Item().Key()) == key {
				continue
			}
			if err := batch.Delete(it.Item().KeyCopy(nil)); err != nil {
				return err
			}
		}
		return nil
	}

	err = ReadSnapshot(r, func(key string, value []byte) error {
		if key == holdBack {
			held = value
			return nil
		}
		return errors.Join(deleteBefore(key), batch.Set([]byte(key), value))
	})
	if err != nil {
		return nil, err
	}
	return held, errors.Join(deleteBefore("\xff"), batch.Flush())
}
