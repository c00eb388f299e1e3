package privacy

import (
	"cmp"
	"errors"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/actors/privacy/audit"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/cluster/replica"
	"github.com/carewire/carewire/cluster/wire"
)

var (
	errOtherCluster = errors.New("it has no account and no organisation in common with the backup, so it is another cluster's, or too damaged")
	errNotLater     = errors.New("it is older than the backup")
)

// Register is who has an account, and who was erased, in one copy of a cluster's
// data. Two of them tell whom a restore brings back. It keeps no names.
type Register struct {
	// Index is the last log entry of the copy, and Whole says that none before it is missing.
	Index uint64
	Whole bool

	mark          uint64
	accounts      map[uint64]registered
	organizations map[string]time.Time // when each was created
	underWay      map[uint64]bool
	erased        map[uint64]time.Time
}

type registered struct {
	created    time.Time
	mergedInto uint64
}

// NewRegister returns an empty register.
func NewRegister() *Register {
	return &Register{
		accounts:      map[uint64]registered{},
		organizations: map[string]time.Time{},
		underWay:      map[uint64]bool{},
		erased:        map[uint64]time.Time{},
	}
}

// Row takes note of a row of the copy.
func (r *Register) Row(key string, value []byte) error {
	switch first, rest, _ := strings.Cut(key, "/"); {
	case key == replica.MarkKey:
		r.mark = replica.MarkIn(value)
	case strings.HasPrefix(key, model.PersonPrefix):
		person, err := cluster.Decode[*model.Person](value)
		r.accounts[person.GetId()] = registered{person.GetCreated().AsTime(), person.GetMergedInto()}
		return err
	case key == model.OrganizationKey(rest):
		organization, err := cluster.Decode[*model.Organization](value)
		r.organizations[key] = organization.GetCreated().AsTime()
		return err
	case first == kind && strings.HasSuffix(key, "/state"):
		state, err := cluster.Decode[*model.Erasure](value)
		r.underWay[state.GetOrder().GetPersonId()] = true
		return err
	case first == audit.Actor(0).Kind:
		record, err := cluster.Decode[*model.AuditRecord](value)
		if record.GetAction() == audit.Erase {
			r.erased[record.PersonId] = record.At.AsTime()
		}
		return err
	}
	return nil
}

// Write takes note of a write in the copy's log.
func (r *Register) Write(write *cluster.Write) error {
	if write.Op != wire.Write_DELETE {
		return r.Row(write.Key, write.Value)
	}
	number, isAccount := strings.CutPrefix(write.Key, model.PersonPrefix)
	if !isAccount {
		return nil
	}
	id, err := strconv.ParseUint(number, 16, 64)
	delete(r.accounts, id)
	return err
}

// UnderWay lists the accounts whose erasure had begun. It goes on by itself after a restore.
func (r *Register) UnderWay() []uint64 { return slices.Sorted(maps.Keys(r.underWay)) }

// Revived is an account that a restore brings back from erasure.
type Revived struct {
	ID     uint64
	Erased time.Time // zero if there is no record of when
}

// ErasedIn lists, by id, the accounts of a backup's register that are erased in a later one.
func (r *Register) ErasedIn(later *Register) ([]Revived, error) {
	sameLife := later.mark == r.mark // no restore lies between the two
	if !r.sharesPastWith(later) {
		return nil, errOtherCluster
	}
	if sameLife && later.Index < r.Index {
		return nil, errNotLater
	}
	var revived []Revived
	for id, account := range r.accounts {
		if _, goesWithOther := r.accounts[account.mergedInto]; goesWithOther || r.underWay[id] {
			continue
		}
		then, exists := later.accounts[id]
		erased, recorded := later.erased[id]
		// Only an erasure removes an account, and it leaves no record of one that was merged into
		// the person's. But a copy that is damaged, or was restored, may never have had it.
		gone := !exists && r.IsContinuedBy(later)
		if recorded || gone || later.underWay[id] || later.underWay[then.mergedInto] {
			revived = append(revived, Revived{id, erased})
		}
	}
	slices.SortFunc(revived, func(a, b Revived) int { return cmp.Compare(a.ID, b.ID) })
	return revived, nil
}

// IsContinuedBy reports whether a later copy knows of every erasure up to its own
// end. One that was damaged, restored or recovered with a loss may not.
func (r *Register) IsContinuedBy(later *Register) bool { return later.Whole && later.mark == r.mark }

// sharesPastWith keeps the ids of another cluster from being taken for this one's.
func (r *Register) sharesPastWith(other *Register) bool {
	for key, created := range r.organizations {
		if other.organizations[key].Equal(created) {
			return true
		}
	}
	for id, account := range r.accounts {
		if other.accounts[id].created.Equal(account.created) {
			return true
		}
	}
	return len(r.accounts) == 0 // then nobody can be mistaken
}
