package cluster

import (
	"cmp"
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"time"

	"github.com/carewire/carewire/cluster/peer"
	"github.com/carewire/carewire/cluster/replica"
	"github.com/carewire/carewire/internal/fault"
	"github.com/carewire/carewire/internal/routine"
	"github.com/carewire/carewire/persistence"
)

const joinTimeout = 30 * time.Second

var nodeName = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9._-]{0,62}$`)

// identity is what makes a data folder one particular node of one cluster.
type identity struct {
	ID       replica.ID `json:"id"`
	Secret   []byte     `json:"secret"` // the cluster's certificate authority, sealed on disk
	Founder  bool       `json:"founder"`
	NonVoter bool       `json:"nonVoter"`
}

var secretLabel = []byte("cluster authority")

func identityFile(dir string) string { return filepath.Join(dir, "node.json") }

// readIdentity returns nil for a folder that belongs to no cluster yet.
func readIdentity(dir string, key *persistence.Key) (*identity, error) {
	text, err := os.ReadFile(identityFile(dir))
	if errors.Is(err, os.ErrNotExist) {
		if _, err := os.Stat(filepath.Join(dir, "store")); err == nil {
			return nil, fmt.Errorf("%s is missing from a folder that holds data; put it back, or run `carewire cluster recover`", identityFile(dir))
		}
		return nil, nil
	}
	own := &identity{}
	if err == nil {
		err = json.Unmarshal(text, own)
	}
	if err == nil {
		own.Secret, err = key.Open(own.Secret, secretLabel)
	}
	if err != nil {
		return nil, fmt.Errorf("read %s: %w", identityFile(dir), err)
	}
	return own, nil
}

func (i *identity) save(dir string, key *persistence.Key) error {
	stored := *i
	stored.Secret = key.Seal(i.Secret, secretLabel)
	text, err := json.Marshal(stored)
	if err != nil {
		return err
	}
	return persistence.WriteFile(identityFile(dir), text, 0o600)
}

func newIdentity(name string) (*identity, error) {
	secret, err := peer.NewAuthority()
	return &identity{ID: replica.NewID(cmp.Or(name, "node1")), Secret: secret, Founder: true}, err
}

func checkName(name string) error {
	if name != "" && !nodeName.MatchString(name) {
		return errors.New("--node must be up to 63 letters, digits, dots, dashes or underscores")
	}
	return nil
}

// establish returns the node's identity: the stored one, that of a new member
// of the cluster at cfg.Join, or that of the founder of a new cluster.
func establish(ctx context.Context, cfg Config) (*identity, error) {
	if err := errors.Join(checkName(cfg.Name), bindKey(cfg)); err != nil {
		return nil, err
	}
	own, err := readIdentity(cfg.Dir, cfg.Key)
	switch {
	case err != nil:
		return nil, err
	case own != nil:
		return own, own.check(cfg)
	case cfg.Join != "":
		own, err = join(ctx, cfg)
	case cfg.NonVoter || cfg.JoinToken != "":
		err = errors.New("--non-voter and --join-token are for a node that joins a cluster; give --join too")
	default:
		own, err = newIdentity(cfg.Name)
	}
	if err != nil {
		return nil, err
	}
	return own, own.save(cfg.Dir, cfg.Key)
}

// check refuses settings that contradict the folder. Join flags that are left
// over from the first start do no harm.
func (i *identity) check(cfg Config) error {
	if cfg.Name != "" && cfg.Name != i.ID.Name() {
		return fmt.Errorf("this folder belongs to the node %s; leave out --node, or use another --data", i.ID.Name())
	}
	if cfg.NonVoter && !i.NonVoter {
		return errors.New("this node joined as a voter; to make it a non-voter, remove it and join again with an empty folder")
	}
	network, err := peer.New(i.Secret, "")
	if err == nil && cfg.Join != "" && cfg.JoinToken != "" && !network.Issued(cfg.JoinToken) {
		return errors.New("this folder holds the data of another cluster than the join token's; join with an empty --data, or leave out --join")
	}
	return err
}

func join(ctx context.Context, cfg Config) (*identity, error) {
	if cfg.JoinToken == "" {
		return nil, errors.New("--join needs --join-token; get one from a running node with `carewire cluster token`")
	}
	name := cmp.Or(cfg.Name, "node-"+strings.ToLower(rand.Text()[:4]))
	own := &identity{ID: replica.NewID(name), NonVoter: cfg.NonVoter}

	ctx, cancel := context.WithTimeout(ctx, joinTimeout)
	defer cancel()
	for attempt := 1; ; attempt++ {
		err := own.tryJoin(ctx, cfg)
		switch {
		case err == nil:
			return own, nil
		case errors.Is(err, peer.ErrRefused) || fault.Final(err):
			return nil, err
		case attempt == 1:
			cfg.Log.Warn("the cluster cannot be joined yet; trying again", "address", cfg.Join, "error", err)
		}
		if !routine.Sleep(ctx, backOff(attempt, 50*time.Millisecond, time.Second)) {
			return nil, fmt.Errorf("join %s: %w; --join must be the cluster address of a running node", cfg.Join, err)
		}
	}
}

func (i *identity) tryJoin(ctx context.Context, cfg Config) (err error) {
	if i.Secret, err = peer.Enrol(ctx, cfg.Join, cfg.JoinToken); err != nil {
		return err
	}
	network, err := peer.New(i.Secret, cfg.Advertise)
	if err != nil {
		return err
	}
	return replica.Join(ctx, network, cfg.Join, i.ID)
}

// Recover turns the folder of a stopped node into a cluster of one, for when
// quorum is lost for good. The cluster gets a new authority, so its old members
// cannot reach it again. It returns the node's name.
func Recover(cfg Config) (string, error) {
	cfg = cfg.withDefaults()
	if _, err := os.Stat(filepath.Join(cfg.Dir, "store")); err != nil {
		return "", fmt.Errorf("%s holds no node's data; give --data the folder of a surviving node", cfg.Dir)
	}
	if err := bindKey(cfg); err != nil {
		return "", err
	}
	if old, _ := readIdentity(cfg.Dir, cfg.Key); old != nil { // a lost identity is one reason to recover
		cfg.Name = old.ID.Name()
	}
	// The new authority comes first: it is what shuts the old members out.
	settings, err := foundAnew(cfg)
	if err != nil {
		return "", err
	}
	return settings.ID.Name(), replica.Recover(settings)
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
