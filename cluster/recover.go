package cluster

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/carewire/carewire/cluster/peer"
	"github.com/carewire/carewire/cluster/replica"
	"github.com/carewire/carewire/persistence"
)

// Recover turns the folder of a stopped node into a cluster of one, for when
// quorum is lost for good or the folder is damaged. The cluster gets a new
// authority, so its old members cannot reach it again. Unless it is forced, it
// refuses while they have a leader.
func Recover(cfg Config, force bool) (replica.Recovery, error) {
	cfg = cfg.withDefaults()
	if !holdsData(cfg.Dir) {
		return replica.Recovery{}, fmt.Errorf("%s holds no node's data; give --data the folder of a surviving node", cfg.Dir)
	}
	if err := bindKey(&cfg); err != nil {
		return replica.Recovery{}, err
	}
	old, err := readIdentity(&cfg)
	if err != nil && !persistence.IsDamage(err) {
		return replica.Recovery{}, err
	}
	var network *peer.Network
	lost := old == nil // which is one reason to recover
	if lost {
		old = &identity{ID: replica.NewID(defaultName)}
	} else if !force {
		if network, err = peer.New(old.Secret, cfg.Advertise); err != nil {
			return replica.Recovery{}, err
		}
	}
	cfg.Name = old.ID.Name()
	done, err := replica.Recover(cfg.replica(old, network), func() (replica.Config, error) { return foundAnew(cfg) })
	if lost && !slices.Contains(done.Damaged, replica.PartOther) {
		done.Damaged = append(done.Damaged, replica.PartOther)
	}
	return done, err
}

// Restore makes an empty folder a new cluster of one that holds the rows of a
// snapshot stream, taken at a time. It has a new authority, so it cannot meet the
// old cluster, and a new [Floor]. It returns the node's name.
func Restore(cfg Config, rows io.Reader, taken time.Time) (string, error) {
	cfg = cfg.withDefaults()
	if err := errors.Join(checkName(cfg.Name), bindKey(&cfg)); err != nil {
		return "", err
	}
	settings, err := foundAnew(cfg)
	if err != nil {
		return "", err
	}
	return settings.ID.Name(), replica.Restore(settings, rows, taken)
}

// foundAnew gives a stopped node the identity of a founder, with a new authority.
func foundAnew(cfg Config) (replica.Config, error) {
	own, err := newIdentity(cfg.Name)
	if err != nil {
		return replica.Config{}, err
	}
	network, err := peer.New(own.Secret, cfg.Advertise)
	if err != nil {
		return replica.Config{}, err
	}
	return cfg.replica(own, network), own.save(cfg.Dir, cfg.Key)
}
