package node

import (
	"context"
	"fmt"
	"io"

	"github.com/carewire/carewire/persistence/backup"
	"github.com/carewire/carewire/transport/admin"
)

// mountBackups adds backups on request, and starts those on a schedule.
func (n *Node) mountBackups() error {
	if cfg := n.cfg.Backups; cfg.Dir != "" {
		n.backups = &backup.Schedule{
			Dir:      cfg.Dir,
			Node:     n.Cluster.Name(),
			Interval: cfg.Interval,
			Keep:     cfg.Keep,
			Reserve:  n.cfg.Cluster.MinFreeBytes,
			Log:      n.cfg.Log,
			Source:   func(ctx context.Context, w io.Writer) error { return n.writeBackup(ctx, w, true) },
		}
		if err := n.backups.Prepare(); err != nil {
			return fmt.Errorf("%w; give --backup-dir a folder that the node can write to", err)
		}
		n.Background(func(ctx context.Context) {
			n.office.AwaitStart(ctx)
			n.backups.Run(ctx)
		})
	}
	admin.MountBackups(n.router, n.Cluster, n.writeBackup, n.backups)
	return nil
}

func (n *Node) writeBackup(ctx context.Context, w io.Writer, withOffice bool) error {
	if !withOffice {
		return n.Cluster.Backup(ctx, w, n.cfg.Demo, backup.Annex{})
	}
	return n.office.WithBackup(ctx, func(office backup.Annex) error { return n.Cluster.Backup(ctx, w, n.cfg.Demo, office) })
}
