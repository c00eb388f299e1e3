// Package snapshots keeps a node's latest snapshot, as a raft.SnapshotStore.
//
// The files are laid out as in Raft's own store, which releases of format 1 use:
//
//	snapshots/TERM-INDEX-TIME/state.bin    the rows, encrypted if the node is
//	snapshots/TERM-INDEX-TIME/meta.json    its place in the log, and the members
//
// Unlike that store, this one reads a new snapshot back from the disk before it
// deletes the last, and does not pass over one whose metadata is damaged.
package snapshots

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"sync"

	"github.com/hashicorp/raft"

	"github.com/carewire/carewire/persistence"
)

const (
	// Dir is the store's name in the data folder.
	Dir = "snapshots"

	stateFile  = "state.bin"
	metaFile   = "meta.json"
	unfinished = ".tmp"
)

// ErrDamaged reports a snapshot that is not what was written.
var ErrDamaged = errors.New("the snapshot is damaged")

// meta is the content of metaFile.
type meta struct {
	raft.SnapshotMeta
	CRC []byte // of stateFile, for releases of format 1
}

// Store holds at most one snapshot.
type Store struct {
	// Found is told when a snapshot turns out to be damaged. It must not block.
	Found func(error)

	dir string
	key *persistence.Key

	mu     sync.Mutex
	latest *meta
}

// Open reads the metadata in a data folder. With [ErrDamaged] it returns an empty store.
func Open(folder string, key *persistence.Key) (*Store, error) {
	s := &Store{dir: filepath.Join(folder, Dir), key: key, Found: func(error) {}}
	if err := errors.Join(os.MkdirAll(s.dir, 0o700), persistence.SyncDir(folder)); err != nil {
		return nil, err
	}
	entries, err := os.ReadDir(s.dir)
	for _, entry := range entries {
		if name := entry.Name(); strings.HasSuffix(name, unfinished) {
			err = errors.Join(err, os.RemoveAll(filepath.Join(s.dir, name)))
		}
	}
	if id := latestID(entries); err == nil && id != "" {
		s.latest, err = s.readMeta(id)
	}
	return s, err
}

// latestID returns "" if no entry is a finished snapshot.
func latestID(entries []os.DirEntry) (latest string) {
	for _, entry := range entries {
		id := entry.Name()
		if index, _ := placeOf(id); index > 0 && !strings.HasSuffix(id, unfinished) && compareIDs(id, latest) > 0 {
			latest = id
		}
	}
	return latest
}

func placeOf(id string) (index, term uint64) {
	_, _ = fmt.Sscanf(id, "%d-%d-", &term, &index) // anything else is no snapshot
	return index, term
}

func compareIDs(a, b string) int {
	indexA, termA := placeOf(a)
	indexB, termB := placeOf(b)
	return cmp.Or(cmp.Compare(termA, termB), cmp.Compare(indexA, indexB), strings.Compare(a, b))
}

func (s *Store) readMeta(id string) (*meta, error) {
	m := &meta{}
	err := persistence.ReadJSON(filepath.Join(s.dir, id, metaFile), m)
	if index, term := placeOf(id); err == nil && (m.ID != id || m.Index != index || m.Term != term) {
		err = persistence.ErrAltered // which is all that can be told without a checksum
	}
	if err != nil {
		return nil, classify(err)
	}
	return m, nil
}

func classify(err error) error {
	if persistence.IsDamage(err) && !errors.Is(err, persistence.ErrNewer) {
		return fmt.Errorf("%w: %w", ErrDamaged, err)
	}
	return err
}

// Latest describes the snapshot. Its index is 0 if there is none.
func (s *Store) Latest() raft.SnapshotMeta {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.latest == nil {
		return raft.SnapshotMeta{}
	}
	return s.latest.SnapshotMeta
}

// List implements raft.SnapshotStore.
func (s *Store) List() ([]*raft.SnapshotMeta, error) {
	if latest := s.Latest(); latest.Index > 0 {
		return []*raft.SnapshotMeta{&latest}, nil
	}
	return nil, nil
}

// Open implements raft.SnapshotStore. It reads the snapshot through first, so
// that no damage is sent or restored, and because Raft needs the exact size.
func (s *Store) Open(id string) (*raft.SnapshotMeta, io.ReadCloser, error) {
	m, err := s.verify(id, func(int) error { return nil })
	if errors.Is(err, ErrDamaged) && s.Latest().ID == id { // or else it was replaced meanwhile
		s.Found(err)
	}
	if err != nil {
		return nil, nil, err
	}
	file, err := os.Open(filepath.Join(s.dir, id, stateFile))
	if err != nil {
		return nil, nil, err
	}
	rows, err := s.key.Decrypt(bufio.NewReader(file))
	if err != nil {
		return nil, nil, errors.Join(err, file.Close())
	}
	return &m.SnapshotMeta, struct {
		io.Reader
		io.Closer
	}{rows, file}, nil
}

// Verify reads the snapshot from the disk, if there is one. It tells pace of the
// bytes that it has read, and stops if that returns an error.
func (s *Store) Verify(pace func(bytes int) error) error {
	id := s.Latest().ID
	if id == "" {
		return nil
	}
	if _, err := s.verify(id, pace); s.Latest().ID == id {
		return err
	}
	return nil
}

// verify returns the metadata, with the size that the rows have in the clear.
func (s *Store) verify(id string, pace func(int) error) (*meta, error) {
	m, err := s.readMeta(id)
	if err == nil {
		m.Size, err = s.readState(filepath.Join(s.dir, id), pace)
	}
	return m, err
}

func (s *Store) readState(dir string, pace func(int) error) (size int64, err error) {
	file, err := persistence.OpenUncached(filepath.Join(dir, stateFile))
	if err != nil {
		return 0, classify(err)
	}
	defer file.Close()
	rows, err := s.key.Decrypt(bufio.NewReader(file))
	if err != nil {
		return 0, classify(err)
	}
	var stopped error
	counted := &counter{Writer: io.Discard}
	err = persistence.ReadSnapshot(io.TeeReader(rows, counted), func(key string, value []byte) error {
		stopped = pace(len(key) + len(value))
		return stopped
	})
	return counted.bytes, cmp.Or(stopped, classify(err))
}

type counter struct {
	io.Writer
	bytes int64
}

func (c *counter) Write(p []byte) (int, error) {
	n, err := c.Writer.Write(p)
	c.bytes += int64(n)
	return n, err
}
