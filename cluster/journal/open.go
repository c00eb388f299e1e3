package journal

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
)

// Open opens the journal of a data folder, which [NewVotes] has prepared. It drops
// a last write that a crash left unfinished. With any other damage it fails, and
// changes nothing.
func Open(folder string, trust Trust) (*Journal, error) {
	j := &Journal{dir: filepath.Join(folder, dirName)}
	end, err := readEnd(folder)
	if err == nil {
		trust = TrustAny
	} else if !errors.Is(err, os.ErrNotExist) {
		trust = TrustNone
	}
	if err = j.load(folder, end, trust); err == nil {
		err = j.end.open(folder)
	}
	if err != nil {
		return nil, errors.Join(err, j.closeSegments())
	}
	return j, nil
}

func (j *Journal) load(folder string, end End, trust Trust) error {
	paths, err := segmentPaths(folder)
	if err != nil {
		return err
	}
	var unfinished []byte
	for i, path := range paths {
		s, rest, err := openSegment(path)
		if err != nil {
			return err
		}
		last := j.last()
		if j.segments = append(j.segments, s); last != 0 && s.first != last+1 {
			return &DamageError{Index: last + 1}
		}
		if !isBlank(rest) && (i < len(paths)-1 || laterWrite(rest, s.last()+1)) {
			return &DamageError{Index: s.last() + 1}
		}
		unfinished, j.end.LastWrite = rest, max(j.end.LastWrite, s.lastWrite)
	}
	if len(j.segments) == 0 && end.Last > 0 {
		return fmt.Errorf("the log's files are gone: %w", &DamageError{Index: end.Last})
	}
	if j.last() < end.Last {
		return fmt.Errorf("the log had reached entry %d: %w", end.Last, &DamageError{Index: j.last() + 1})
	}
	if trust == TrustNone || trust == TrustClean && (len(j.segments) == 0 || !isBlank(unfinished)) {
		return ErrNoEnd
	}
	if len(j.segments) == 0 {
		return nil
	}
	if !isBlank(unfinished) {
		j.Notes = append(j.Notes, fmt.Sprintf("an unfinished write after log entry %d is dropped", j.last()))
	}
	if newest := j.segments[len(j.segments)-1]; len(newest.offsets) > 0 {
		err = newest.trim()
	} else {
		j.segments, err = j.segments[:len(j.segments)-1], newest.remove()
	}
	j.end.Last = j.last()
	return err
}
