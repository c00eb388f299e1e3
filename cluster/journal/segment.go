package journal

import (
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync/atomic"

	"github.com/hashicorp/raft"

	"github.com/carewire/carewire/persistence"
)

// A segment is a file named after its first index, in hex. Each record is
//
//	CRC-32C of the rest (4) | length of data (4) | index (8) | term (8) |
//	index that its write began with (8) | type (1) | data
//
// with all numbers big-endian. Zeros may follow the last record.
const (
	segmentExtension = ".log"
	headerBytes      = 33
)

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

type segment struct {
	file      *os.File
	first     uint64
	offsets   []int64                 // of each entry's record
	size      int64                   // of the records
	room      int64                   // of the file, or less
	lastWrite uint64                  // as it was opened
	ahead     atomic.Pointer[stretch] // what was read last
}

// stretch is bytes of a segment's records. It is never changed.
type stretch struct {
	start int64
	bytes []byte
}

func (s *segment) last() uint64 { return s.first + uint64(len(s.offsets)) - 1 }

func appendRecord(records []byte, entry *raft.Log, group uint64) []byte {
	start := len(records)
	records = binary.BigEndian.AppendUint32(append(records, 0, 0, 0, 0), uint32(len(entry.Data)))
	for _, number := range [...]uint64{entry.Index, entry.Term, group} {
		records = binary.BigEndian.AppendUint64(records, number)
	}
	records = append(append(records, byte(entry.Type)), entry.Data...)
	binary.BigEndian.PutUint32(records[start:], crc32.Checksum(records[start+4:], castagnoli))
	return records
}

func indexOf(record []byte) uint64 { return binary.BigEndian.Uint64(record[8:]) }

// parseRecord reads the record that data starts with, if it is whole.
func parseRecord(data []byte, entry *raft.Log) (group uint64, whole bool) {
	if len(data) < headerBytes {
		return 0, false
	}
	end := headerBytes + int64(binary.BigEndian.Uint32(data[4:]))
	if end > int64(len(data)) || binary.BigEndian.Uint32(data) != crc32.Checksum(data[4:end], castagnoli) {
		return 0, false
	}
	*entry = raft.Log{
		Index: indexOf(data),
		Term:  binary.BigEndian.Uint64(data[16:]),
		Type:  raft.LogType(data[32]),
		Data:  data[headerBytes:end:end],
	}
	return binary.BigEndian.Uint64(data[24:]), true
}

func createSegment(dir string, first uint64) (*segment, error) {
	file, err := os.OpenFile(filepath.Join(dir, fmt.Sprintf("%016x%s", first, segmentExtension)), os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return nil, err
	}
	return &segment{file: file, first: first}, persistence.SyncDir(dir)
}

// segmentPaths lists a data folder's segments, oldest first.
func segmentPaths(folder string) (paths []string, err error) {
	files, err := os.ReadDir(filepath.Join(folder, dirName))
	for _, file := range files {
		if filepath.Ext(file.Name()) == segmentExtension {
			paths = append(paths, filepath.Join(folder, dirName, file.Name()))
		}
	}
	return paths, err
}

func firstIndexOf(path string) (uint64, error) {
	return strconv.ParseUint(strings.TrimSuffix(filepath.Base(path), segmentExtension), 16, 64)
}

// openSegment also returns what follows the last whole record.
func openSegment(path string) (s *segment, rest []byte, err error) {
	first, err := firstIndexOf(path)
	if err != nil {
		return nil, nil, err
	}
	file, err := os.OpenFile(path, os.O_RDWR, 0)
	if err != nil {
		return nil, nil, err
	}
	// The sync covers records that a killed process wrote but never synced. If it
	// fails, or an earlier one has, the read shows which of them the disk lacks.
	_ = file.Sync()
	data, err := persistence.ReadUncached(path)
	if err != nil {
		return nil, nil, errors.Join(err, file.Close())
	}
	s = parseSegment(first, data)
	s.file = file
	return s, data[s.size:], nil
}

// parseSegment finds the records up to the first that is not whole.
func parseSegment(first uint64, data []byte) *segment {
	s := &segment{first: first}
	for {
		var entry raft.Log
		if _, whole := parseRecord(data[s.size:], &entry); !whole || entry.Index != s.last()+1 {
			return s
		}
		if entry.Type == raft.LogCommand {
			s.lastWrite = entry.Index
		}
		s.offsets, s.size = append(s.offsets, s.size), s.size+int64(headerBytes+len(entry.Data))
	}
}

// laterWrite reports whether rest holds a record of a write that began after the
// bad entry. Then the bad entry had been synced, and is not just unfinished.
func laterWrite(rest []byte, bad uint64) (found bool) {
	eachRecord(rest, bad, func(_ *raft.Log, group uint64) bool {
		found = group > bad
		return !found
	})
	return found
}

func (s *segment) read(index uint64, entry *raft.Log) error {
	start, end := s.offsets[index-s.first], s.size
	if index < s.last() {
		end = s.offsets[index-s.first+1]
	}
	record, err := s.readAhead(start, end)
	if err != nil {
		return errors.Join(&DamageError{Index: index}, err)
	}
	if _, whole := parseRecord(record, entry); !whole || entry.Index != index {
		return &DamageError{Index: index}
	}
	return nil
}

// readAhead reads more than it returns, because Raft goes through the log entry
// by entry: for a follower that is behind, and twice at each start.
func (s *segment) readAhead(start, end int64) ([]byte, error) {
	const ahead = 32 << 10
	read := s.ahead.Load()
	if read == nil || start < read.start || end > read.start+int64(len(read.bytes)) {
		read = &stretch{start: start, bytes: make([]byte, min(max(end, start+ahead), s.size)-start)}
		if _, err := s.file.ReadAt(read.bytes, start); err != nil {
			return nil, err
		}
		s.ahead.Store(read)
	}
	return read.bytes[start-read.start : end-read.start], nil
}

// zeros is a small step, because the commit that takes it waits for it.
var zeros [256 << 10]byte

// write puts records durably after the last one. The file grows in steps, by
// zeros, because syncing a write that changes no size is much quicker.
func (s *segment) write(records []byte) error {
	if end := s.size + int64(len(records)); end > s.room {
		if _, err := s.file.WriteAt(zeros[:], end); err != nil {
			return err
		}
		s.room = end + int64(len(zeros))
	}
	if _, err := s.file.WriteAt(records, s.size); err != nil {
		return err
	}
	return syncData(s.file)
}

// cut keeps only the segment's first entries.
func (s *segment) cut(keep int) error {
	s.ahead.Store(nil)
	s.size, s.room, s.offsets = s.offsets[keep], 0, s.offsets[:keep]
	return s.trim()
}

// trim drops what follows the last record.
func (s *segment) trim() error { return errors.Join(s.file.Truncate(s.size), s.file.Sync()) }

func (s *segment) remove() error {
	return errors.Join(s.file.Close(), os.RemoveAll(s.file.Name()), persistence.SyncDir(filepath.Dir(s.file.Name())))
}
