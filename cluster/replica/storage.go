package replica

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/hashicorp/raft"

	"github.com/carewire/carewire/cluster/journal"
	"github.com/carewire/carewire/persistence"
)

// storage is what a replica keeps on disk. The log and the last snapshot are
// the truth; the store is derived from them, and can be rebuilt.
type storage struct {
	*persistence.Store
	machine   *machine
	logs      raft.LogStore
	journal   *journal.Journal
	snapshots raft.SnapshotStore
}

func openStorage(cfg Config) (_ *storage, err error) {
	s := &storage{}
	if s.snapshots, err = raft.NewFileSnapshotStoreWithLogger(cfg.Dir, 1, raftLogger(cfg.Log)); err != nil {
		return nil, fmt.Errorf("open the snapshots: %w", err)
	}
	unfinished, _ := filepath.Glob(filepath.Join(cfg.Dir, "snapshots", "*.tmp")) // the pattern is well-formed
	for _, dir := range unfinished {
		if err := os.RemoveAll(dir); err != nil {
			return nil, err
		}
	}
	if s.journal, err = journal.Open(filepath.Join(cfg.Dir, "log")); err != nil {
		return nil, fmt.Errorf("open the log: %w; %s", err, logRemedy)
	}
	s.logs = s.journal
	if cfg.Key != nil {
		s.logs, s.snapshots = encryptedLog{s.journal, cfg.Key}, encryptedSnapshots{s.snapshots, cfg.Key}
	}
	if s.logs, err = raft.NewLogCache(1024, s.logs); err == nil {
		err = s.openStore(cfg)
	}
	if err != nil {
		return nil, errors.Join(err, s.journal.Close())
	}
	return s, nil
}

const logRemedy = "restore a backup, or remove this node from its cluster and join it again with an empty folder"

func (s *storage) openStore(cfg Config) error {
	dir := filepath.Join(cfg.Dir, "store")
	logged, err := s.lastIndex()
	if err != nil {
		return err
	}
	s.Store, err = persistence.Open(dir, cfg.Key, cfg.Log)
	if errors.Is(err, persistence.ErrUntrusted) && logged > 0 {
		cfg.Log.Warn("rebuilding the store from the snapshot and the log", "reason", err)
		if err = os.RemoveAll(dir); err == nil {
			s.Store, err = persistence.Open(dir, cfg.Key, cfg.Log)
		}
	}
	if err != nil {
		return err
	}
	if s.machine, err = newMachine(s.Store, cfg.Halt); err == nil && s.machine.applied.Load() > logged {
		err = fmt.Errorf("the log ends at entry %d, but the store has seen more; %s", logged, logRemedy)
	}
	if err != nil {
		return errors.Join(err, s.Close())
	}
	return nil
}

func (s *storage) snapshotIndex() (uint64, error) {
	list, err := s.snapshots.List()
	if len(list) == 0 {
		return 0, err
	}
	return list[0].Index, nil
}

func (s *storage) lastIndex() (uint64, error) {
	inSnapshot, snapshotErr := s.snapshotIndex()
	inLog, logErr := s.logs.LastIndex()
	return max(inSnapshot, inLog), errors.Join(snapshotErr, logErr)
}

// storeIsCurrent reports whether the store holds all that the last snapshot
// does, so that a start need not read the snapshot.
func (s *storage) storeIsCurrent() (bool, error) {
	index, err := s.snapshotIndex()
	return s.machine.applied.Load() >= index, err
}

func (s *storage) close() error { return errors.Join(s.journal.Close(), s.Close()) }

// Recover makes a stopped node the only member of its cluster, with all that
// its log holds, committed or not.
func Recover(cfg Config) (err error) {
	var halted error
	cfg.Halt = func(err error) { halted = err }
	s, err := openStorage(cfg)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(halted, err, s.close()) }()
	_, offline := raft.NewInmemTransport("")
	return raft.RecoverCluster(raftConfig(cfg), s.machine, s.logs, s.journal, s.snapshots, offline, clusterOf(cfg))
}
