package persistence

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
)

// Format is the version of everything this build writes: the data folder,
// log entries and snapshots. A build opens its own format and every older one.
const Format = 1

const lockFile = "lock"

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

// Close lets go of the folder.
func (f *Folder) Close() error { return f.lock.Close() }

func (f *Folder) checkFormat() error {
	file := filepath.Join(f.Path, "format")
	text, err := os.ReadFile(file)
	if errors.Is(err, os.ErrNotExist) {
		return WriteFile(file, fmt.Appendf(nil, "%d\n", Format), 0o600)
	}
	if err != nil {
		return fmt.Errorf("read the data format: %w", err)
	}
	format, err := strconv.Atoi(strings.TrimSpace(string(text)))
	if err != nil || format < 1 {
		return fmt.Errorf("%s does not hold a format number; is this a carewire data folder?", file)
	}
	if format > Format {
		return fmt.Errorf("the data in %s has format %d, and this carewire reads up to format %d; run a newer release", f.Path, format, Format)
	}
	return nil
}

// WriteFile replaces a file durably. After a crash it is whole, old or new.
func WriteFile(path string, data []byte, mode os.FileMode) error {
	file, err := os.CreateTemp(filepath.Dir(path), ".new-*")
	if err != nil {
		return err
	}
	defer os.Remove(file.Name())

	_, err = file.Write(data)
	if err := errors.Join(err, file.Chmod(mode), file.Sync(), file.Close()); err != nil {
		return err
	}
	if err := os.Rename(file.Name(), path); err != nil {
		return err
	}
	return SyncDir(filepath.Dir(path))
}

// SyncDir makes the names in a directory durable.
func SyncDir(path string) error {
	dir, err := os.Open(path)
	if err != nil {
		return err
	}
	return errors.Join(dir.Sync(), dir.Close())
}

// FreeBytes returns how much more can be written to the disk that holds path.
func FreeBytes(path string) (uint64, error) {
	var disk syscall.Statfs_t
	err := syscall.Statfs(path, &disk)
	return disk.Bavail * uint64(disk.Bsize), err
}
