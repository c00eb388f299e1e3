package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"sync"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/carewire/carewire/internal/routine"
	"github.com/carewire/carewire/persistence/backup"
	"github.com/carewire/carewire/transport/admin"
)

// backupFeature is backups, by hand and on a schedule, and their restore.
var backupFeature = feature{
	commands: func() []*cli.Command { return []*cli.Command{backupCommand(), restoreCommand()} },
	flags: func() []cli.Flag {
		return []cli.Flag{
			&cli.StringFlag{Name: "backup-dir", Category: storageCategory, Usage: "the `DIR` for scheduled backups; without it there are none"},
			&cli.DurationFlag{Name: "backup-interval", Category: storageCategory, Value: 24 * time.Hour, Usage: "the time between scheduled backups"},
			&cli.IntFlag{Name: "backup-keep", Category: storageCategory, Value: 7, Usage: "how many scheduled backups are kept"},
		}
	},
	start: startBackups,
}

func (s *server) writeBackup(ctx context.Context, w io.Writer) error {
	return s.node.Backup(ctx, w, s.demo != nil)
}

// backupSchedule returns nil for a node that has none.
func backupSchedule(s *server) *backup.Schedule {
	c := s.flags
	if c.String("backup-dir") == "" {
		return nil
	}
	return &backup.Schedule{
		Dir:      c.String("backup-dir"),
		Node:     s.node.Name(),
		Interval: c.Duration("backup-interval"),
		Keep:     c.Int("backup-keep"),
		Reserve:  minFreeBytes(c),
		Log:      s.log,
		Source:   s.writeBackup,
	}
}

func startBackups(s *server) error {
	admin.MountBackups(s.router, s.node, s.writeBackup, s.backups)
	switch {
	case s.backups == nil && (s.flags.IsSet("backup-interval") || s.flags.IsSet("backup-keep")):
		return errors.New("--backup-interval and --backup-keep need --backup-dir")
	case s.backups == nil:
		return nil
	case s.backups.Interval < time.Second || s.backups.Keep < 1:
		return errors.New("--backup-interval must be a second or more, and --backup-keep 1 or more")
	}
	if err := s.backups.Prepare(); err != nil {
		return fmt.Errorf("%w; give --backup-dir a folder that the node can write to", err)
	}
	ctx, cancel := context.WithCancel(context.Background())
	var running sync.WaitGroup
	running.Go(func() {
		for s.node.Fresh() != nil { // a node that looks for its leader has not failed yet
			if !routine.Sleep(ctx, 100*time.Millisecond) {
				return
			}
		}
		s.backups.Run(ctx)
	})
	s.onClose(func(context.Context) error {
		cancel()
		running.Wait()
		return nil
	})
	return nil
}

func backupCommand() *cli.Command {
	return &cli.Command{
		Name:      "backup",
		Usage:     "save all data of a running cluster in a file",
		ArgsUsage: "FILE",
		Description: "The file holds every write that was acknowledged before the command began. It is\n" +
			"encrypted if the node is. An earlier backup is replaced once the new one is verified.\n\nExamples:\n" +
			"   carewire backup monday.backup --data DIR\n" +
			"   carewire backup monday.backup --server https://care.example --token TOKEN",
		Flags:  remoteFlags(),
		Action: withRemote(takeBackup),
	}
}

func takeBackup(c *cli.Context, node *remote) error {
	const silenceLimit = 2 * time.Minute
	target := backup.Target{Path: c.Args().First()}
	if target.Path == "-" || target.Path == "" {
		return errors.New("FILE must name a file, because a backup is read back before it counts")
	}
	if err := target.Check(); err != nil {
		return err
	}
	stream, err := node.open(http.MethodGet, adminPath("backup"), "", nil)
	if err != nil {
		return err
	}
	defer stream.Close()

	silence := time.AfterFunc(silenceLimit, func() { _ = stream.Close() })
	defer silence.Stop()
	shown := newProgress(c, "Receiving")
	target.Progress = func(done, total int64) {
		silence.Reset(silenceLimit)
		shown.update(done, total)
	}
	saved, err := target.Save(c.Context, stream)
	if shown.end(err); err != nil {
		return fmt.Errorf("no backup was saved: %w", err)
	}
	report := describeBackup(target.Path, saved.Header, saved.Size)
	return printRecord(c, report, report.pairs()...)
}

// backupReport is what backup and restore print about a file.
type backupReport struct {
	File      string    `json:"file"`
	Created   time.Time `json:"created"`
	Index     uint64    `json:"index"`
	Rows      int64     `json:"rows"`
	Bytes     int64     `json:"bytes"`
	Encrypted bool      `json:"encrypted"`
}

func describeBackup(path string, header backup.Header, size int64) backupReport {
	return backupReport{File: path, Created: header.Created, Index: header.Index, Rows: header.Rows, Bytes: size, Encrypted: header.Key != ""}
}

func (r backupReport) pairs() []any {
	return []any{"FILE", r.File, "CREATED", r.Created, "INDEX", r.Index, "ROWS", r.Rows, "BYTES", r.Bytes, "ENCRYPTED", r.Encrypted}
}
