package office

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/carewire/carewire/cmd/carewire/internal/cmdline"
	"github.com/carewire/carewire/cmd/carewire/internal/folder"
	"github.com/carewire/carewire/cmd/carewire/internal/output"
	"github.com/carewire/carewire/office"
	"github.com/carewire/carewire/persistence"
)

const backupKeyFlag = "backup-key-file"

func backupCommand() *cli.Command {
	return &cli.Command{
		Name:      "backup",
		Usage:     "save all of the office's data in a file, also while it serves",
		ArgsUsage: "FILE",
		Description: "The file is encrypted if the office is. An earlier backup is replaced once the new one is verified.\n\nExample:\n" +
			"   carewire office backup monday.office --data DIR",
		Flags:  folderFlags(),
		Action: withOffice(takeBackup),
	}
}

func takeBackup(c *cli.Context) error {
	path := c.Args().First()
	if earlier, err := os.Open(path); err == nil {
		_, _, err = office.CheckBackup(earlier)
		_ = earlier.Close()
		if errors.Is(err, office.ErrNoBackup) {
			return fmt.Errorf("%s exists, and %w; name another file", path, err)
		}
	}
	file, err := os.CreateTemp(filepath.Dir(path), ".backup-*")
	if err != nil {
		return fmt.Errorf("no backup was saved: %w", err)
	}
	defer os.Remove(file.Name()) // it is gone if all went well
	defer file.Close()
	if err := cmp.Or(receiveBackup(c, file), file.Sync()); err != nil {
		return fmt.Errorf("no backup was saved: %w", err)
	}
	header, _, err := office.CheckBackup(file)
	if err == nil {
		err = cmp.Or(os.Rename(file.Name(), path), persistence.SyncDir(filepath.Dir(path)))
	}
	if err != nil {
		return fmt.Errorf("no backup was saved: %w", err)
	}
	return printBackup(c, header)
}

func receiveBackup(c *cli.Context, w io.Writer) error {
	o, err := reach(c)
	var backup io.ReadCloser
	switch {
	case err != nil:
	case o == nil:
		backup, err = serving(c).Open(http.MethodGet, "/", "", nil)
	default:
		defer o.Close()
		backup, err = o.As(office.CommandLine).Backup()
	}
	if err != nil {
		return err
	}
	defer backup.Close()
	_, err = io.Copy(w, backup)
	return err
}

func printBackup(c *cli.Context, header office.Backup) error {
	path, encrypted := c.Args().First(), header.Key != ""
	return output.Record(c, map[string]any{"file": path, "created": header.Created, "encrypted": encrypted}, "FILE", path, "CREATED", header.Created, "ENCRYPTED", encrypted)
}

func restoreCommand() *cli.Command {
	return &cli.Command{
		Name:        "restore",
		Usage:       "make an office from a backup, in a new folder",
		ArgsUsage:   "FILE",
		Description: "Example:\n   carewire office restore monday.office --data NEW",
		Flags: folderFlags(
			&cli.BoolFlag{Name: "check", Usage: "only verify the file"},
			&cli.StringFlag{Name: backupKeyFlag, Category: cmdline.StorageCategory, Usage: "`FILE` with the key of the backup, if that is another"},
		),
		Action: restore,
	}
}

func restore(c *cli.Context) error {
	file, err := os.Open(c.Args().First())
	if err != nil {
		return err
	}
	defer file.Close()
	header, _, err := office.CheckBackup(file)
	if err == nil && !c.Bool("check") {
		dir, dirErr := ownFolder(c)
		key, keyErr := readKey(c, cmdline.KeyFlag)
		backupKey, backupKeyErr := readKey(c, backupKeyFlag)
		if err := cmp.Or(dirErr, keyErr, backupKeyErr); err != nil {
			return err
		}
		err = folder.AsOwner(dir, func() error {
			_, err := office.Restore(dir, file, cmp.Or(backupKey, key), key, time.Now)
			return err
		})
		if err == nil {
			fmt.Fprintln(os.Stderr, "note: what was imported, asked for or recorded after the backup is gone. People who have left or were deleted since are back; end their membership again.")
		}
	}
	if err != nil {
		return fmt.Errorf("%s: %w", file.Name(), err)
	}
	return printBackup(c, header)
}
