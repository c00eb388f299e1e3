package snapshots

import (
	"bufio"
	"errors"
	"fmt"
	"hash"
	"hash/crc64"
	"io"
	"os"
	"path/filepath"
	"time"

	"github.com/hashicorp/raft"

	"github.com/carewire/carewire/persistence"
)

// sink is a snapshot that is being written.
type sink struct {
	io.WriteCloser // encrypts
	store          *Store
	meta           meta
	dir            string
	file           *os.File
	buffer         *bufio.Writer
	written        *counter
	crc            hash.Hash64
	ended          bool
}

// Create implements raft.SnapshotStore.
func (s *Store) Create(version raft.SnapshotVersion, index, term uint64, members raft.Configuration, membersIndex uint64, _ raft.Transport) (_ raft.SnapshotSink, err error) {
	k := &sink{store: s, crc: crc64.New(crc64.MakeTable(crc64.ECMA))}
	k.meta.SnapshotMeta = raft.SnapshotMeta{
		Version: version, ID: fmt.Sprintf("%d-%d-%d", term, index, time.Now().UnixNano()),
		Index: index, Term: term, Configuration: members, ConfigurationIndex: membersIndex,
	}
	k.dir = filepath.Join(s.dir, k.meta.ID+unfinished)
	if err := os.MkdirAll(k.dir, 0o700); err != nil {
		return nil, err
	}
	if k.file, err = os.OpenFile(filepath.Join(k.dir, stateFile), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600); err == nil {
		k.written = &counter{Writer: io.MultiWriter(k.file, k.crc)}
		k.buffer = bufio.NewWriterSize(k.written, 64<<10)
		k.WriteCloser, err = s.key.Encrypt(k.buffer)
	}
	if err != nil {
		return nil, errors.Join(err, k.Cancel())
	}
	return k, nil
}

func (k *sink) ID() string { return k.meta.ID }

func (k *sink) Cancel() error {
	if k.ended {
		return nil
	}
	k.ended = true
	_ = k.file.Close()
	return os.RemoveAll(k.dir)
}

func (k *sink) Close() error {
	if k.ended {
		return nil
	}
	if err := k.finish(); err != nil {
		return errors.Join(err, k.Cancel())
	}
	k.ended = true
	return k.store.adopt(k.dir, &k.meta)
}

func (k *sink) finish() error {
	if err := errors.Join(k.WriteCloser.Close(), k.buffer.Flush(), k.file.Sync(), k.file.Close()); err != nil {
		return err
	}
	if _, err := k.store.readState(k.dir, func(int) error { return nil }); err != nil {
		return fmt.Errorf("read the new snapshot back: %w", err)
	}
	k.meta.Size, k.meta.CRC = k.written.bytes, k.crc.Sum(nil)
	return persistence.WriteJSON(filepath.Join(k.dir, metaFile), k.meta)
}

// adopt gives a finished snapshot its name, and deletes all but the latest.
func (s *Store) adopt(dir string, m *meta) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if err := errors.Join(os.Rename(dir, filepath.Join(s.dir, m.ID)), persistence.SyncDir(s.dir)); err != nil {
		return err
	}
	// A node's own snapshot may end after a later one has come from the leader.
	if s.latest == nil || m.Index >= s.latest.Index {
		s.latest = m
	}
	entries, err := os.ReadDir(s.dir)
	for _, entry := range entries {
		if name := entry.Name(); name != s.latest.ID && filepath.Ext(name) != unfinished {
			err = errors.Join(err, os.RemoveAll(filepath.Join(s.dir, name)))
		}
	}
	return errors.Join(err, persistence.SyncDir(s.dir))
}
