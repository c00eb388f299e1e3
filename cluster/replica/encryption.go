package replica

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/hashicorp/raft"

	"github.com/carewire/carewire/cluster/journal"
	"github.com/carewire/carewire/persistence"
)

// Encryption lies between Raft and the disk. What nodes send each other is
// protected by TLS alone, so each node may have a key of its own.

// encryptedLog seals the data of each entry, bound to its place in the log.
type encryptedLog struct {
	*journal.Journal
	key *persistence.Key
}

func placeOf(entry *raft.Log) []byte {
	place := binary.BigEndian.AppendUint64(make([]byte, 0, 17), entry.Index)
	return append(binary.BigEndian.AppendUint64(place, entry.Term), byte(entry.Type))
}

func (l encryptedLog) StoreLog(entry *raft.Log) error { return l.StoreLogs([]*raft.Log{entry}) }

func (l encryptedLog) StoreLogs(entries []*raft.Log) error {
	sealed := make([]*raft.Log, len(entries))
	for i, entry := range entries {
		sealed[i] = new(*entry)
		sealed[i].Data = l.key.Seal(entry.Data, placeOf(entry))
	}
	return l.Journal.StoreLogs(sealed)
}

func (l encryptedLog) GetLog(index uint64, entry *raft.Log) (err error) {
	if err := l.Journal.GetLog(index, entry); err != nil {
		return err
	}
	if entry.Data, err = l.key.Open(entry.Data, placeOf(entry)); err != nil {
		return fmt.Errorf("log entry %d cannot be decrypted: %w", index, err)
	}
	return nil
}

type encryptedSnapshots struct {
	raft.SnapshotStore
	key *persistence.Key
}

func (s encryptedSnapshots) Create(version raft.SnapshotVersion, index, term uint64,
	members raft.Configuration, membersIndex uint64, transport raft.Transport,
) (raft.SnapshotSink, error) {
	sink, err := s.SnapshotStore.Create(version, index, term, members, membersIndex, transport)
	if err != nil {
		return nil, err
	}
	stream, err := s.key.Encrypt(sink)
	if err != nil {
		return nil, errors.Join(err, sink.Cancel())
	}
	return encryptingSink{SnapshotSink: sink, stream: stream}, nil
}

// Open reads the snapshot through once, because Raft tells a follower the exact size beforehand.
func (s encryptedSnapshots) Open(id string) (*raft.SnapshotMeta, io.ReadCloser, error) {
	_, trial, err := s.decrypt(id)
	if err != nil {
		return nil, nil, err
	}
	size, err := io.Copy(io.Discard, trial)
	if err := errors.Join(err, trial.Close()); err != nil {
		return nil, nil, err
	}
	meta, stream, err := s.decrypt(id)
	if err == nil {
		meta.Size = size
	}
	return meta, stream, err
}

func (s encryptedSnapshots) decrypt(id string) (*raft.SnapshotMeta, io.ReadCloser, error) {
	meta, file, err := s.SnapshotStore.Open(id)
	if err != nil {
		return nil, nil, err
	}
	stream, err := s.key.Decrypt(file)
	if err != nil {
		return nil, nil, errors.Join(err, file.Close())
	}
	return meta, struct {
		io.Reader
		io.Closer
	}{stream, file}, nil
}

type encryptingSink struct {
	raft.SnapshotSink
	stream io.WriteCloser
}

func (s encryptingSink) Write(p []byte) (int, error) { return s.stream.Write(p) }

func (s encryptingSink) Close() error {
	if err := s.stream.Close(); err != nil {
		return errors.Join(err, s.Cancel())
	}
	return s.SnapshotSink.Close()
}
