package ops

import (
	"errors"
	"fmt"
	"log/slog"

	"github.com/urfave/cli/v2"

	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/cmd/carewire/internal/cmdline"
	"github.com/carewire/carewire/cmd/carewire/internal/folder"
	"github.com/carewire/carewire/cmd/carewire/internal/output"
	"github.com/carewire/carewire/persistence"
	"github.com/carewire/carewire/persistence/backup"
)

// Restore returns `carewire restore`.
func Restore() *cli.Command {
	return &cli.Command{
		Name:      "restore",
		Usage:     "make a new cluster of one from a backup",
		ArgsUsage: "FILE",
		Description: "The whole file is verified before anything is written. Start the new folder with\n" +
			"'carewire serve', and join other nodes to it with empty folders.\n\nExamples:\n" +
			"   carewire restore monday.backup --data NEW_DIR\n" +
			"   carewire restore monday.backup --check",
		Flags: []cli.Flag{
			&cli.StringFlag{Name: "data", Usage: "a new or empty `DIR`"},
			&cli.StringFlag{Name: "node", Usage: "the new node's `NAME`", DefaultText: "node1"},
			&cli.BoolFlag{Name: "check", Usage: "only verify the file"},
			output.JSONFlag(),
			cmdline.KeyFileFlag("`FILE` with the key of the new folder, which also opens an encrypted backup"),
			&cli.StringFlag{Name: "backup-key-file", Category: cmdline.StorageCategory, Usage: "`FILE` with the key of the backup, if that is another"},
		},
		Action: restore,
	}
}

func restore(c *cli.Context) error {
	dir, onlyCheck := c.String("data"), c.Bool("check")
	if !onlyCheck {
		if err := cmdline.Need(c, "data"); err != nil {
			return err
		}
		if err := persistence.CheckEmpty(dir); err != nil {
			return err
		}
	}
	key, err := cmdline.ReadKey(c, cmdline.KeyFlag)
	backupKey := key
	if err == nil && c.IsSet("backup-key-file") {
		backupKey, err = cmdline.ReadKey(c, "backup-key-file")
	}
	if err != nil {
		return err
	}
	file, err := backup.Open(c.Args().First())
	if err != nil {
		return err
	}
	defer file.Close()
	if err := verifyBackup(c, file, backupKey); err != nil {
		return err
	}
	report := describeBackup(c.Args().First(), file.Header, file.Size)
	if onlyCheck {
		return output.Record(c, report, report.pairs()...)
	}

	name, err := unpack(c, file, backupKey, cluster.Config{Dir: dir, Name: c.String("node"), Key: key, Log: warnings(c)})
	if err != nil {
		return fmt.Errorf("nothing was restored: %w", err)
	}
	next := "carewire serve --data " + cmdline.ShellWord(dir)
	if file.Demo {
		next = "carewire demo --data " + cmdline.ShellWord(dir)
	}
	if key != nil {
		next += " --" + cmdline.KeyFlag + " " + cmdline.ShellWord(c.String(cmdline.KeyFlag))
	}
	return output.Record(c, struct {
		backupReport
		Node string `json:"node"`
	}{report, name}, append(report.pairs(), "NODE", name, "NEXT", next)...)
}

func verifyBackup(c *cli.Context, file *backup.File, key *persistence.Key) error {
	shown := newProgress(c, "Verifying")
	err := file.Verify(c.Context, key, shown.update)
	shown.end(err)
	switch {
	case errors.Is(err, backup.ErrKey):
		return fmt.Errorf("%w; give its key with --%s, or with --backup-key-file if the new folder is to have another", err, cmdline.KeyFlag)
	case errors.Is(err, backup.ErrDamaged):
		return fmt.Errorf("%w, and nothing was written; use another copy, or an earlier backup", err)
	}
	return err
}

// unpack makes the data folder, and returns its node's name.
func unpack(c *cli.Context, file *backup.File, backupKey *persistence.Key, cfg cluster.Config) (name string, err error) {
	shown := newProgress(c, "Restoring")
	defer func() { shown.end(err) }()
	err = persistence.FillFolder(cfg.Dir, func() error {
		// A full disk would kill Badger, which could then not be cleaned up after.
		const copies, memTables = 2, 128 << 20 // the store and the first snapshot
		needed := uint64(copies*file.Size + memTables)
		if free, err := persistence.FreeBytes(cfg.Dir); err == nil && free < needed {
			return fmt.Errorf("it needs %d MiB of free disk, and %s has %d", needed>>20, cfg.Dir, free>>20)
		}
		if file.Demo {
			if err := folder.ClaimForDemo(cfg.Dir); err != nil {
				return err
			}
		}
		rows, err := file.Snapshot(c.Context, backupKey, shown.update)
		if err == nil {
			name, err = cluster.Restore(cfg, rows)
		}
		return err
	})
	return name, err
}

// warnings is the log of a command that works on a data folder.
func warnings(c *cli.Context) *slog.Logger {
	return slog.New(slog.NewTextHandler(c.App.ErrWriter, &slog.HandlerOptions{Level: slog.LevelWarn}))
}
