package journal

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"time"

	"github.com/hashicorp/raft"

	"github.com/carewire/carewire/persistence"
)

// SetAside moves a folder's log into another folder, and leaves an empty one. The votes stay.
func SetAside(folder, into string) error {
	from, to := filepath.Join(folder, dirName), filepath.Join(into, dirName)
	if err := errors.Join(os.MkdirAll(from, 0o700), os.MkdirAll(to, 0o700)); err != nil {
		return err
	}
	paths, err := segmentPaths(folder)
	for _, path := range paths {
		err = errors.Join(err, os.Rename(path, filepath.Join(to, filepath.Base(path))))
	}
	if moved := os.Rename(filepath.Join(folder, endFile), filepath.Join(into, endFile)); !errors.Is(moved, os.ErrNotExist) {
		err = errors.Join(err, moved)
	}
	return errors.Join(err, persistence.SyncDir(to), persistence.SyncDir(into), persistence.SyncDir(from), persistence.SyncDir(folder))
}

// Exists reports whether a folder has a log, or has had one.
func Exists(folder string) bool {
	_, err := os.Stat(filepath.Join(folder, dirName))
	return err == nil
}

// Salvage gives visit every entry of a folder's log that is whole, in order, and
// changes nothing. The End that it returns is Exact if the log cannot have had more.
func Salvage(folder string, visit func(*raft.Log)) (End, error) {
	end, endErr := readEnd(folder) // it may be what is damaged
	paths, err := segmentPaths(folder)
	if err != nil && !errors.Is(err, os.ErrNotExist) {
		return end, err
	}
	var last uint64
	clean := false // nothing but zeros follows the last whole entry
	for _, path := range paths {
		data, err := persistence.ReadUncached(path)
		if err != nil && !persistence.IsDamage(err) {
			return end, err
		}
		first, _ := firstIndexOf(path)
		last = max(last+1, first) - 1
		rest := eachRecord(data, last, func(entry *raft.Log, _ uint64) bool {
			last = entry.Index
			visit(entry)
			return true
		})
		clean = err == nil && len(rest) < len(data) && isBlank(rest)
	}
	end.Exact = end.Exact || endErr == nil && clean && last >= end.Last
	if last > end.Last {
		end.Last, end.LastWrite = last, last
	}
	return end, nil
}

// eachRecord finds the whole records after an index, and steps over whatever lies
// between them. It returns what follows the last that it has found.
func eachRecord(data []byte, after uint64, visit func(entry *raft.Log, group uint64) bool) (rest []byte) {
	for rest = data; len(data) >= headerBytes; {
		if index := indexOf(data); index > after && index <= after+segmentBytes {
			entry := &raft.Log{}
			if group, whole := parseRecord(data, entry); whole {
				data, after = data[headerBytes+len(entry.Data):], index
				if rest = data; !visit(entry, group) {
					break
				}
				continue
			}
		}
		data = data[1:]
	}
	return rest
}

func isBlank(data []byte) bool { return len(bytes.TrimRight(data, "\x00")) == 0 }

// LastWritten returns when a folder's log was last changed, or the zero time if that cannot be told.
func LastWritten(folder string) (last time.Time) {
	paths, _ := segmentPaths(folder) // the log may be what is lost
	for _, path := range paths {
		if info, err := os.Stat(path); err == nil && info.ModTime().After(last) {
			last = info.ModTime()
		}
	}
	return last
}
