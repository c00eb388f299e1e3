package ops

import (
	"errors"
	"fmt"
	"net/http"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/carewire/carewire/cmd/carewire/internal/output"
	"github.com/carewire/carewire/cmd/carewire/internal/remote"
	"github.com/carewire/carewire/persistence/backup"
)

// Backup returns `carewire backup`.
func Backup() *cli.Command {
	return &cli.Command{
		Name:      "backup",
		Usage:     "save all data of a running cluster in a file",
		ArgsUsage: "FILE",
		Description: "The file holds every write that was acknowledged before the command began. It is\n" +
			"encrypted if the node is. An earlier backup is replaced once the new one is verified.\n\nExamples:\n" +
			"   carewire backup monday.backup --data DIR\n" +
			"   carewire backup monday.backup --server https://care.example --token TOKEN",
		Flags:  remote.Flags(&cli.BoolFlag{Name: "without-office", Usage: "leave out the Care Office that a node runs, as when that node is down"}),
		Action: remote.Action(takeBackup),
	}
}

func takeBackup(c *cli.Context, node *remote.Node) error {
	const silenceLimit = 2 * time.Minute
	target := backup.Target{Path: c.Args().First()}
	if target.Path == "-" || target.Path == "" {
		return errors.New("FILE must name a file, because a backup is read back before it counts")
	}
	if err := target.Check(); err != nil {
		return err
	}
	path := remote.AdminPath("backup")
	if c.Bool("without-office") {
		path += "?withoutOffice=true"
	}
	stream, err := node.Open(http.MethodGet, path, "", nil)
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
	shown.end(err)
	if err != nil {
		return fmt.Errorf("no backup was saved: %w", err)
	}
	report := describeBackup(target.Path, saved.Header, saved.Size)
	return output.Record(c, report, report.pairs()...)
}

// backupReport is what backup and restore print about a file.
type backupReport struct {
	File      string    `json:"file"`
	Created   time.Time `json:"created"`
	Index     uint64    `json:"index"`
	Rows      int64     `json:"rows"`
	Bytes     int64     `json:"bytes"`
	Encrypted bool      `json:"encrypted"`
	Office    string    `json:"office,omitempty"`
}

func describeBackup(path string, header backup.Header, size int64) backupReport {
	return backupReport{
		File:      path,
		Created:   header.Created,
		Index:     header.Index,
		Rows:      header.Rows,
		Bytes:     size,
		Encrypted: header.Key != "",
		Office:    header.Office.Name,
	}
}

func (r backupReport) pairs() []any {
	pairs := []any{"FILE", r.File, "CREATED", r.Created, "INDEX", r.Index, "ROWS", r.Rows, "BYTES", r.Bytes, "ENCRYPTED", r.Encrypted}
	if r.Office != "" {
		pairs = append(pairs, "OFFICE", r.Office)
	}
	return pairs
}
