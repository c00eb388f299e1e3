package replica

import (
	"context"
	"encoding/binary"
	"errors"
	"io"
	"os"
	"path/filepath"
	"time"

	"github.com/carewire/carewire/internal/fault"
	"github.com/carewire/carewire/persistence/backup"
)

// Backup writes the store as of this moment. Commits go on beside it.
func (r *Replica) Backup(ctx context.Context, w io.Writer, header backup.Header) error {
	header.Created = r.cfg.Clock.Now().UTC().Truncate(time.Second)
	frozen := r.Snapshot()
	defer frozen.Close()
	applied, err := frozen.Get(appliedKey)
	if err != nil {
		return err
	}
	if applied == nil {
		return fault.New(fault.Unavailable, "this node is receiving a snapshot; try again, or use another")
	}
	level, err := frozen.Get(levelOwner)
	if err != nil {
		return err
	}
	header.Format = levelIn(level)
	header.Node, header.Index = r.cfg.ID.Name(), binary.BigEndian.Uint64(applied)
	return backup.Write(interruptible{ctx, w}, header, frozen, r.cfg.Key)
}

type interruptible struct {
	ctx context.Context
	out io.Writer
}

func (w interruptible) Write(p []byte) (int, error) {
	if err := w.ctx.Err(); err != nil {
		return 0, err
	}
	return w.out.Write(p)
}

// Restore makes a new replica from a snapshot stream, as the only member of its
// cluster. Versions are log indexes, so its log goes on where the old one ended.
func Restore(cfg Config, rows io.Reader, taken time.Time) (err error) {
	cfg.Halt = func(error) {} // the machine also returns the error
	s, err := survey(cfg)     // which misses the log, rightly
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, s.close()) }()
	if err := s.damage[PartStore]; err != nil {
		return err
	}
	if err := s.machine.Restore(io.NopCloser(rows)); err != nil {
		return err
	}
	if err := s.setMark(taken); err != nil {
		return err
	}
	if err := s.foundOn(s.machine.applied.Load(), 1, s.newAside()); err != nil {
		return err
	}
	return os.RemoveAll(filepath.Join(cfg.Dir, damagedDir))
}
