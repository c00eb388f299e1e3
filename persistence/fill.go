package persistence

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
)

// unfinishedFile lies in a folder until [FillFolder] is through with it.
const unfinishedFile = "restoring"

func isUnfinished(path string) bool {
	_, err := os.Stat(filepath.Join(path, unfinishedFile))
	return err == nil
}

// contents lists what a folder holds, apart from its lock and what a fresh file system brings.
func contents(path string) ([]os.DirEntry, error) {
	entries, err := os.ReadDir(path)
	return slices.DeleteFunc(entries, func(e os.DirEntry) bool { return e.Name() == lockFile || e.Name() == "lost+found" }), err
}

// CheckEmpty refuses a folder that [FillFolder] would refuse.
func CheckEmpty(path string) error {
	entries, err := contents(path)
	switch {
	case err != nil && !errors.Is(err, os.ErrNotExist):
		return fmt.Errorf("%w; name a new or empty folder with --data", err)
	case len(entries) > 0 && !isUnfinished(path):
		return fmt.Errorf("%s is not empty, and a restore overwrites nothing; name a new or empty folder with --data", path)
	}
	return nil
}

// FillFolder makes a new or empty folder a data folder with what fill puts into
// it, or leaves it as it was. The folder may be a mount point, so it is filled
// in place. After a crash it cannot be opened, only filled again.
func FillFolder(path string, fill func() error) (err error) {
	if err := CheckEmpty(path); err != nil {
		return err
	}
	_, absent := os.Stat(path)
	folder, err := lockFolder(path)
	if err != nil {
		return err
	}
	defer folder.Close()
	if err := CheckEmpty(path); err != nil { // a node may have come and gone meanwhile
		return err
	}

	marker := filepath.Join(path, unfinishedFile)
	err = errors.Join(WriteFile(marker, nil, 0o600), empty(path))
	if err == nil {
		err = folder.checkFormat()
	}
	if err == nil {
		err = fill()
	}
	if err == nil {
		return errors.Join(os.Remove(marker), SyncDir(path))
	}
	if leftOver := empty(path); leftOver != nil {
		return errors.Join(err, leftOver)
	}
	_, _ = os.Remove(marker), os.Remove(folder.lock.Name())
	if absent != nil {
		_ = os.Remove(path)
	}
	return err
}

// empty removes all but the marker from an unfinished folder.
func empty(path string) error {
	entries, err := contents(path)
	for _, entry := range entries {
		if entry.Name() != unfinishedFile {
			err = errors.Join(err, os.RemoveAll(filepath.Join(path, entry.Name())))
		}
	}
	return err
}
