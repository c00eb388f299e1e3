package backup

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"time"
)

const (
	extension     = ".backup"
	partExtension = ".part"
	timeLayout    = "20060102T150405Z"
	retryPause    = time.Minute
)

// Schedule keeps a node's latest backups in a folder. It touches only the files
// that are named after its node, so several nodes can share the folder.
type Schedule struct {
	Dir      string
	Node     string
	Interval time.Duration
	Keep     int
	Reserve  uint64 // see [Target]
	Log      *slog.Logger
	// Source writes a backup.
	Source func(context.Context, io.Writer) error

	mu     sync.Mutex
	status Status
}

// Status says how a schedule is doing.
type Status struct {
	Last    time.Time // when the last good backup began; zero if there is none
	File    string
	Failure error // of the latest attempt, or nil
}

// Status returns how the schedule is doing.
func (s *Schedule) Status() Status {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.status
}

// Prepare makes sure that the folder can be written to, and finds the last
// backup in it, so that a restart neither skips a backup nor adds one.
func (s *Schedule) Prepare() error {
	if err := os.MkdirAll(s.Dir, 0o700); err != nil {
		return err
	}
	probe, err := os.CreateTemp(s.Dir, filepath.Base(s.path(time.Now()))+".*"+partExtension)
	if err != nil {
		return err
	}
	if err := probe.Close(); err != nil {
		return err
	}
	kept, err := s.tidy()
	if len(kept) > 0 {
		last := kept[len(kept)-1]
		s.status = Status{Last: last, File: s.path(last)}
	}
	return err
}

// Run takes backups until ctx ends.
func (s *Schedule) Run(ctx context.Context) {
	for rest := time.Duration(0); ; {
		select {
		case <-time.After(max(time.Until(s.Status().Last.Add(s.Interval)), rest)):
		case <-ctx.Done():
			return
		}
		rest = 0
		if err := s.take(ctx, time.Now()); err != nil && ctx.Err() == nil {
			s.Log.Error("a scheduled backup failed", "error", err)
			s.mu.Lock()
			s.status.Failure = err
			s.mu.Unlock()
			rest = min(s.Interval, retryPause)
		}
	}
}

func (s *Schedule) take(ctx context.Context, began time.Time) error {
	stream, sink := io.Pipe()
	failed := make(chan error)
	go func() {
		err := s.Source(ctx, sink)
		sink.CloseWithError(err)
		failed <- err
	}()
	saved, err := Target{Path: s.path(began), Reserve: s.Reserve}.Save(ctx, stream)
	stream.CloseWithError(err)
	if cause := <-failed; cause != nil {
		return cause
	}
	if err != nil {
		return err
	}
	s.Log.Info("a scheduled backup is stored", "file", s.path(began), "bytes", saved.Size, "index", saved.Index)
	s.mu.Lock()
	s.status = Status{Last: began.Truncate(time.Second), File: s.path(began)}
	s.mu.Unlock()

	kept, err := s.tidy()
	for _, old := range kept[:max(len(kept)-s.Keep, 0)] {
		err = errors.Join(err, os.Remove(s.path(old)))
	}
	if err != nil {
		return fmt.Errorf("delete old backups: %w", err)
	}
	return nil
}

func (s *Schedule) prefix() string { return "carewire-" + s.Node + "-" }

func (s *Schedule) path(began time.Time) string {
	return filepath.Join(s.Dir, s.prefix()+began.UTC().Format(timeLayout)+extension)
}

// tidy removes unfinished files, and returns the times of the backups, oldest
// first. One from the future is left out: a clock that was once wrong must not
// put off the next backup, or push out the good ones.
func (s *Schedule) tidy() (kept []time.Time, err error) {
	entries, err := os.ReadDir(s.Dir)
	for _, entry := range entries {
		name, own := strings.CutPrefix(entry.Name(), s.prefix())
		stamp, rest, found := strings.Cut(name, extension)
		began, notTime := time.Parse(timeLayout, stamp)
		switch {
		case !own || !found || notTime != nil:
		case strings.HasSuffix(rest, partExtension):
			err = errors.Join(err, os.Remove(filepath.Join(s.Dir, entry.Name())))
		case rest == "" && began.Before(time.Now()):
			kept = append(kept, began)
		}
	}
	return kept, err
}
