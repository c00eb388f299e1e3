// Package replica makes writes durable. Each node holds the whole store as the
// state machine of one Raft group; a single node is a group of one.
//
// A write is a batch from one owner, decided on one version of that owner's
// rows. The state machine applies a batch once and refuses a stale version,
// which fences an actor that is active twice and settles a retry.
//
// Raft's configuration says who belongs to the cluster. Each node reports to
// the leader a few times a second, which tells the node how fresh its replica
// is, and the leader who is alive. The leader commits that list as the roster.
package replica

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"math/rand/v2"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/hashicorp/raft"

	"github.com/carewire/carewire/cluster/peer"
	"github.com/carewire/carewire/persistence"
)

const (
	electionTimeout = 500 * time.Millisecond
	reportInterval  = 200 * time.Millisecond
	livenessLimit   = time.Second
	freshnessLimit  = 2 * time.Second
)

// ID names one life of a node: its name, and a random part that a node with
// the same name but other data does not have.
type ID string

// NewID returns the id of a node that has no data yet.
func NewID(name string) ID { return ID(fmt.Sprintf("%s/%08x", name, rand.Uint32())) }

// Name is the part that operators use.
func (id ID) Name() string {
	name, _, _ := strings.Cut(string(id), "/")
	return name
}

// Config says where a replica lives and how it behaves.
type Config struct {
	Dir     string
	ID      ID
	Network *peer.Network
	Log     *slog.Logger
	Key     *persistence.Key // nil to store in the clear

	Founder         bool          // it starts a cluster of one if it has no log yet
	NonVoter        bool          // it follows the log without slowing commits
	SnapshotEntries uint64        // how far the log grows between snapshots; 0 to go by the size of the store
	MinFreeBytes    uint64        // with less free disk than this, writes are refused
	ScrubDelay      time.Duration // how long requests for a scrub may gather

	// Halt is told of a failure after which the node must not go on.
	Halt func(error)
}

// Replica is this node's copy of the store, and its way to change all copies.
type Replica struct {
	*storage
	cfg       Config
	boot      uint64
	raft      *raft.Raft
	transport *transport
	caller    *peer.Caller

	ctx    context.Context // ends when the replica closes
	cancel context.CancelFunc
	tasks  sync.WaitGroup
	// using is held for reading while a Raft future is awaited: one that is
	// queued when Raft shuts down never ends.
	using sync.RWMutex

	reign     atomic.Pointer[reign]
	catchUps  rounds
	commits   rounds
	gathered  gathered
	freshAt   atomic.Pointer[time.Time]
	proposing atomic.Int64
	scrubbed  atomic.Uint64 // the last request for a scrub that is carried out here
	committed chan struct{}
	leaving   atomic.Bool
	lowDisk   atomic.Bool // on this node
	refusing  atomic.Bool // because the leader knows of a low disk
}

// Open opens or creates the replica. It may be a while before it is fresh.
func Open(cfg Config) (*Replica, error) {
	stored, err := openStorage(cfg)
	if err != nil {
		return nil, err
	}
	r := &Replica{
		storage:   stored,
		cfg:       cfg,
		boot:      rand.Uint64(),
		caller:    peer.NewCaller(cfg.Network),
		committed: make(chan struct{}, 1),
	}
	r.ctx, r.cancel = context.WithCancel(context.Background())
	r.catchUps.run, r.commits.run = r.catchUp, r.proposeGathered
	r.freshAt.Store(&time.Time{})
	r.checkDisk()
	r.loadScrubbed()
	logged, _ := r.lastIndex() // opening the storage has just read it
	if err := r.startRaft(); err != nil {
		return nil, errors.Join(err, stored.close())
	}
	r.tasks.Go(r.keepFresh)
	r.tasks.Go(r.spreadCommits)
	if cfg.SnapshotEntries == 0 {
		r.tasks.Go(r.spaceSnapshots)
	}
	r.tasks.Go(func() { r.keepScrubbed(logged) })
	return r, cfg.Network.Answer(serviceName, service{r})
}

