package node

import (
	"context"
	"fmt"
	"io"
	"sync"
	"time"

	"github.com/carewire/carewire/internal/routine"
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
			Source:   n.writeBackup,
		}
		if err := n.backups.Prepare(); err != nil {
			return fmt.Errorf("%w; give --backup-dir a folder that the node can write to", err)
		}
		n.startSchedule()
	}
	admin.MountBackups(n.router, n.Cluster, n.writeBackup, n.backups)
	return nil
}

func (n *Node) writeBackup(ctx context.Context, w io.Writer) error {
	return n.Cluster.Backup(ctx, w, n.cfg.Demo)
}

func (n *Node) startSchedule() {
	ctx, cancel := context.WithCancel(context.Background())
	var running sync.WaitGroup
	running.Go(func() {
		for n.Cluster.Fresh() != nil { // a node that looks for its leader has not failed yet
			if !routine.Sleep(ctx, 100*time.Millisecond) {
				return
			}
		}
		n.backups.Run(ctx)
	})
	n.OnClose(func(context.Context) error {
		cancel()
		running.Wait()
		return nil
	})
}
