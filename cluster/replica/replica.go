// Package replica makes writes durable. Each node holds the whole store as the
// state machine of one Raft group; a single node is a group of one.
//
// A write is a batch from one owner, decided on one version of that owner's
// rows. The state machine applies a batch once and refuses a stale version,
// which fences an actor that is active twice and settles a retry.
package replica

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"path/filepath"
	"time"

	"github.com/hashicorp/go-hclog"
	"github.com/hashicorp/raft"
	raftboltdb "github.com/hashicorp/raft-boltdb/v2"

	"github.com/carewire/carewire/persistence"
)

// Config says where a replica lives.
type Config struct {
	Dir  string
	Name string
	Log  *slog.Logger
	// Halt is told of a failure after which the node must not go on.
	Halt func(error)
}

// Replica is this node's copy of the store, and its way to change all copies.
type Replica struct {
	*persistence.Store
	raft    *raft.Raft
	logs    *raftboltdb.BoltStore
	machine *machine
}

// Open opens or creates the replica, and waits until it can commit.
func Open(ctx context.Context, cfg Config) (*Replica, error) {
	store, err := persistence.Open(filepath.Join(cfg.Dir, "store"), cfg.Log)
	if err != nil {
		return nil, err
	}
	r := &Replica{Store: store, machine: &machine{store: store, halt: cfg.Halt}}
	if err := r.machine.loadApplied(); err != nil {
		return nil, err
	}
	if r.logs, err = raftboltdb.NewBoltStore(filepath.Join(cfg.Dir, "raft.db")); err != nil {
		return nil, fmt.Errorf("open the log: %w", err)
	}
	snapshots, err := raft.NewFileSnapshotStoreWithLogger(cfg.Dir, 1, hclog.NewNullLogger())
	if err != nil {
		return nil, fmt.Errorf("open the snapshots: %w", err)
	}
	conf := raft.DefaultConfig()
	conf.LocalID = "node"
	conf.Logger = hclog.NewNullLogger()
	conf.HeartbeatTimeout, conf.ElectionTimeout, conf.LeaderLeaseTimeout = 50*time.Millisecond, 50*time.Millisecond, 50*time.Millisecond
	conf.BatchApplyCh, conf.MaxAppendEntries = true, 512
	conf.SnapshotThreshold = 250_000
	address, transport := raft.NewInmemTransport("node")
	if r.raft, err = raft.NewRaft(conf, r.machine, r.logs, r.logs, snapshots, transport); err != nil {
		return nil, fmt.Errorf("start the log: %w", err)
	}
	r.raft.BootstrapCluster(raft.Configuration{Servers: []raft.Server{{ID: conf.LocalID, Address: address}}})
	for r.raft.Barrier(0).Error() != nil {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		time.Sleep(10 * time.Millisecond)
	}
	return r, nil
}

// Close stops the replica.
func (r *Replica) Close() error {
	return errors.Join(r.raft.Shutdown().Error(), r.logs.Close(), r.Store.Close())
}

// Fresh returns nil if local reads may be trusted: the node has lately heard
// from a leader.
func (r *Replica) Fresh() error {
	if r.raft.State() != raft.Leader {
		return ErrNoQuorum
	}
	return nil
}

// CatchUp returns once every write acknowledged before the call can be read here.
func (r *Replica) CatchUp(context.Context) error { return r.Fresh() }