func raftConfig(cfg Config) *raft.Config {
	conf := raft.DefaultConfig()
	conf.LocalID = raft.ServerID(cfg.ID)
	conf.Logger = raftLogger(cfg.Log)
	conf.NoLegacyTelemetry = true
	conf.HeartbeatTimeout, conf.ElectionTimeout, conf.LeaderLeaseTimeout = electionTimeout, electionTimeout, electionTimeout
	conf.BatchApplyCh, conf.MaxAppendEntries = true, 256 // the group commit
	conf.SnapshotThreshold = cmp.Or(cfg.SnapshotEntries, leastSnapshotEntries)
	conf.TrailingLogs = conf.SnapshotThreshold / 10
	conf.SnapshotInterval = time.Second
	conf.ShutdownOnRemove = false
	return conf
}

func (r *Replica) startRaft() (err error) {
	conf := raftConfig(r.cfg)
	conf.HeartbeatTimeout++ // see below
	conf.ElectionTimeout++
	if conf.NoSnapshotRestoreOnStart, err = r.storeIsCurrent(); err != nil {
		return err
	}
	r.transport = newTransport(r.cfg, r.stillReplicating)
	if known, _ := raft.HasExistingState(r.logs, r.journal, r.snapshots); !known && r.cfg.Founder {
		if err := raft.BootstrapCluster(conf, r.logs, r.journal, r.snapshots, r.transport, clusterOf(r.cfg)); err != nil {
			return fmt.Errorf("found the cluster: %w", err)
		}
	}
	r.transport.started.Lock()
	r.raft, err = raft.NewRaft(conf, sealing{r.machine, r.journal}, patientLog{r.logs, r.transport}, r.journal, r.snapshots, r.transport)
	r.transport.started.Unlock()
	if err != nil {
		return errors.Join(fmt.Errorf("start the log: %w", err), r.transport.Close())
	}
	r.followLeaders()

	// Shortening its timeout makes Raft look at once, so a node that is alone
	// need not wait a second to elect itself.
	if r.Alone() {
		reloadable := r.raft.ReloadableConfig()
		reloadable.HeartbeatTimeout = electionTimeout
		return r.raft.ReloadConfig(reloadable)
	}
	return nil
}

// clusterOf is the configuration in which a node is alone.
func clusterOf(cfg Config) raft.Configuration {
	return raft.Configuration{Servers: []raft.Server{{ID: raft.ServerID(cfg.ID), Address: raft.ServerAddress(cfg.Network.Address)}}}
}

// Close stops the replica.
func (r *Replica) Close() error {
	r.cancel()
	_ = r.cfg.Network.Listener(peer.Control).Close()
	r.tasks.Wait()
	r.using.Lock()
	defer r.using.Unlock()

	stopped := r.raft.Shutdown()
	_ = r.transport.Close() // ends the calls that Raft would wait for
	err := stopped.Error()
	r.caller.Close()
	return errors.Join(err, r.close())
}

// await starts something in Raft and waits for it, unless the replica is closing.
func (r *Replica) await(start func() raft.Future) error {
	r.using.RLock()
	defer r.using.RUnlock()
	if r.ctx.Err() != nil {
		return raft.ErrRaftShutdown
	}
	return start().Error()
}

func (r *Replica) servers() []raft.Server { return r.raft.GetConfiguration().Configuration().Servers }

// Alone reports whether this node is the cluster's only member.
func (r *Replica) Alone() bool {
	servers := r.servers()
	return len(servers) == 1 && ID(servers[0].ID) == r.cfg.ID
}

// Boot is this process's mark in the roster.
func (r *Replica) Boot() uint64 { return r.boot }

// Applied is the index of the last log entry that can be read here.
func (r *Replica) Applied() uint64 { return r.machine.applied.Load() }
