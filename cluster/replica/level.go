package replica

import (
	"time"

	"github.com/carewire/carewire/cluster/wire"
	"github.com/carewire/carewire/internal/fault"
	"github.com/carewire/carewire/persistence"
)

// The cluster's level is the data format that every member is known to read.
// Nodes write and speak that format, whatever their release. It starts at 1, and
// is a row like any other, so each node sees it rise at the same place in the log.
const levelOwner = "_level"

// levelIn reads the level's row.
func levelIn(row []byte) int {
	if len(row) == 0 {
		return 1
	}
	return int(row[0])
}

// Level returns the cluster's level, as far as this replica knows.
func (r *Replica) Level() int { return int(r.machine.level.Load()) }

// Needs returns nil if the cluster has reached a level, and otherwise a fault that says what to do.
func (r *Replica) Needs(level int) error {
	if now := r.Level(); now < level {
		return fault.New(fault.Unavailable, "this needs data format %d, and the cluster is at level %d until its last node is upgraded; "+
			"`carewire cluster status` shows which that is", level, now).After(time.Minute)
	}
	return nil
}

// format is the newest that the sender of a report reads. A release of format 1 does not say.
func (r Report) format() int { return max(r.Format, 1) }

// raiseLevel does so once all members, voters or not, report now that they can follow.
func (l *leadership) raiseLevel() {
	level := persistence.Format
	if l.r.Level() >= level {
		return
	}
	l.changing.Lock() // nobody is admitted meanwhile
	defer l.changing.Unlock()
	for _, server := range l.r.servers() {
		if report, recent := l.lastHeard(ID(server.ID)); recent {
			level = min(level, report.format())
		} else if ID(server.ID) != l.r.cfg.ID {
			return
		}
	}
	version, err := l.r.Version(levelOwner)
	if err != nil || level <= l.r.Level() {
		return
	}
	row := &wire.Write{Key: levelOwner, Value: []byte{byte(level)}}
	if _, err := l.r.commit(l.ctx, &wire.Batch{Format: uint32(level), Owner: levelOwner, Version: version, Writes: []*wire.Write{row}}); err == nil {
		l.r.cfg.Log.Info("the cluster's level has risen; older releases cannot run in it any more", "level", level)
	}
}
