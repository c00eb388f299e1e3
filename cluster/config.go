package cluster

import (
	"cmp"
	"fmt"
	"log/slog"
	"net"
	"net/netip"
	"time"

	"google.golang.org/grpc"

	"github.com/carewire/carewire/cluster/peer"
	"github.com/carewire/carewire/cluster/replica"
	"github.com/carewire/carewire/internal/fault"
	"github.com/carewire/carewire/persistence"
)

// The defaults of a [Config] that an operator may want to change.
const (
	DefaultIdleAfter       = 2 * time.Minute
	DefaultScrubDelay      = 10 * time.Minute
	DefaultMailboxLimit    = 1024
	DefaultQueueLimit      = 2048
	DefaultFailoverTimeout = replica.DefaultTimeout
)

// noAddress stands in Raft's configuration for a node that has no cluster port.
const noAddress = "off:0"

// Config says how a node runs. Dir and Log are required.
type Config struct {
	Dir     string
	Kinds   []*Kind
	Log     *slog.Logger
	Now     func() time.Time // this machine's clock; actors and timers go by [Node.Now]
	Release string           // of this binary, for operators
	Key     *persistence.Key // encrypts all that the node stores, if it is set

	// Observe makes the node's [Observer]. A node without one cannot be inspected.
	Observe func(View) Observer

	// Listen is the cluster port; a node without one stays alone. Advertise
	// is how other nodes reach it, if not by that address.
	Listen, Advertise string

	// These count only at the first start.
	Name            string
	Join, JoinToken string
	NonVoter        bool

	FailoverTimeout time.Duration // a node that is silent for this long is taken for dead
	SnapshotEntries uint64        // how far the log grows between snapshots; 0 to go by the size of the store
	MinFreeBytes    uint64        // with less free disk than this, the node takes no writes
	ScrubDelay      time.Duration // how long a [Node.Scrub] waits for others to share its run
	IdleAfter       time.Duration // an actor stops after this long without a message
	MailboxLimit    int           // requests that may wait for one actor
	QueueLimit      int           // requests that may be in progress on the whole node

	mended []error // damage to the folder's small files that the start has put right

	linkOptions []grpc.DialOption // with which a test comes between two nodes
}

func (c Config) withDefaults() Config {
	if c.Listen == "" {
		c.Advertise = noAddress
	}
	c.ScrubDelay = cmp.Or(c.ScrubDelay, DefaultScrubDelay)
	c.FailoverTimeout = cmp.Or(c.FailoverTimeout, DefaultFailoverTimeout)
	c.IdleAfter = cmp.Or(c.IdleAfter, DefaultIdleAfter)
	c.MailboxLimit = cmp.Or(c.MailboxLimit, DefaultMailboxLimit)
	c.QueueLimit = cmp.Or(c.QueueLimit, DefaultQueueLimit)
	if c.Now == nil {
		c.Now = time.Now
	}
	if c.Observe == nil {
		c.Observe = func(View) Observer { return noObserver{} }
	}
	return c
}

// withAddresses tries the cluster port before anything is stored or joined, and
// settles the address that other nodes are told.
func (c Config) withAddresses() (Config, error) {
	if c.Listen == "" {
		return c, nil
	}
	listener, err := net.Listen("tcp", c.Listen)
	if err != nil {
		return c, fault.ExplainListen("cluster-listen", c.Listen, err)
	}
	defer listener.Close()

	host, _, _ := net.SplitHostPort(c.Listen)
	_, port, _ := net.SplitHostPort(listener.Addr().String())
	c.Listen = net.JoinHostPort(host, port)
	c.Advertise = cmp.Or(c.Advertise, c.Listen)

	host, _, err = net.SplitHostPort(c.Advertise)
	if ip, _ := netip.ParseAddr(host); err != nil || host == "" || ip.IsUnspecified() {
		return c, fmt.Errorf("other nodes cannot reach this one at %s; give --cluster-listen or --cluster-advertise a HOST:PORT that they can", c.Advertise)
	}
	joinHost, _, _ := net.SplitHostPort(c.Join)
	own, _ := netip.ParseAddr(host)
	if other, err := netip.ParseAddr(joinHost); err == nil && own.IsLoopback() && !other.IsLoopback() {
		return c, fmt.Errorf("the cluster at %s cannot reach this node on loopback; give --cluster-listen an address that it can", c.Join)
	}
	return c, nil
}

func (c Config) replica(own *identity, network *peer.Network) replica.Config {
	return replica.Config{
		Dir:             c.Dir,
		ID:              own.ID,
		Network:         network,
		Log:             c.Log,
		Key:             c.Key,
		Release:         c.Release,
		Clock:           replica.NewClock(c.Now),
		Timeout:         c.FailoverTimeout,
		MendFolder:      func() (damage, failure error) { return own.mend(c.Dir, c.Key) },
		Founder:         own.Founder,
		NonVoter:        own.NonVoter,
		SnapshotEntries: c.SnapshotEntries,
		MinFreeBytes:    c.MinFreeBytes,
		ScrubDelay:      c.ScrubDelay,
	}
}
