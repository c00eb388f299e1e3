package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/persistence"
)

const (
	storageCategory = "Storage:"
	keyFlag         = "encryption-key-file"
)

func keyFileFlag(usage string) cli.Flag {
	return &cli.StringFlag{Name: keyFlag, Category: storageCategory, Usage: usage}
}

// readKey returns the key in the file that a flag names, or nil if it names none.
func readKey(c *cli.Context, flag string) (key *persistence.Key, err error) {
	if file := c.String(flag); file != "" {
		if key, err = persistence.ReadKey(file); err != nil {
			return nil, fmt.Errorf("--%s: %w", flag, err)
		}
	}
	return key, nil
}

// isNodeFolder reports whether a node, of serve or of the demo, has stored something in dir.
func isNodeFolder(dir string) bool {
	_, err := os.Stat(filepath.Join(dir, "store"))
	return err == nil
}

func nodeFlags() []cli.Flag {
	const category = "Cluster:"
	return []cli.Flag{
		&cli.StringFlag{Name: "node", Category: category, Usage: "the node's `NAME` in its cluster"},
		&cli.StringFlag{Name: "cluster-listen", Category: category, Value: "127.0.0.1:7946", Usage: "`ADDR` for other nodes, or off"},
		&cli.StringFlag{Name: "cluster-advertise", Category: category, Usage: "the `HOST:PORT` under which other nodes reach this one"},
		&cli.StringFlag{Name: "join", Category: category, Usage: "the cluster address, `HOST:PORT`, of a node to join at the first start"},
		&cli.StringFlag{Name: "join-token", Category: category, Usage: "a `TOKEN` from 'carewire cluster token'"},
		&cli.BoolFlag{Name: "non-voter", Category: category, Usage: "join as a node that serves, but takes no part in commits"},
		&cli.Uint64Flag{Name: "snapshot-entries", Category: category, Usage: "log entries between snapshots", DefaultText: "250000, or one for every 8 stored rows if that is more"},
		keyFileFlag("`FILE` with the secret that encrypts the store, log, snapshots and backups"),
		&cli.DurationFlag{Name: "scrub-delay", Category: storageCategory, Value: cluster.DefaultScrubDelay, Usage: "how long after an erasure the node begins to clear its disk"},
		&cli.Uint64Flag{Name: "min-free-disk-mib", Category: limitsCategory, Value: 256, Usage: "with less free disk, writes are refused"},
		&cli.DurationFlag{Name: "actor-idle", Category: limitsCategory, Value: cluster.DefaultIdleAfter, Usage: "how long an idle actor stays in memory"},
		&cli.IntFlag{Name: "max-mailbox", Category: limitsCategory, Value: cluster.DefaultMailboxLimit, Usage: "requests that may wait for one actor"},
		&cli.IntFlag{Name: "max-queued", Category: limitsCategory, Value: cluster.DefaultQueueLimit, Usage: "requests that may be in progress on one node"},
	}
}

// minFreeBytes is the free disk below which writes are refused.
func minFreeBytes(c *cli.Context) uint64 { return c.Uint64("min-free-disk-mib") << 20 }

func nodeConfig(s *server, kinds []*cluster.Kind) (cluster.Config, error) {
	c := s.flags
	key, err := readKey(c, keyFlag)
	if err != nil {
		return cluster.Config{}, err
	}
	cfg := cluster.Config{
		Dir:             s.dir,
		Kinds:           kinds,
		Log:             s.log,
		Key:             key,
		Listen:          c.String("cluster-listen"),
		Advertise:       c.String("cluster-advertise"),
		Name:            c.String("node"),
		Join:            c.String("join"),
		JoinToken:       strings.TrimSpace(c.String("join-token")),
		NonVoter:        c.Bool("non-voter"),
		SnapshotEntries: c.Uint64("snapshot-entries"),
		MinFreeBytes:    minFreeBytes(c),
		ScrubDelay:      c.Duration("scrub-delay"),
		IdleAfter:       c.Duration("actor-idle"),
		MailboxLimit:    c.Int("max-mailbox"),
		QueueLimit:      c.Int("max-queued"),
	}
	if cfg.IdleAfter <= 0 || cfg.ScrubDelay <= 0 || cfg.MailboxLimit < 1 || cfg.QueueLimit < 1 || c.IsSet("snapshot-entries") && cfg.SnapshotEntries < 1 {
		return cfg, errors.New("--actor-idle, --scrub-delay, --max-mailbox, --max-queued and --snapshot-entries must be more than zero")
	}
	if cfg.Listen == off {
		if cfg.Join != "" {
			return cfg, errors.New("a node that joins a cluster needs --cluster-listen")
		}
		cfg.Listen = ""
	}
	return cfg, nil
}
