// Package journal stores Raft's log in append-only segment files.
//
// A group of entries costs one write and one fsync. A B-tree store needs two
// fsyncs and several times the CPU, and keeps deleted entries in its free pages,
// where erased personal data must not linger.
package journal

import (
	"errors"
	"path/filepath"
	"slices"
	"sort"
	"sync"
	"sync/atomic"

	"github.com/hashicorp/raft"
)

const (
	dirName      = "log"
	segmentBytes = 16 << 20
)

// Journal implements raft.LogStore.
type Journal struct {
	// Notes say what [Open] has put right, for the operator.
	Notes []string

	dir string

	writing sync.Mutex // held through each change, and its fsync
	end     marker
	buffer  []byte
	sealed  bool // the next entry starts a new segment
	broken  atomic.Pointer[error]

	mu        sync.RWMutex // held briefly, so that reads do not wait for an fsync
	segments  []*segment
	deletions int // counts those at the log's end
}

// Close closes the files.
func (j *Journal) Close() error {
	j.writing.Lock()
	defer j.writing.Unlock()
	_, err := j.end.mend(filepath.Dir(j.dir))
	return errors.Join(err, j.end.close(j.Err() == nil), j.closeSegments())
}

func (j *Journal) closeSegments() (err error) {
	for _, s := range j.segments {
		err = errors.Join(err, s.file.Close())
	}
	return err
}

// IsMonotonic implements raft.MonotonicLogStore.
func (j *Journal) IsMonotonic() bool { return true }

// FirstIndex implements raft.LogStore.
func (j *Journal) FirstIndex() (uint64, error) {
	j.mu.RLock()
	defer j.mu.RUnlock()
	if len(j.segments) == 0 {
		return 0, nil
	}
	return j.segments[0].first, nil
}

// LastIndex implements raft.LogStore.
func (j *Journal) LastIndex() (uint64, error) {
	j.mu.RLock()
	defer j.mu.RUnlock()
	return j.last(), nil
}

func (j *Journal) last() uint64 {
	if len(j.segments) == 0 {
		return 0
	}
	return j.segments[len(j.segments)-1].last()
}

// BytesAfter returns what the entries after an index take on disk.
func (j *Journal) BytesAfter(index uint64) (bytes int64) {
	j.mu.RLock()
	defer j.mu.RUnlock()
	for _, s := range j.segments {
		if s.first > index {
			bytes += s.size
		} else if s.last() > index {
			bytes += s.size - s.offsets[index+1-s.first]
		}
	}
	return bytes
}

// Surplus returns the index up to which the log must be deleted, so that the
// whole segments left of those up to covered take no more than bytes. It may be 0.
func (j *Journal) Surplus(covered uint64, bytes int64) uint64 {
	j.mu.RLock()
	defer j.mu.RUnlock()
	for _, s := range slices.Backward(j.segments) {
		if s.last() > covered {
			continue
		}
		if bytes -= s.size; bytes < 0 {
			return s.last()
		}
	}
	return 0
}

// GetLog implements raft.LogStore.
func (j *Journal) GetLog(index uint64, entry *raft.Log) error {
	j.mu.RLock()
	defer j.mu.RUnlock()
	i := sort.Search(len(j.segments), func(i int) bool { return j.segments[i].last() >= index })
	if i == len(j.segments) || index < j.segments[i].first {
		return raft.ErrLogNotFound
	}
	return j.segments[i].read(index, entry)
}

// StoreLog implements raft.LogStore.
func (j *Journal) StoreLog(entry *raft.Log) error { return j.StoreLogs([]*raft.Log{entry}) }

// StoreLogs implements raft.LogStore. The entries are durable when it returns.
func (j *Journal) StoreLogs(entries []*raft.Log) error {
	return j.change(func() error {
		first := entries[0].Index
		if first != j.last()+1 { // Raft goes on after a snapshot that replaced all of these
			if err := j.truncate(0); err != nil {
				return err
			}
		}
		if len(j.segments) == 0 || j.sealed || j.segments[len(j.segments)-1].size >= segmentBytes {
			if err := j.startSegment(first); err != nil {
				return err
			}
		}
		return j.appendTo(j.segments[len(j.segments)-1], entries)
	})
}

func (j *Journal) startSegment(first uint64) error {
	s, err := createSegment(j.dir, first)
	if err != nil {
		return err
	}
	j.mu.Lock()
	defer j.mu.Unlock()
	j.segments, j.sealed = append(j.segments, s), false
	return nil
}

func (j *Journal) appendTo(s *segment, entries []*raft.Log) error {
	records, offsets, durable := j.buffer[:0], s.offsets, j.end.End
	for _, entry := range entries {
		offsets = append(offsets, s.size+int64(len(records)))
		records = appendRecord(records, entry, entries[0].Index)
		if j.end.Last = entry.Index; entry.Type == raft.LogCommand {
			j.end.LastWrite = entry.Index
		}
	}
	if cap(records) <= 1<<20 {
		j.buffer = records
	}
	if err := s.write(records); err != nil {
		j.end.End = durable
		return err
	}
	if err := j.end.write(); err != nil {
		return err
	}
	j.mu.Lock()
	defer j.mu.Unlock()
	s.offsets, s.size = offsets, s.size+int64(len(records))
	return nil
}

// Seal ends the current segment, so that all entries stored so far can be
// deleted from disk once a snapshot covers them.
func (j *Journal) Seal() {
	j.writing.Lock()
	defer j.writing.Unlock()
	j.sealed = true
}

// DeleteRange implements raft.LogStore. The range is the log's end, or its
// start; of the start only whole segments go.
func (j *Journal) DeleteRange(from, to uint64) error {
	return j.change(func() error {
		if to >= j.last() {
			return j.truncate(from)
		}
		for j.segments[0].last() <= to {
			j.mu.Lock()
			oldest := j.segments[0]
			j.segments = j.segments[1:]
			j.mu.Unlock()
			if err := oldest.remove(); err != nil {
				return err
			}
		}
		return nil
	})
}

// truncate deletes the entries from an index on, newest first, so that a crash leaves no hole.
func (j *Journal) truncate(from uint64) error {
	if len(j.segments) == 0 {
		return nil
	}
	var last uint64
	if from > j.segments[0].first {
		last = from - 1
	}
	if err := j.end.lower(last); err != nil {
		return err
	}
	j.mu.Lock()
	defer j.mu.Unlock()
	j.deletions++
	for len(j.segments) > 0 && j.last() >= from {
		newest := j.segments[len(j.segments)-1]
		if newest.first < from {
			return newest.cut(int(from - newest.first))
		}
		j.segments = j.segments[:len(j.segments)-1]
		if err := newest.remove(); err != nil {
			return err
		}
	}
	return nil
}

func (j *Journal) change(do func() error) error {
	j.writing.Lock()
	defer j.writing.Unlock()
	if j.Err() == nil {
		if err := do(); err != nil {
			j.broken.Store(&err)
		}
	}
	return j.Err()
}

// Err returns why the journal takes no more changes, or nil. After a failed
// write or fsync, only opening it again shows what the disk holds, because that
// reads past the page cache.
func (j *Journal) Err() error {
	if err := j.broken.Load(); err != nil {
		return *err
	}
	return nil
}
