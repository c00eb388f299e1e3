package backup

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/carewire/carewire/persistence"
)

// Target is where a backup is to be stored.
type Target struct {
	Path     string
	Reserve  uint64 // what must stay free on its disk, which may also be a node's
	Progress Progress
}

// Saved describes a stored backup.
type Saved struct {
	Header
	Size int64
}

// Check refuses a path that holds anything but an earlier backup.
func (t Target) Check() error {
	info, err := os.Stat(t.Path)
	if errors.Is(err, os.ErrNotExist) || err == nil && info.Mode().IsRegular() && info.Size() == 0 {
		return nil
	}
	earlier, err := Open(t.Path)
	if err != nil {
		return fmt.Errorf("%w; only an earlier backup is overwritten, so name another file", err)
	}
	return earlier.Close()
}

// Save stores a stream for its owner's eyes only. The file gets its name after it
// was read back and found whole, so a failure leaves an earlier backup as it was.
func (t Target) Save(ctx context.Context, stream io.Reader) (Saved, error) {
	in, dir := bufio.NewReader(stream), filepath.Dir(t.Path)
	header, _, err := peekHeader(in)
	if err != nil {
		return Saved{}, err
	}
	if free, err := persistence.FreeBytes(dir); err == nil && free < uint64(header.Bytes)+t.Reserve {
		return Saved{}, fmt.Errorf("the disk of %s has %d MiB free, and the backup needs %d MiB; make room, or use another disk",
			dir, free>>20, (uint64(header.Bytes)+t.Reserve)>>20+1)
	}

	file, err := os.CreateTemp(dir, filepath.Base(t.Path)+".*"+partExtension)
	if err != nil {
		return Saved{}, fmt.Errorf("%w; name a file in a folder you can write to", err)
	}
	defer os.Remove(file.Name())
	size, err := io.Copy(file, &meter{Reader: in, total: header.Bytes, progress: t.Progress})
	if err := errors.Join(err, file.Sync(), file.Close()); err != nil {
		return Saved{}, fmt.Errorf("the backup broke off after %d bytes: %w", size, err)
	}

	written, err := Open(file.Name())
	if err != nil {
		return Saved{}, err
	}
	if err := errors.Join(written.CheckSum(ctx, nil), written.Close()); err != nil {
		return Saved{}, err
	}
	if err := os.Rename(file.Name(), t.Path); err != nil {
		return Saved{}, err
	}
	return Saved{Header: header, Size: size}, persistence.SyncDir(dir)
}
