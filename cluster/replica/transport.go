package replica

import (
	"context"
	"io"
	"net"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/hashicorp/raft"

	"github.com/carewire/carewire/cluster/peer"
)

// transport carries Raft over the cluster port.
type transport struct {
	*raft.NetworkTransport
	// wanted reports whether this node still replicates to a server in a term.
	wanted  func(raft.Server, uint64) bool
	started sync.RWMutex // held for writing until wanted may be called

	installs  atomic.Int32 // snapshots on their way to followers
	installed atomic.Pointer[time.Time]
}

func newTransport(cfg Config, wanted func(raft.Server, uint64) bool) *transport {
	ctx, cancel := context.WithCancel(context.Background())
	return &transport{wanted: wanted, NetworkTransport: raft.NewNetworkTransportWithConfig(&raft.NetworkTransportConfig{
		Stream:                  streams{Listener: cfg.Network.Listener(peer.Raft), network: cfg.Network, ctx: ctx, cancel: cancel},
		Logger:                  raftLogger(cfg.Log),
		MaxPool:                 3,
		MaxRPCsInFlight:         1, // Raft's pipeline can deadlock after a follower rejects an entry
		Timeout:                 2 * time.Second,
		MsgpackUseNewTimeFormat: true,
	})}
}

// AppendEntries keeps trying a follower that is down. If Raft saw the failures,
// it would back off, and leave the follower without entries for up to ten
// seconds after its return. Heartbeats fail as usual.
func (t *transport) AppendEntries(id raft.ServerID, target raft.ServerAddress, args *raft.AppendEntriesRequest, reply *raft.AppendEntriesResponse) error {
	heartbeat := args.PrevLogEntry == 0 && len(args.Entries) == 0
	for {
		err := t.NetworkTransport.AppendEntries(id, target, args, reply)
		if err == nil || heartbeat || t.IsShutdown() {
			return err
		}
		t.started.RLock()
		wanted := t.wanted(raft.Server{ID: id, Address: target}, args.Term)
		t.started.RUnlock()
		if !wanted {
			return err
		}
		time.Sleep(100 * time.Millisecond)
	}
}

// InstallSnapshot notes that a follower will need the log that follows the snapshot.
func (t *transport) InstallSnapshot(id raft.ServerID, target raft.ServerAddress, args *raft.InstallSnapshotRequest, reply *raft.InstallSnapshotResponse, data io.Reader) error {
	// Only reading shows that the follower is there. One that is down must not hold up the log.
	sending := &announcingReader{Reader: data, announce: func() { t.installs.Add(1) }}
	err := t.NetworkTransport.InstallSnapshot(id, target, args, reply, sending)
	if err == nil {
		t.installed.Store(new(time.Now()))
	}
	if sending.begun {
		t.installs.Add(-1)
	}
	return err
}

type announcingReader struct {
	io.Reader
	announce func()
	begun    bool
}

func (r *announcingReader) Read(p []byte) (int, error) {
	if !r.begun {
		r.begun = true
		r.announce()
	}
	return r.Reader.Read(p)
}

// patientLog keeps its start while a follower installs a snapshot, and a minute
// longer. Under load the entries that follow the snapshot would otherwise be gone
// by then, and the follower would be sent the next snapshot, and so on for ever.
type patientLog struct {
	raft.LogStore
	transport *transport
}

func (l patientLog) IsMonotonic() bool { return true }

func (l patientLog) DeleteRange(from, to uint64) error {
	last, err := l.LastIndex()
	installed := l.transport.installed.Load()
	if err != nil || to < last && (l.transport.installs.Load() > 0 || installed != nil && time.Since(*installed) < time.Minute) {
		return err // the next snapshot deletes these too
	}
	return l.LogStore.DeleteRange(from, to)
}

func (r *Replica) stillReplicating(to raft.Server, term uint64) bool {
	return r.raft.State() == raft.Leader && r.raft.CurrentTerm() == term &&
		slices.ContainsFunc(r.servers(), func(s raft.Server) bool { return s.ID == to.ID && s.Address == to.Address })
}

// streams is a raft.StreamLayer.
type streams struct {
	net.Listener
	network *peer.Network
	ctx     context.Context
	cancel  context.CancelFunc
}

func (s streams) Dial(address raft.ServerAddress, timeout time.Duration) (net.Conn, error) {
	ctx, cancel := context.WithTimeout(s.ctx, timeout)
	defer cancel()
	return s.network.Dial(ctx, string(address), peer.Raft)
}

func (s streams) Close() error {
	s.cancel()
	return s.Listener.Close()
}
