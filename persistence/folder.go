package persistence

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"time"

	"github.com/carewire/carewire/internal/routine"
)

// Format is the newest version of stored data that this build reads: of the data
// folder, log entries and snapshots. What it writes is set by its cluster's level.
//
// From format 2 on, a node must skip the numbers that a restore has set aside.
const Format = 2

// ErrNewer reports data that only a later release can read.
var ErrNewer = errors.New("run a newer release")

// Newer returns an [ErrNewer] about something of a format.
func Newer(what string, format int) error {
	return fmt.Errorf("%s has format %d, and this carewire reads up to format %d; %w", what, format, Format, ErrNewer)
}

const (
	lockFile   = "lock"
	formatFile = "format"
)

// Folder is a data folder that this process holds alone.
type Folder struct {
	Path string
	lock *os.File
}

// OpenFolder creates or opens a data folder. It refuses one that another
// process holds, or that a newer build has written.
func OpenFolder(path string) (*Folder, error) {
	folder, err := lockFolder(path)
	if err != nil {
		return nil, err
	}
	if isUnfinished(path) {
		err = fmt.Errorf("a restore into %s did not finish; run `carewire restore` again", path)
	} else {
		err = folder.checkFormat()
	}
	if err != nil {
		_ = folder.Close()
		return nil, err
	}
	return folder, nil
}

func lockFolder(path string) (*Folder, error) {
	if err := os.MkdirAll(path, 0o700); err != nil {
		return nil, fmt.Errorf("create the data folder: %w; name a folder you can write to with --data", err)
	}
	lock, err := os.OpenFile(filepath.Join(path, lockFile), os.O_CREATE|os.O_RDWR, 0o600)
	if err != nil {
		return nil, fmt.Errorf("lock the data folder: %w; run as the folder's owner", err)
	}
	if err := syscall.Flock(int(lock.Fd()), syscall.LOCK_EX|syscall.LOCK_NB); err != nil {
		_ = lock.Close()
		return nil, fmt.Errorf("the data folder %s is in use by another carewire process; stop that one, or use another --data", path)
	}
	return &Folder{Path: path, lock: lock}, nil
}

// AwaitRoom returns once the folder's disk has what a start needs. On a full one Badger would crash.
func (f *Folder) AwaitRoom(ctx context.Context, log *slog.Logger) error {
	const least = 4 << 20
	for round := 0; ; round++ {
		if free, err := FreeBytes(f.Path); err != nil || free >= least {
			return nil
		}
		if round%150 == 0 {
			log.Error("the disk is full; the node starts as soon as there is room", "folder", f.Path)
		}
		if !routine.Sleep(ctx, 200*time.Millisecond) {
			return ctx.Err()
		}
	}
}

// Close lets go of the folder.
func (f *Folder) Close() error { return f.lock.Close() }

func (f *Folder) checkFormat() error {
	format, err := readFormat(f.Path)
	if format > Format {
		return fmt.Errorf("%w. If none has ever run here, the number is damaged: remove the file %s",
			Newer("the data in "+f.Path, format), filepath.Join(f.Path, formatFile))
	}
	if err != nil {
		return err
	}
	return RaiseFormat(f.Path, 1)
}

// readFormat returns 0 if the file is missing or holds no number. Log entries and
// snapshots carry their format too, so the file can be written again from them.
func readFormat(dir string) (int, error) {
	text, err := os.ReadFile(filepath.Join(dir, formatFile))
	if err != nil && !errors.Is(err, os.ErrNotExist) {
		return 0, fmt.Errorf("read the data format: %w", err)
	}
	format, _ := strconv.Atoi(strings.TrimSpace(string(text)))
	return format, nil
}

// RaiseFormat notes that a folder is about to hold data of a format, which keeps
// older releases out of it. The number never falls.
func RaiseFormat(dir string, format int) error {
	if now, err := readFormat(dir); err != nil || now >= format {
		return err
	}
	return WriteFile(filepath.Join(dir, formatFile), fmt.Appendln(nil, format), 0o600)
}
