package replica

import (
	"encoding/binary"
	"fmt"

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

func (l encryptedLog) GetLog(index uint64, entry *raft.Log) error {
	if err := l.Journal.GetLog(index, entry); err != nil {
		return err
	}
	return unseal(l.key, entry)
}

func unseal(key *persistence.Key, entry *raft.Log) (err error) {
	if entry.Data, err = key.Open(entry.Data, placeOf(entry)); err != nil {
		return fmt.Errorf("log entry %d cannot be decrypted: %w", entry.Index, err)
	}
	return nil
}
