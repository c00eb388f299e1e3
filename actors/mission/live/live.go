// Package live passes the progress of visits to the open pages that may see them.
//
// It follows the commits of all mission actors on the local replica, so it costs no
// write, and a page does not notice where a visit's actor lives. Nothing is replayed:
// a page that has missed something is told to reconnect, and then reads again.
package live

import (
	"context"
	"slices"
	"sync"

	"github.com/carewire/carewire/actors/mission"
	"github.com/carewire/carewire/actors/mission/visit"
	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/actors/policy"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/cluster/wire"
	"github.com/carewire/carewire/internal/fault"
)

const (
	maxRows    = 1 << 14 // that wait to be passed on
	maxChanges = 512     // that wait for one page
)

var errFellBehind = fault.New(fault.Unavailable, "the connection has missed news of visits; reconnect")

// Change is a visit's new progress.
type Change struct {
	PersonID       uint64
	OrganizationID string
	ID             string
	Progress       visit.Progress
}

// Board holds a node's followers.
type Board struct {
	node *cluster.Node
	rows chan []byte

	mu        sync.Mutex
	followers map[uint64][]*Follower
}

// Follower is one page.
type Follower struct {
	board  *Board
	caller model.Caller
	wake   func()

	changes []Change // under the board's lock, as is err
	err     error
}

// NewBoard returns a board that does nothing until it is run.
func NewBoard(node *cluster.Node) *Board {
	return &Board{node: node, rows: make(chan []byte, maxRows), followers: map[uint64][]*Follower{}}
}

// Run passes on news until ctx ends.
func (b *Board) Run(ctx context.Context) {
	defer b.node.WatchKind(model.MissionKind, b.observe)()
	for {
		select {
		case <-ctx.Done():
			return
		case row := <-b.rows:
			if err := b.pass(row); err != nil {
				b.dropAll()
			}
		}
	}
}

// observe runs where the log is applied, so it only queues.
func (b *Board) observe(writes []*cluster.Write) {
	if writes == nil {
		b.dropAll()
	}
	for _, write := range writes {
		if write.Op == wire.Write_DELETE || !mission.IsState(write.Key) || !b.followed() {
			continue
		}
		select {
		case b.rows <- write.Value:
		default:
			b.dropAll()
		}
	}
}

func (b *Board) followed() bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	return len(b.followers) > 0
}

func (b *Board) pass(row []byte) error {
	state, err := cluster.Decode[*model.MissionState](row)
	if state.GetNews() == model.Audience_AUDIENCE_NOBODY {
		return err
	}
	onlookers, err := policy.OnlookersOf(b.node, b.node.Now(), state)
	if err != nil {
		return err
	}
	change := Change{PersonID: onlookers.Client, OrganizationID: state.Link.OrganizationId, ID: state.Id, Progress: visit.ProgressOf(state, state.Mission)}
	if state.News == model.Audience_AUDIENCE_EVERYONE {
		b.tell(onlookers.Family, change)
		onlookers.Carers = slices.DeleteFunc(onlookers.Carers, func(id uint64) bool { return slices.Contains(onlookers.Family, id) })
	}
	change.Progress = change.Progress.Public() // a carer reads the rest in the round, which is audited
	b.tell(onlookers.Carers, change)
	return nil
}

func (b *Board) tell(people []uint64, change Change) {
	b.mu.Lock()
	defer b.mu.Unlock()
	for _, id := range people {
		for _, f := range b.followers[id] {
			switch {
			case !model.InScope(f.caller.Scope, change.OrganizationID):
				continue
			case len(f.changes) == maxChanges:
				f.err = errFellBehind
			default:
				f.changes = append(f.changes, change)
			}
			f.wake()
		}
	}
}

func (b *Board) dropAll() {
	b.mu.Lock()
	defer b.mu.Unlock()
	for _, followers := range b.followers {
		for _, f := range followers {
			f.err = errFellBehind
			f.wake()
		}
	}
}

// Follow begins with the next commit. wake is called, and must not block, whenever [Follower.Next] has more.
func (b *Board) Follow(caller model.Caller, wake func()) *Follower {
	f := &Follower{board: b, caller: caller, wake: wake}
	b.mu.Lock()
	defer b.mu.Unlock()
	b.followers[caller.PersonID] = append(b.followers[caller.PersonID], f)
	return f
}

// Next returns what has changed since the last call.
func (f *Follower) Next() (changes []Change, err error) {
	f.board.mu.Lock()
	defer f.board.mu.Unlock()
	changes, f.changes = f.changes, nil
	return changes, f.err
}

// Close ends the following.
func (f *Follower) Close() {
	b, id := f.board, f.caller.PersonID
	b.mu.Lock()
	defer b.mu.Unlock()
	b.followers[id] = slices.DeleteFunc(b.followers[id], func(other *Follower) bool { return other == f })
	if len(b.followers[id]) == 0 {
		delete(b.followers, id)
	}
}
